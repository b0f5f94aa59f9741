# A left turn out of a side street, across a busy main road and a pedestrian crossing.
format_version: 1
planner: auto
crossroads:
  speed_limit: 13.9
  arms:
    west: {priority: main_road, length: 250}
    east: {priority: main_road, length: 250}
    south: {priority: give_way, crossing: true}
ego: {lanelet: south_in_1, s: -60, speed: 10}
goal: {lanelet: west_out_1, s: 40}
traffic:
  - {lanelet: west_in_1, s: -90, speed: 13, to: {lanelet: east_out_1}, driver: {}}
  - {lanelet: east_in_1, s: -130, speed: 13, to: {lanelet: west_out_1}, driver: {}}
  - {type: pedestrian, x: -7, y: -12.2, yaw: 0, speed: 1.3}
random_traffic: {count: 6}
