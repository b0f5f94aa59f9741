format_version: 1
crossroads: {arms: {west: {light: {phases: [green: 100]}}, east: {}, north: {}, south: {}}}
ego: {lanelet: west_in_1, s: -60, speed: 8}
goal: {lanelet: east_out_1, s: 20}
changes:
  - time: 0.5
    light_colors:
      west: red
  - time: 2.5
    crossroads: {speed_limit: 6.5, arms: {west: {light: {phases: [green: 100]}}, east: {}, north: {}}}
  - {time: 12.5, light_colors: {west: off}}
