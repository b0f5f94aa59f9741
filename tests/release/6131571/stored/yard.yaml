format_version: 1
map:
  size: [50, 30]
  resolution: 0.5
  blocks:
    - {x: 22, y: 6, yaw: 0.2, length: 4, width: 12}
    - {x: 38, y: 26, radius: 2}
ego: {x: 6, y: 14, yaw: 0, cruise_speed: 4}
vias: [[22, 18]]
goal: {x: 42, y: 14, radius: 2}
duration: 40
