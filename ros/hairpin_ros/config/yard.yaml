# The simulator's default: a yard for a 1:10 car, with a crate that is not on the map.
format_version: 1
vehicle: f1tenth
settings:
  sensor: {lidar_range: 10, known_obstacles: false}
map:
  size: [20, 12]
  resolution: 0.05
  blocks:
    - {x: 5, y: 3.5, length: 0.3, width: 3}
    - {x: 10, y: 9, length: 8, width: 0.3}
    - {x: 15, y: 5, radius: 0.8}
    - {x: 17, y: 9, yaw: 0.6, length: 2, width: 1}
ego: {x: 2, y: 4, yaw: 0}
goal: {x: 12, y: 4}
traffic:
  - {type: fixed, x: 8.5, y: 4.8, yaw: 0.3, length: 0.6, width: 1}
