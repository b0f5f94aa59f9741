format_version: 1
name: stored road
planner: lattice
tracker: ff-fb
plant: dynamic
prediction: constant
seed: 3
vehicle: vehicle.yaml
settings: {drive: {accel: 1.2}, lattice.layers: 4}
road:
  lanes: 2
  oncoming_lanes: 1
  lane_width: 3.6
  speed_limit: 15
  origin: [10, 20, 0.3]
  segments:
    - straight: 100
    - {clothoid: 40, radius: 300}
    - {arc: 60, radius: 300}
    - {turn: -20, radius: 400}
ego: {lane: 1, s: 10, offset: 0.2, speed: 10, cruise_speed: 12}
goal: {s: 60, length: 20, lane: 1, time: [0, 20], speed: [0, 15]}
traffic:
  - {id: 7, lane: 1, s: 90, speed: 12, type: truck, length: 9, width: 2.4, mass: 9000}
  - lane: 2
    s: 100
    speed: 13
    driver: {speed: 14, gap: 2, headway: 1.2, accel: 1, decel: 2, changes_lanes: true, politeness: 0.5}
  - lane: 2
    s: 130
    speed: 12
    script:
      - {at: 1, accel: -1, to_speed: 11}
      - {after: 1, lane: 1, over: 3}
      - {when: ego_keeps_lane, resume: true}
  - {lane: 3, s: 150, speed: 10, appears: {ego_within: 130}}
  - {type: pedestrian, path: [[20, 0], [40, 0]], speed: 1.2}
random_traffic: {count: 3, s: [180, 320], speed: [11, 14], trucks: 0.2, changes_lanes: false}
