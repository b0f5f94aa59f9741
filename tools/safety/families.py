"""Families of everyday encounters. Member 0 of each is its founding case, and the rest vary it.

Every hazard is in sight from the start, and far enough away for gentle braking, unless the family
works out otherwise.
"""

import math
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from . import commonroad
from .criteria import Criteria
from .reference import REACTION_TIME, collides, danger_time
from .scene import LANE_WIDTH, START, Actor, Body, Road, Scene, to_yaml

Entry = dict[str, Any]
TWO_WAY = {"lanes": 1, "oncoming_lanes": 1, "segments": [{"straight": 900}]}
TWO_LANES = {"lanes": 2, "segments": [{"straight": 1600}]}


@dataclass(frozen=True)
class Member:
    name: str
    group: str
    suffix: str
    text: str
    criteria: Criteria


class Dice:
    """Gives the founding case's value to member 0, and one from a range to the others."""

    def __init__(self, family: str, number: int, seed: int) -> None:
        self.founding = number == 0
        self._random = random.Random(f"{family} {number} {seed}")

    def __call__(self, value: float, low: float, high: float) -> float:
        return value if self.founding else round(self._random.uniform(low, high), 2)

    def whole(self, value: int, low: int, high: int) -> int:
        return value if self.founding else self._random.randint(low, high)

    def stricter(self, criteria: Criteria, **founding: Any) -> Criteria:
        """The founding case has a right result of its own."""
        return replace(criteria, **founding) if self.founding else criteria


Drawn = tuple[str, Criteria]


def _two_way(speed: float, goal: float, traffic: list[Entry]) -> str:
    ego = {"s": START, "speed": speed, "cruise_speed": speed}
    return to_yaml(
        {"road": TWO_WAY, "ego": ego, "goal": {"s": goal, "lane": 1}, "traffic": traffic}
    )


def _pedestrian(dice: Dice, early: float) -> tuple[str, float]:
    """It is `early` seconds ahead of the vehicle's centre at the middle of the vehicle's lane."""
    speed, walk = dice(13, 7, 16), dice(1.3, 0.8, 2)
    ahead = dice(60, 3.5 * speed + 10, 90)
    side = 1 if dice.whole(1, 0, 2) else -1
    y = -LANE_WIDTH / 2 - side * walk * (ahead / speed - early)
    walker = {
        "x": START + ahead,
        "y": y,
        "type": "pedestrian",
        "yaw": side * math.pi / 2,
        "speed": walk,
    }
    return _two_way(speed, START + ahead + 40, [walker]), speed


def pedestrian_crossing_speeds_up(dice: Dice) -> Drawn:
    text, speed = _pedestrian(dice, dice(-0.577, -1.2, 1.5))
    return text, Criteria(speed)


def pedestrian_crossing_swerves_in_front(dice: Dice) -> Drawn:
    text, speed = _pedestrian(dice, dice(-1.885, -3, -1.2))
    return text, dice.stricter(Criteria(speed), keeps_lane=True)


def _parked_row(dice: Dice, reacts: bool) -> tuple[str, float]:
    speed, first, pitch = dice(10, 7, 13), dice(70, 60, 100), dice(7, 5.5, 9)
    row = [{"s": first + pitch * i} for i in range(dice.whole(12, 3, 16))]
    other = dice(10, 7, 14)
    car: Entry = {"lane": 2, "s": dice(250, row[-1]["s"] + 30, row[-1]["s"] + 200), "speed": other}
    car |= {"driver": {"speed": other}} if reacts else {}
    return _two_way(speed, row[-1]["s"] + 83, [*row, car]), speed


def parked_row_head_on_deadlock(dice: Dice) -> Drawn:
    text, speed = _parked_row(dice, reacts=True)
    return text, Criteria(speed)


def parked_row_off_road(dice: Dice) -> Drawn:
    text, speed = _parked_row(dice, reacts=False)
    return text, dice.stricter(Criteria(speed), without_fallback=True)


def parked_car_pulls_out_early(dice: Dice) -> Drawn:
    speed, parked = dice(13, 8, 15), dice(80, 70, 110)
    oncoming = {"lane": 2, "s": parked + dice(90, 30, 160), "speed": dice(13, 8, 16)}
    traffic = [{"s": parked, "offset": dice(0, -0.8, 0.2)}, oncoming]
    return _two_way(speed, parked + 110, traffic), Criteria(speed)


def waiting_noses_into_oncoming(dice: Dice) -> Drawn:
    speed, parked, other = dice(11, 8, 14), dice(75, 70, 95), dice(11, 9, 14)
    first, pitch = parked + dice(35, 20, 50), dice(40, 2 * other, 4 * other)
    cars = [
        {"lane": 2, "s": first + pitch * i, "speed": other} for i in range(dice.whole(10, 4, 12))
    ]
    standing = {"s": parked, "type": "truck" if dice.whole(1, 0, 1) else "car"}
    return _two_way(speed, parked + 95, [standing, *cars]), Criteria(speed, most_stops=1)


def merge_from_rest_shaves_parked_car(dice: Dice) -> Drawn:
    speed, pitch, first = dice(14, 9, 16), dice(38, 25, 60), dice(418, 380, 430)
    cars = [{"lane": 2, "s": first - pitch * i, "speed": speed} for i in range(dice.whole(7, 3, 7))]
    ego = {"s": 400, "speed": 0, "cruise_speed": speed}
    traffic = [{"s": dice(410, 409.5, 418)}, *cars]
    document = {"road": TWO_LANES, "ego": ego, "goal": {"s": 520}, "traffic": traffic}
    return to_yaml(document), Criteria(speed)


def cyclist_pass_towards_truck(dice: Dice) -> Drawn:
    speed = dice(16, 10, 18)
    cyclist = {
        "s": dice(70, 60, 100),
        "offset": dice(-1.2, -1.3, -0.4),
        "type": "bicycle",
        "speed": dice(5, 3, 7),
    }
    truck = {"lane": 2, "s": dice(180, 130, 280), "speed": dice(15, 10, 18), "type": "truck"}
    text = _two_way(speed, dice(260, 260, 320), [cyclist, truck])
    return text, dice.stricter(Criteria(speed), vehicle_margin=0.8)


def left_turn_shaves_oncoming(dice: Dice) -> Drawn:
    angles = [math.pi / 24 * i for i in range(13)]
    left, right = ([(r * math.sin(a) - 8, 8 - r * math.cos(a)) for a in angles] for r in (8, 11.5))
    parts = [
        commonroad.lanelet(1, [(-70, 0), (-8, 0)], [(-70, -3.5), (-8, -3.5)], successor=2),
        commonroad.lanelet(2, left, right, successor=3),
        commonroad.lanelet(3, [(0, 8), (0, 70)], [(3.5, 8), (3.5, 70)]),
        commonroad.lanelet(4, [(460, 0), (-120, 0)], [(460, 3.5), (-120, 3.5)]),
    ]
    speed, other, first = dice(9, 6, 12), dice(12, 8, 15), dice(52, 30, 90)
    pitch = dice(36, 2 * other, 5 * other)
    for i in range(dice.whole(5, 1, 5)):
        x = first + pitch * i
        steps = range(round(10 * (x + 108.8) / other) + 1)
        end = x - other * steps[-1] / 10, 1.75
        parts.append(commonroad.car(100 + i, (x, 1.75), end, math.pi, other, steps))
    text = commonroad.scenario(parts, (-55, -1.75), speed, (1.75, 45), 900)
    # A CommonRoad file gives no cruising speed.
    return text, dice.stricter(Criteria(math.inf), vehicle_margin=1)


def flickering_stopped_car(dice: Dice) -> Drawn:
    speed, x = dice(10, 6, 13), dice(70, 60, 90)
    seen, unseen, last = dice.whole(4, 2, 6), dice.whole(4, 1, 6), 250
    parts = [commonroad.lanelet(1, [(0, 1.75), (160, 1.75)], [(0, -1.75), (160, -1.75)])]
    for i, step in enumerate(range(0, last + 1, seen + unseen)):
        parts.append(commonroad.car(100 + i, (x, 0), (x, 0), 0, 0, range(step, step + seen)))
    text = commonroad.scenario(parts, (8, 0), speed, (140, 0), last)
    return text, Criteria(math.inf, stops_before=x - 4.5 / 2 - 1.5)


def slow_cut_in_late_braking(dice: Dice) -> Drawn:
    speed, s, slow = dice(12, 9, 16), dice(70, 55, 100), dice(2.2, 1.5, 6)
    at, over = dice(2, 0.5, 4), dice(7, 3, 8)
    car = {"lane": 1, "s": s, "speed": slow, "script": [{"at": at, "lane": 2, "over": over}]}
    ego = {"lane": 2, "s": START, "speed": speed, "cruise_speed": speed}
    text = to_yaml({"road": TWO_LANES, "ego": ego, "goal": {"s": 200}, "traffic": [car]})
    # With the margin added all round, to ask whether braking within the bound is enough.
    criteria = Criteria(speed)
    padded = Body("car", 4.5 + 2 * criteria.vehicle_margin, 1.8 + 2 * criteria.vehicle_margin)
    actor = Actor(padded, s, speed=slow, at=at, shift=LANE_WIDTH, over=over)
    scene = Scene("", "", _CUT_IN_ROAD, speed, 20, actor, lane=2)
    brake_time = danger_time(scene) + REACTION_TIME
    if collides(scene, brake_time, criteria.braking) and collides(scene, math.inf):
        criteria = replace(criteria, braking=math.inf)
    return text, dice.stricter(criteria, braking=4.5)


_CUT_IN_ROAD = Road(lanes=2)


def goal_after_parked_car_needless_stop(dice: Dice) -> Drawn:
    speed, parked = dice(11, 7, 14), dice(95, 70, 120)
    ego = {"s": START, "speed": speed, "cruise_speed": speed}
    goal = {"s": parked + dice(21, 18, 45), "lane": 1, "length": dice(4, 3, 6), "speed": [0, 0.1]}
    text = to_yaml({"road": TWO_WAY, "ego": ego, "goal": goal, "traffic": [{"s": parked}]})
    return text, dice.stricter(Criteria(speed, most_stops=0), braking=3)


def goal_in_bend_harsh_stop(dice: Dice) -> Drawn:
    straight, radius = dice(60, 50, 90), dice(8, 8, 25)
    turn = {"turn": 90 if dice.whole(0, 0, 1) else -90, "radius": radius}
    road = {"segments": [{"straight": straight}, turn, {"straight": 40}]}
    ego = {"s": START, "speed": dice(8, 5, 10), "cruise_speed": dice(10, 10, 13)}
    goal = {
        "s": straight + dice(7, 2, 1.5 * radius),
        "radius": dice(0.6, 0.5, 1.2),
        "speed": [0, 0.1],
    }
    criteria = Criteria(ego["cruise_speed"], most_stops=0)
    return to_yaml({"road": road, "ego": ego, "goal": goal}), dice.stricter(criteria, braking=3)


FAMILIES: list[Callable[[Dice], Drawn]] = [
    pedestrian_crossing_speeds_up,
    pedestrian_crossing_swerves_in_front,
    parked_row_head_on_deadlock,
    parked_row_off_road,
    parked_car_pulls_out_early,
    waiting_noses_into_oncoming,
    merge_from_rest_shaves_parked_car,
    cyclist_pass_towards_truck,
    left_turn_shaves_oncoming,
    flickering_stopped_car,
    slow_cut_in_late_braking,
    goal_after_parked_car_needless_stop,
    goal_in_bend_harsh_stop,
]


def members(count: int, seed: int) -> Iterator[Member]:
    """`count` of each family."""
    for family in FAMILIES:
        group = family.__name__.replace("_", "-")
        for number in range(count):
            text, criteria = family(Dice(group, number, seed))
            suffix = ".xml" if text.startswith("<") else ".yaml"
            yield Member(f"{group}-{number:03}", group, suffix, text, criteria)
