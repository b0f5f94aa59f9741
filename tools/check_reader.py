"""Compares what Hairpin reads from CommonRoad files with what commonroad-io reads.

Usage: check_reader.py DUMP_SCENARIO FILE...
"""

import logging
import math
import subprocess
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from commonroad.common.file_reader import CommonRoadFileReader
from commonroad.geometry.shape import Circle, ShapeGroup
from shapely import Point, Polygon, union_all

Facts = Iterator[tuple[str, list[float], list[Any]]]  # a name, numbers and shapes
TYPES = ["unknown", "car", "truck", "bus", "motorcycle", "bicycle", "pedestrian"]
COLORS = ["inactive", "green", "yellow", "red", "redYellow"]
ANY = math.nan  # commonroad-io has no value to compare


def outlines(shape: Any) -> list[Any]:
    if isinstance(shape, ShapeGroup):
        return [part for member in shape.shapes for part in outlines(member)]
    if isinstance(shape, Circle):
        return [Point(shape.center).buffer(shape.radius)]
    return [Polygon(shape.vertices)]


def ends(value: Any) -> list[float]:
    return [value.start, value.end] if hasattr(value, "start") else [value, value]


def speed_limit(network: Any, lanelet: Any) -> float:
    signs = [network.find_traffic_sign_by_id(sign) for sign in lanelet.traffic_signs]
    elements = [element for sign in filter(None, signs) for element in sign.traffic_sign_elements]
    limits = [
        float(element.additional_values[0])
        for element in elements
        if element.traffic_sign_element_id.name.startswith("MAX_SPEED")
        and element.additional_values
    ]
    limits += [50 / 3.6 for e in elements if e.traffic_sign_element_id.name == "TOWN_SIGN"]
    return min(limits, default=0.0)


def network_facts(network: Any, step: float) -> Facts:
    for lane in network.lanelets:
        name = f"lanelet {lane.lanelet_id}"
        bounds = np.vstack([lane.left_vertices[:, :2], lane.right_vertices[:, :2]])
        yield f"{name} bounds", list(bounds.flat), []
        yield f"{name} successors", lane.successor, []
        left = [2 - lane.adj_left_same_direction, lane.adj_left] if lane.adj_left else [0, 0]
        right = [2 - lane.adj_right_same_direction, lane.adj_right] if lane.adj_right else [0, 0]
        yield f"{name} neighbors", left + right, []
        stop = lane.stop_line
        lights = lane.traffic_lights or (stop and stop.traffic_light_ref) or []
        line = [*stop.start[:2], *stop.end[:2]] if stop else []
        yield f"{name} rules", [speed_limit(network, lane), len(lights), *line], []
    for index, light in enumerate(sorted(network.traffic_lights, key=lambda x: x.traffic_light_id)):
        turn = light.direction.value.lower()
        turns = ("left" in turn) + 2 * ("straight" in turn) + 4 * ("right" in turn)
        cycle = light.traffic_light_cycle if light.active else None
        numbers = [cycle.time_offset * step if cycle else 0, turns]
        for phase in cycle.cycle_elements if cycle else []:
            numbers += [COLORS.index(phase.state.value), phase.duration * step]
        yield f"light {index} cycle", numbers, []


def obstacle_facts(obstacle: Any) -> Facts:
    name = f"obstacle {obstacle.obstacle_id}"
    kind = obstacle.obstacle_type.value if hasattr(obstacle, "obstacle_type") else ""
    permanent = obstacle.obstacle_role.value in ("static", "environment")
    yield f"{name} kind", [TYPES.index(kind) if kind in TYPES else 0, permanent], []
    prediction = getattr(obstacle, "prediction", None)
    states = [obstacle.initial_state] if hasattr(obstacle, "initial_state") else []
    if hasattr(prediction, "trajectory"):
        states += prediction.trajectory.state_list  # type: ignore[union-attr]
    elif prediction:
        for occupancy in prediction.occupancy_set:
            for step in set(ends(occupancy.time_step)):
                yield f"{name} step {step}", [ANY] * 6, outlines(occupancy.shape)
    elif not states:
        yield f"{name} step 0", [ANY] * 6, outlines(obstacle.obstacle_shape)
    for state in states:
        yaw = sum(ends(state.orientation)) / 2
        speed = sum(ends(state.velocity)) / 2 if state.has_value("velocity") else ANY
        if type(state).__name__ == "PMState":
            speed = math.hypot(state.velocity, state.velocity_y)
        if state.is_uncertain_position or state.is_uncertain_orientation:
            # Each library puts its own bound round an uncertain state.
            center = getattr(state.position, "center", state.position)
            yield f"{name} step {state.time_step}", [*center, yaw, speed, ANY, ANY], []
        else:
            body = obstacle.obstacle_shape.rotate_translate_local(state.position[:2], yaw)
            yield f"{name} step {state.time_step}", [ANY, ANY, yaw, speed, ANY, ANY], outlines(body)


def problem_facts(problem: Any, step: float) -> Facts:
    name = f"problem {problem.planning_problem_id}"
    start = problem.initial_state
    numbers = [start.time_step * step, *start.position[:2], start.orientation, start.velocity]
    yield f"{name} start", numbers, []
    for index, goal in enumerate(problem.goal.state_list):
        numbers = []
        for field, unit in (("time_step", step), ("velocity", 1), ("orientation", 1)):
            value = getattr(goal, field, None)
            numbers += [0, 0, 0] if value is None else [1, *(end * unit for end in ends(value))]
        lanelets = (problem.goal.lanelets_of_goal_position or {}).get(index, [])
        shapes = outlines(goal.position) if goal.has_value("position") and not lanelets else []
        yield f"{name} goal {index}", numbers + lanelets, shapes


def read_dump(command: list[str]) -> Facts:
    output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    for line in output.splitlines():
        name, rest = line.split(":")
        numbers, *parts = ([float(word) for word in part.split()] for part in rest.split("|"))
        shapes = [
            Point(part[:2]).buffer(part[2])
            if len(part) == 3
            else Polygon(np.reshape(part, (-1, 2)))
            for part in parts
        ]
        yield name, numbers, shapes


def box(x: float, y: float, yaw: float, _speed: float, length: float, width: float) -> Any:
    corners = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) * [length / 2, width / 2]
    turn = np.array([[math.cos(yaw), math.sin(yaw)], [-math.sin(yaw), math.cos(yaw)]])
    return Polygon(corners @ turn + [x, y])


def agree(ours: tuple[list[float], list[Any]], theirs: tuple[list[float], list[Any]]) -> bool:
    if len(ours[0]) != len(theirs[0]) or any(abs(np.subtract(ours[0], theirs[0])) > 1e-6):
        return False
    if not theirs[1]:
        return not ours[1]
    areas = [union_all([x.buffer(0) for x in s]) for s in (ours[1] or [box(*ours[0])], theirs[1])]
    return bool(areas[0].symmetric_difference(areas[1]).area <= 1e-6 * areas[1].length)


def own_recording(scenario: Any, problems: Any) -> Any:
    """The first obstacle that starts where every planning problem does, or None."""
    starts = [problem.initial_state.position for problem in problems.planning_problem_dict.values()]
    for obstacle in scenario.dynamic_obstacles if starts else ():
        if all(np.array_equal(obstacle.initial_state.position, start) for start in starts):
            return obstacle
    return None


def check(program: str, path: str) -> int:
    scenario, problems = CommonRoadFileReader(path).open()
    expected = [
        ("time step", [scenario.dt], []),
        *network_facts(scenario.lanelet_network, scenario.dt),
    ]
    for obstacle in scenario.obstacles:
        if obstacle is own_recording(scenario, problems):
            print(f"{path}: obstacle {obstacle.obstacle_id} left out, as it is at the start")
        else:
            expected += obstacle_facts(obstacle)
    found = list(read_dump([program, path]))
    for number, problem in problems.planning_problem_dict.items():
        expected += problem_facts(problem, scenario.dt)
        found += read_dump([program, path, str(number)])
    ours = {name: (numbers, shapes) for name, numbers, shapes in found}
    theirs = {name: (numbers, shapes) for name, numbers, shapes in expected}
    text = Path(path).read_text()
    if 'commonRoadVersion="2018b"' in text and "<trafficSign " in text:
        print(f"{path}: speed limits left out, as commonroad-io ignores signs in a 2018b file")
        for name in filter(lambda name: name.endswith("rules"), theirs):
            theirs[name][0][0] = ANY
    wrong = [
        name
        for name in sorted(ours.keys() | theirs.keys())
        if name not in ours or name not in theirs or not agree(ours[name], theirs[name])
    ]
    print(f"{path}: {len(theirs) - len(wrong)} of {len(theirs)} items agree")
    for name in wrong[:3]:
        print(f"  {name}: {ours.get(name)} against {theirs.get(name)}"[:400])
    return len(wrong)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    warnings.simplefilter("ignore")
    differences = [check(sys.argv[1], path) for path in sys.argv[2:]]
    sys.exit(0 if differences and not any(differences) else 1)
