# A left turn across oncoming traffic, at lights that are red on arrival.
format_version: 1
planner: auto
crossroads:
  speed_limit: 13.9
  arms:
    west: &main
      lanes: 2
      length: 200
      light: {phases: [red: 15, green: 20, yellow: 3, red: 2]}
    east: *main
    north: &side
      crossing: true
      light: {phases: [green: 10, yellow: 3, red: 27]}
    south: *side
ego: {lanelet: west_in_1, s: -120, speed: 12}
goal: {lanelet: north_out_1, s: 40}
random_traffic: {count: 20}
