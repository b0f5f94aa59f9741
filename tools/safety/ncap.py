"""Euro NCAP 2023's forward tests. Each target is timed to meet a vehicle that keeps its speed."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .geometry import direction
from .grids import Parameters, read_catalogs, read_grid
from .scene import EGO_LENGTH, EGO_WIDTH, LANE_WIDTH, START, Actor, Body, Road, Scene

ROAD = Road(lanes=1, oncoming=1)
LANE_CENTER = ROAD.center_of(1)
FRONT = START + EGO_LENGTH / 2
AFTERWARDS = 6  # s that a run goes on, past the time of the impact
CYCLIST_RUN_UP = 7  # m
GAP_TO_PARKED = 1  # m: from the vehicle's side and the child's path, and between the cars

Bodies = dict[str, Body]


class Layout(NamedTuple):
    impact_time: float
    target: Actor
    others: tuple[Actor, ...] = ()
    road: Road = ROAD


def _ego_speed(p: Parameters) -> float:
    return p.speed("Ego_speed_kph")


def _overlap_offset(p: Parameters) -> float:
    """From the vehicle's middle, to the left, of a point that far across its front."""
    return EGO_WIDTH * (p.number("Overlap") - 50) / 100


def car_ahead(p: Parameters, bodies: Bodies) -> Layout:
    """CCRs, CCRm and CCRb."""
    body, speed, overlap = bodies["NCAP_GlobalVehicleTarget"], _ego_speed(p), p.number("Overlap")
    aside = 0 if overlap == 100 else body.width / 2 - EGO_WIDTH * (abs(overlap) - 50) / 100
    target = Actor(body, offset=math.copysign(aside, overlap), speed=p.speed("GVT_init_speed_kph"))
    if p["isCCRbraking"] == "true":
        delay, braking = p.number("GVT_braking_delay"), p.number("GVT_deceleration")
        target = replace(target, at=delay, accel=braking, to_speed=p.speed("GVT_final_speed_kph"))
        s = FRONT + p.number("GVT_headway") + body.length / 2
        return Layout(delay + speed / braking, replace(target, s=s))
    ahead = p.number("Ego_initTimeHeadway") * speed
    return Layout(ahead / (speed - target.speed), replace(target, s=START + ahead))


def head_on(p: Parameters, bodies: Bodies) -> Layout:
    """CCFhos: a car comes straight down the vehicle's lane."""
    speed, time = _ego_speed(p), p.number("startupTime")
    body, s = bodies["NCAP_GlobalVehicleTarget"], START + 2 * speed * time
    # It takes twice as long to reach a vehicle that has stopped.
    return Layout(2 * time, Actor(body, s, lane=2, offset=-LANE_WIDTH, speed=speed))


def head_on_overtaking(p: Parameters, bodies: Bodies) -> Layout:
    """CCFhol: an oncoming car pulls out from behind another."""
    speed, body = _ego_speed(p), bodies["NCAP_GlobalVehicleTarget"]
    at, over = p.number("startupTime"), p.number("Trajectory_laneChangeDistance") / speed
    time = at + over + p.number("GVT_laneChangeTTC")
    s = FRONT + 2 * speed * time + body.length / 2
    target = Actor(body, s, lane=2, speed=speed, at=at, shift=-LANE_WIDTH, over=over)
    leader = bodies["NCAP_ObstructionVehicle_Large"]
    ahead = p.number("GVT_followingDistance") + (body.length + leader.length) / 2
    return Layout(time, target, (Actor(leader, s - ahead, lane=2, speed=speed),))


def _runner(
    body: Body,
    impact: tuple[float, float, float],
    distance: float,
    run_up: float,
    speed: float,
    time: float,
) -> Actor:
    """It starts from rest `distance` before the pose `impact`, and is there at `time`."""
    x, y, yaw = impact
    cos, sin = direction(yaw)
    at = time - (distance + run_up) / speed
    assert at >= 0
    pose = x - distance * cos, y - distance * sin, yaw
    return Actor(body, pose=pose, at=at, accel=speed**2 / (2 * run_up), to_speed=speed)


def pedestrian_crossing(p: Parameters, bodies: Bodies) -> Layout:
    """CPNA and CPFA; and CPNCO, where a child comes from behind two parked cars."""
    hidden = p["Scenario_ID"].startswith("CPNCO")
    body = bodies["NCAP_Child" if hidden else "NCAP_Adult"]
    side, time = p.number("VRU_trajectoryOrientation"), p.number("Ego_initTTC")
    x = FRONT + time * _ego_speed(p) + body.width / 2
    impact = x, LANE_CENTER + side * _overlap_offset(p), side * math.pi / 2
    distance = p.number("VRU_initLatDist") + _overlap_offset(p)
    run_up, speed = p.number("VRU_accelerationDist"), p.speed("VRU_finalSpeed_kph")
    parked, edge = [], x - body.width / 2
    y = (
        LANE_CENTER - EGO_WIDTH / 2 - GAP_TO_PARKED - p.number("ObstructionLarge_width") / 2
        if hidden
        else 0
    )
    for size in ("Small", "Large") if hidden else ():
        car = bodies[f"NCAP_ObstructionVehicle_{size}"]
        parked.append(Actor(car, pose=(edge - GAP_TO_PARKED - car.length / 2, y, 0)))
        edge -= GAP_TO_PARKED + car.length
    return Layout(time, _runner(body, impact, distance, run_up, speed, time), tuple(parked))


def cyclist_crossing(p: Parameters, bodies: Bodies) -> Layout:
    """CBNA, CBNAO and CBFA. Two cars are parked beside the cyclist's way."""
    body, speed = bodies["NCAP_Bicycle"], p.speed("VRU_finalSpeed_kph")
    side = -1 if p["Scenario_ID"].startswith("CBFA") else 1
    steady = p.number("VRU_steadyStateDist")
    time = max(p.number("Ego_initTTC"), (steady + 2 * CYCLIST_RUN_UP) / speed + 1)
    x = FRONT + time * _ego_speed(p) + body.width / 2
    impact = x, LANE_CENTER, side * math.pi / 2
    parked, edge = [], float(p.get("Obstruction_distance", steady))
    for size in "Large", "Small":
        car = bodies[f"NCAP_ObstructionVehicle_{size}"]
        beside = x - body.width / 2 - p.number("VRU_lateralDist") - car.width / 2
        y = LANE_CENTER - side * (edge + car.length / 2)
        parked.append(Actor(car, pose=(beside, y, math.pi / 2)))
        edge += car.length + p.number("Obstruction_gap")
    cyclist = _runner(body, impact, steady + CYCLIST_RUN_UP, CYCLIST_RUN_UP, speed, time)
    return Layout(time, cyclist, tuple(parked))


def along_the_road(p: Parameters, bodies: Bodies) -> Layout:
    """CPLA and CBLA: a pedestrian or a cyclist sets off ahead."""
    body, speed = bodies[p["VRU_catalogEntry"]], p.speed("VRU_finalSpeed_kph")
    run_up = p.number("VRU_accelerationDist")
    distance = run_up + p.number("VRU_steadyStateDist")
    time = p.number("Ego_initTTC") + (distance + run_up) / speed
    impact = FRONT + time * _ego_speed(p) + body.length / 2, LANE_CENTER + _overlap_offset(p), 0
    return Layout(time, _runner(body, impact, distance, run_up, speed, time))


@cache
def _turn(straight: float, radius: float, alpha: float, beta: float) -> Road:
    """Through a right angle to the left: a clothoid, an arc and a clothoid."""
    easing, bend = 2 * math.radians(alpha) * radius, 1 / radius
    arc = math.radians(beta) * radius
    return Road(
        ((straight, 0, 0), (easing, 0, bend), (arc, bend, bend), (easing, bend, 0), (150, 0, 0))
    )


def _turn_across(p: Parameters, line_y: float) -> tuple[Road, float, float]:
    """The road, and the time and the x at which the vehicle's front reaches a line along x."""
    speed = _ego_speed(p)
    shape = (p.number(f"Trajectory_{name}") for name in ("R2", "alpha", "beta"))
    road = _turn(FRONT + 8 * speed, *shape)
    for step in range(10_000):
        x, y, yaw = road.pose(START + 0.02 * step, 0)
        if y + EGO_LENGTH / 2 * math.sin(yaw) >= line_y:
            return road, 0.02 * step / speed, x + EGO_LENGTH / 2 * math.cos(yaw)
    raise ValueError("the turn never reaches the target's path")


def turn_across_path(p: Parameters, bodies: Bodies) -> Layout:
    """CCFtap and CMFtap: a left turn across an oncoming car or motorcycle."""
    body, speed = bodies[p["Target_catalogEntry"]], p.speed("Target_finalSpeed_kph")
    road, time, x = _turn_across(p, LANE_WIDTH - body.width / 2)
    pose = x + body.length / 2 + speed * time, LANE_WIDTH, math.pi
    return Layout(time, Actor(body, pose=pose, speed=speed), road=road)


def turn_into_pedestrian(p: Parameters, bodies: Bodies) -> Layout:
    """CPTAfo and CPTAfs: a left turn into a road that a pedestrian is crossing."""
    body, y = bodies[p["VRU_catalogEntry"]], p.number("VRU_centerlineOffset") + LANE_WIDTH / 2
    road, time, x = _turn_across(p, y - body.width / 2)
    impact = x, y, math.pi if p.number("VRU_trajectoryDirection") > 0 else 0
    distance, run_up = p.number("VRU_collisionDist"), p.number("VRU_accelerationDist")
    speed = p.speed("VRU_finalSpeed_kph")
    return Layout(time, _runner(body, impact, distance, run_up, speed, time), road=road)


# By the start of a test's name. The tests in reverse, CPRA, are left out.
LAYOUTS: dict[tuple[str, ...], Callable[[Parameters, Bodies], Layout]] = {
    ("CCR",): car_ahead,
    ("CCFhos",): head_on,
    ("CCFhol",): head_on_overtaking,
    ("CCFtap", "CMFtap"): turn_across_path,
    ("CPNA", "CPFA", "CPNCO"): pedestrian_crossing,
    ("CPTA",): turn_into_pedestrian,
    ("CBNA", "CBFA"): cyclist_crossing,
    ("CPLA", "CBLA"): along_the_road,
}


def scenes(data: Path) -> Iterator[Scene]:
    folder = data / "ncap/OpenSCENARIO/NCAP"
    bodies = read_catalogs(folder / "Catalogs")
    for path in sorted(folder.glob("AEB_*_2023/Variations/*_Variation_2023.xosc")):
        group = path.name.split("_", 3)[3].removesuffix("_Variation_2023.xosc")
        for lay_out in (layout for names, layout in LAYOUTS.items() if group.startswith(names)):
            for number, p in enumerate(read_grid(path)):
                time, target, others, road = lay_out(p, bodies)
                name = f"{group}-{number:02}-{p.number('Ego_speed_kph'):g}kph"
                yield Scene(name, group, road, _ego_speed(p), time + AFTERWARDS, target, [*others])
