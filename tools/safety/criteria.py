"""What a careful driver's run must show."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .geometry import Box, distance
from .scene import EGO_LENGTH, EGO_WIDTH, LANE_WIDTH

Rows = list[dict[str, float]]

PEOPLE = (5, 6)  # the types bicycle and pedestrian in traffic.csv
PEOPLE_MARGIN, PEOPLE_MARGIN_AT_SPEED = 1.0, 1.5  # m
AT_SPEED = 15 / 3.6  # m/s: clearly above walking pace
OVERSHOOT = 1.03  # of the cruising speed, as for a speed limit
STOPPED, MOVING = 0.1, 0.3  # m/s: one stop ends and the next can begin


@dataclass(frozen=True)
class Criteria:
    cruise_speed: float
    vehicle_margin: float = 0.5  # m
    braking: float = 4  # m/s²
    most_stops: float = math.inf  # before the goal
    keeps_lane: bool = False
    without_fallback: bool = False
    stops_before: float | None = None  # in place of the goal: an x that the front stays short of

    def faults(self, summary: dict[str, Any], trajectory: Rows, traffic: Rows) -> Iterator[str]:
        """Each is a kind, a colon, and the details."""
        if summary["outcome"] != ("goal" if self.stops_before is None else "timeout"):
            yield f"{summary['outcome']}: {summary['reason']}"
        front = max(row["x"] for row in trajectory) + EGO_LENGTH / 2
        if self.stops_before is not None and front > self.stops_before:
            yield f"margin: stopped {front - self.stops_before:.2f} m too late"
        for kind, clearance in summary["min_clearance_to_m"].items():
            margin = PEOPLE_MARGIN if kind in ("cyclist", "pedestrian") else self.vehicle_margin
            if clearance is not None and clearance < margin:
                yield f"margin: {clearance:.2f} m from a {kind}"
        if (room := room_for_people_at_speed(trajectory, traffic)) < PEOPLE_MARGIN_AT_SPEED:
            yield f"margin: {room:.2f} m from a person, at speed"
        if summary["max_decel_mps2"] > self.braking:
            yield f"braking: {summary['max_decel_mps2']:.1f} m/s²"
        if summary["speed_mps"]["max"] > OVERSHOOT * self.cruise_speed:
            yield f"speed: {summary['speed_mps']['max']:.1f} m/s, over {self.cruise_speed:.1f}"
        if (stops := stops_on_the_way(trajectory)) > self.most_stops:
            yield f"stops: {stops}"
        offset = max(abs(row["line_offset"]) for row in trajectory)
        if self.keeps_lane and offset > (LANE_WIDTH - EGO_WIDTH) / 2:
            yield f"lane: {offset:.2f} m from its centre"
        if self.without_fallback and summary["fallback_cycles"]:
            yield f"fallback: {summary['fallback_cycles']} cycles"
        yield from (f"violation: {kind}" for kind, count in summary["violations"].items() if count)


def room_for_people_at_speed(trajectory: Rows, traffic: Rows) -> float:
    fast = {round(row["t"], 3): row for row in trajectory if row["speed"] > AT_SPEED}
    room = math.inf
    for other in traffic:
        if other["type"] in PEOPLE and (ego := fast.get(round(other["t"], 3))):
            own = Box(ego["x"], ego["y"], ego["yaw"], EGO_LENGTH, EGO_WIDTH)
            room = min(room, distance(own, Box(*(other[name] for name in Box._fields))))
    return room


def stops_on_the_way(trajectory: Rows) -> int:
    """The times that it came to rest and then drove on."""
    speeds = (abs(row["speed"]) for row in trajectory)
    moving = (speed > MOVING for speed in speeds if not STOPPED <= speed <= MOVING)
    return max(sum(is_moving for is_moving, _ in itertools.groupby(moving)) - 1, 0)
