format_version: 1
lights: [{name: l, phases: [green: 3, red: 3], turns: [left], offset: 1}]
lanelets:
  - {name: a, center: [[0, 0], [50, 0]], width: 3, successors: [c], left_neighbor: b, lights: [l],
     stop_line: [[48, 1.5], [48, -1.5]], left_marking: solid, priority: stop}
  - {name: b, left: [[50, 1.5], [0, 1.5]], right: [[50, 4.5], [0, 4.5]], users: [bus], height: 0.1}
  - {name: c, center: [[50, 0], [70, 0]], width: 3, yields_to: [b], turn: left, two_way: true}
junctions: [{lanelets: [c], outline: [[50, -9], [70, -9], [70, 9], [50, 9]]}]
ego: {lanelet: a, s: 10}
goal: {lanelet: c, s: -10}
traffic: [{lanelet: a, s: 30, to: {lanelet: c}, driver: {}}]
