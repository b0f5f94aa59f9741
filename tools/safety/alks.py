"""UN R157's (ALKS) blocked lane, braking leader, cut-in and cut-out, in the middle of three lanes.

A layout gives None for a combination that the test's own constraints rule out.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path

from .geometry import overlap
from .grids import Parameters, read_catalogs, read_grid
from .scene import EGO_LENGTH, LANE_WIDTH, PEAK_OF_LANE_CHANGE, START, Actor, Body, Road, Scene

LANE = 2
FRONT = START + EGO_LENGTH / 2
LEAD_IN = 4  # s before the event; the files' 10 s or 500 m would only give more time to prepare
AFTERWARDS = 6  # s
SECOND_TARGET = 15  # m past the first
CUT_OUT_HEADWAY = 2  # s

Bodies = dict[str, Body]
Layout = tuple[float, list[Actor]] | None  # when it is over, and the target before the others


@cache
def _road(file: str) -> Road:
    """The curvature is in the file's name, as in alks_road_left_radius_250m.xodr."""
    _, _, side, *rest = Path(file).stem.split("_")
    bend = 0 if side == "straight" else (1 if side == "left" else -1) / float(rest[1][:-1])
    return Road(((700, bend, bend),), lanes=3)


def _ego_speed(p: Parameters) -> float:
    return p.speed("Ego_InitSpeed_Ve0_kph")


def _blocking(p: Parameters, bodies: Bodies, rear: float) -> list[Actor]:
    body = bodies[p["TargetBlocking_Model"]]
    offset = float(p.get("TargetBlocking_InitPosition_LateralOffset_m", 0))
    actors = [Actor(body, rear + body.length / 2, LANE, offset)]
    if "TargetBlocking2_Model" in p:
        second = bodies[p["TargetBlocking2_Model"]]
        actors.append(
            Actor(second, rear + max(SECOND_TARGET, body.length) + second.length / 2, LANE)
        )
    return actors


def blocked_lane(p: Parameters, bodies: Bodies) -> Layout:
    time = 2 * LEAD_IN
    return time, _blocking(p, bodies, FRONT + time * _ego_speed(p))


def braking_leader(p: Parameters, bodies: Bodies) -> Layout:
    speed, body = _ego_speed(p), bodies[p["LeadVehicle_Model"]]
    offset = p.number("LeadVehicle_Init_LateralOffset_m")
    if offset <= -LANE_WIDTH / 2:
        return None
    s = FRONT + p.number("LeadVehicle_Init_HeadwayTime_s") * speed + body.length / 2
    braking = p.number("LeadVehicle_Deceleration_Rate_mps2")
    leader = Actor(body, s, LANE, offset, speed=speed, at=LEAD_IN, accel=braking)
    return LEAD_IN + speed / braking, [leader]


def cut_in(p: Parameters, bodies: Bodies) -> Layout:
    closing = -p.speed("CutInVehicle_RelativeInitSpeed_Ve0_Vo0_kph")
    speed = _ego_speed(p) - closing
    lateral = p.number("CutInVehicle_LaneChange_MaxLateralVelocity_Vy_mps")
    if lateral >= speed:
        return None
    body, side = bodies[p["CutInVehicle_Model"]], int(p["CutInVehicle_InitPosition_RelativeLaneId"])
    ahead = p.number("CutInVehicle_HeadwayDistanceTrigger_dx0_m") + (EGO_LENGTH + body.length) / 2
    over = PEAK_OF_LANE_CHANGE * LANE_WIDTH / lateral
    car = Actor(
        body,
        START + ahead + closing * LEAD_IN,
        LANE + side,
        speed=speed,
        at=LEAD_IN,
        within=math.hypot(ahead, LANE_WIDTH),
        accel=abs(p.number("CutInVehicle_Acceleration_Rate_mps2")),
        to_speed=p.speed("CutInVehicle_Acceleration_Target_kph"),
        shift=-side * LANE_WIDTH,
        over=over,
    )
    return LEAD_IN + max(over, ahead / closing), [car]


def cut_out(p: Parameters, bodies: Bodies) -> Layout:
    speed, body = _ego_speed(p), bodies["car"]
    lateral = p.number("CutOutVehicle_LaneChange_MaxLateralVelocity_Vy_mps")
    if lateral >= speed:
        return None
    s = FRONT + CUT_OUT_HEADWAY * speed + body.length / 2
    shift, over = (
        int(p["CutOutVehicle_RelativeTargetLane"]) * LANE_WIDTH,
        PEAK_OF_LANE_CHANGE * LANE_WIDTH / lateral,
    )
    leader = Actor(body, s, LANE, speed=speed, at=LEAD_IN, shift=shift, over=over)
    rear = s + body.length / 2 + speed * LEAD_IN + p.number("FrontOfLead_Distance_dx0_f_m")
    targets = _blocking(p, bodies, rear)
    road = _road("alks_road_straight")
    for target, step in itertools.product(targets, range(round(over * 10))):
        if overlap(leader.box(road, LEAD_IN + step / 10), target.box(road, 0)):
            return None  # the leader would drive through it
    return (rear - FRONT) / speed, [*targets, leader]


# Each kind, with the numbers of its files.
KINDS: dict[str, tuple[Callable[[Parameters, Bodies], Layout], list[str]]] = {
    "blocked-lane": (blocked_lane, ["4_2_1", "4_2_2", "4_2_4"]),
    "braking-leader": (braking_leader, ["4_3_2"]),
    "cut-in": (cut_in, ["4_4_1"]),
    "cut-out": (cut_out, ["4_5_1", "4_5_2"]),
}


def scenes(data: Path, count: int, seed: int) -> Iterator[Scene]:
    """An equal share of each kind. A smaller count gives the first scenes of a larger one."""
    folder = data / "alks/logical_scenarios"
    bodies = read_catalogs(folder / "concrete_scenarios/catalogs")
    for kind, (lay_out, numbers) in KINDS.items():
        files = [next(folder.glob(f"alks_scenario_{n}_*_variation.xosc")) for n in numbers]
        grid = list(enumerate(p for file in files for p in read_grid(file)))
        random.Random(seed).shuffle(grid)
        valid = ((number, p, layout) for number, p in grid if (layout := lay_out(p, bodies)))
        for number, p, (time, actors) in itertools.islice(valid, count // len(KINDS)):
            road = _road(p.get("Road", "alks_road_straight"))
            name = f"{kind}-{number:05}"
            yield Scene(
                name, kind, road, _ego_speed(p), time + AFTERWARDS, actors[0], actors[1:], LANE
            )
