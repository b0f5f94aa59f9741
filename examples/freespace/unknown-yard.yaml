# The car has no map. Its lidar finds a pocket in its way, and on the way it gets a second goal.
format_version: 1
settings:
  sensor: {lidar_range: 25, known_map: false}
map:
  size: [120, 70]
  blocks:
    - {x: 60, y: 35, length: 2, width: 30}
    - {x: 52, y: 21, length: 16, width: 2}
    - {x: 52, y: 49, length: 16, width: 2}
    - {x: 88, y: 48, yaw: 0.5, length: 12, width: 6}
ego: {x: 10, y: 35, yaw: 0}
goal: {x: 110, y: 35}
changes:
  - {time: 20, goal: {x: 105, y: 60}}
  - {time: 26, cruise_speed: 3}
