"""A scripted test: its scenario file, and its motion when the vehicle does not react."""

import json
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .geometry import Box, direction

# The default vehicle, bmw320i. It brakes as hard as its tyres allow.
EGO_LENGTH, EGO_WIDTH, FULL_BRAKING = 4.508, 1.61, 1.0489 * 9.81
LANE_WIDTH = 3.5
START = 10.0  # m along the road, of the vehicle's centre
PEAK_OF_LANE_CHANGE = 1.875  # the simulator's greatest lateral speed, over its mean


def to_yaml(document: dict[str, Any]) -> str:
    """A line for each key, and for each road user."""

    def flow(value: Any) -> str:
        rounded = json.loads(json.dumps(value), parse_float=lambda text: round(float(text), 4))
        return json.dumps(rounded).replace('"', "")

    lines = ["format_version: 1"]
    for key, value in document.items():
        if key == "traffic":
            lines += ["traffic:", *(f"  - {flow(item)}" for item in value)] if value else []
        else:
            lines.append(f"{key}: {flow(value)}")
    return "\n".join(lines) + "\n"


@dataclass(frozen=True)
class Road:
    """Each segment is a length, and the curvatures at its start and its end."""

    segments: tuple[tuple[float, float, float], ...] = ((1000, 0, 0),)
    lanes: int = 1
    oncoming: int = 0

    def center_of(self, lane: int) -> float:
        return (lane - 0.5 - (self.lanes + self.oncoming) / 2) * LANE_WIDTH

    def curvature(self, s: float) -> float:
        for length, first, last in self.segments:
            if s < length:
                return first + (last - first) * s / length
            s -= length
        return 0

    @cached_property
    def _poses(self) -> list[tuple[float, float, float]]:
        """Every 0.1 m along the middle."""
        poses = [(0.0, 0.0, 0.0)]
        for i in range(round(10 * sum(segment[0] for segment in self.segments))):
            x, y, yaw = poses[-1]
            turn = 0.1 * self.curvature(0.1 * i + 0.05)
            cos, sin = direction(yaw + turn / 2)
            poses.append((x + 0.1 * cos, y + 0.1 * sin, yaw + turn))
        return poses

    def pose(self, s: float, d: float) -> tuple[float, float, float]:
        index = min(max(round(10 * s), 0), len(self._poses) - 1)
        x, y, yaw = self._poses[index]
        ahead, (cos, sin) = s - index / 10, direction(yaw)
        return x + ahead * cos - d * sin, y + ahead * sin + d * cos, yaw

    def document(self) -> dict[str, Any]:
        segments: list[dict[str, float]] = []
        for length, first, last in self.segments:
            kind = "clothoid" if first != last else "arc" if last else "straight"
            segments.append({kind: length} | ({"radius": 1 / last} if last else {}))
        return {"lanes": self.lanes, "oncoming_lanes": self.oncoming, "segments": segments}


@dataclass(frozen=True)
class Body:
    type: str
    length: float
    width: float


@dataclass(frozen=True)
class Actor:
    """It is in `lane` at `s`, or else goes straight on from `pose`. From the time `at`, it changes
    speed and moves across."""

    body: Body
    s: float = 0
    lane: int = 1
    offset: float = 0
    pose: tuple[float, float, float] | None = None
    speed: float = 0
    at: float = 0
    within: float | None = None  # the simulator waits for the vehicle to be this near, not for `at`
    accel: float = 0  # its size
    to_speed: float = 0
    shift: float = 0  # m to the left of the road
    over: float = 1

    def _travel(self, time: float) -> tuple[float, float]:
        """The distance driven, and the speed."""
        since = max(time - self.at, 0)
        change = self.to_speed - self.speed if self.accel else 0
        ramp = min(since, abs(change) / self.accel) if self.accel else 0
        gain = math.copysign(self.accel * ramp, change)
        return self.speed * time + gain * (since - ramp / 2), self.speed + gain

    def _drift(self, time: float) -> tuple[float, float]:
        """The distance moved across, and its rate."""
        u = min(max((time - self.at) / self.over, 0), 1)
        rate = 30 * (u * (1 - u)) ** 2 / self.over
        return self.shift * u**3 * (10 + u * (6 * u - 15)), self.shift * rate

    def velocity_change(self, time: float) -> float:
        return math.hypot(self._travel(time)[1] - self.speed, self._drift(time)[1])

    def box(self, road: Road, time: float) -> Box:
        travel, speed = self._travel(time)
        if self.pose:
            x, y, yaw = self.pose
            x, y = x + travel * math.cos(yaw), y + travel * math.sin(yaw)
        else:
            sense = -1 if self.lane > road.lanes else 1
            moved, drift = self._drift(time)
            d = road.center_of(self.lane) + self.offset + moved
            x, y, yaw = road.pose(self.s + sense * travel / (1 - road.curvature(self.s) * d), d)
            yaw += math.atan2(sense * drift, max(speed, 2 * abs(drift))) + math.pi * (sense < 0)
        return Box(x, y, yaw, self.body.length, self.body.width)

    def document(self) -> dict[str, Any]:
        entry: dict[str, Any] = dict(vars(self.body))
        if self.pose:
            entry |= dict(zip(("x", "y", "yaw"), self.pose, strict=True))
        else:
            entry |= {"lane": self.lane, "s": self.s, "offset": self.offset}
        step: dict[str, float] = {}
        if self.accel:
            accel = math.copysign(self.accel, self.to_speed - self.speed)
            step |= {"accel": accel, "to_speed": self.to_speed}
        if self.shift:
            step |= {"offset": self.offset + self.shift, "over": self.over}
        trigger = {"at": self.at} if self.within is None else {"ego_within": self.within}
        return entry | {"speed": self.speed} | ({"script": [trigger | step]} if step else {})


@dataclass(frozen=True)
class Scene:
    name: str
    group: str
    road: Road
    speed: float
    duration: float
    target: Actor  # the danger
    others: list[Actor] = field(default_factory=list)
    lane: int = 1

    def ego_box(self, travel: float) -> Box:
        pose = self.road.pose(START + travel, self.road.center_of(self.lane))
        return Box(*pose, EGO_LENGTH, EGO_WIDTH)

    def text(self) -> str:
        ego = {"lane": self.lane, "s": START, "speed": self.speed, "cruise_speed": self.speed}
        return to_yaml(
            {
                "prediction": "lane",
                "settings": {"sensor.occlusion": True},
                "road": self.road.document(),
                "ego": ego,
                "duration": self.duration,
                "traffic": [actor.document() for actor in (self.target, *self.others)],
            }
        )
