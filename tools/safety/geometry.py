"""Boxes in the plane."""

import math
from typing import NamedTuple

Point = tuple[float, float]


class Box(NamedTuple):
    x: float
    y: float
    yaw: float
    length: float
    width: float

    def local(self, point: Point) -> Point:
        dx, dy, cos, sin = point[0] - self.x, point[1] - self.y, *direction(self.yaw)
        return dx * cos + dy * sin, dy * cos - dx * sin

    def corners(self) -> list[Point]:
        cos, sin = direction(self.yaw)
        halves = [(a * self.length / 2, b * self.width / 2) for a in (1, -1) for b in (1, -1)]
        return [(self.x + a * cos - b * sin, self.y + a * sin + b * cos) for a, b in halves]


def direction(yaw: float) -> Point:
    return math.cos(yaw), math.sin(yaw)


def _has_separating_side(box: Box, points: list[Point]) -> bool:
    along, across = zip(*map(box.local, points), strict=True)
    return any(
        min(values) > half or max(values) < -half
        for values, half in ((along, box.length / 2), (across, box.width / 2))
    )


def overlap(a: Box, b: Box) -> bool:
    if 2 * math.hypot(a.x - b.x, a.y - b.y) > a.length + a.width + b.length + b.width:
        return False
    return not _has_separating_side(a, b.corners()) and not _has_separating_side(b, a.corners())


def distance(a: Box, b: Box) -> float:
    if overlap(a, b):
        return 0
    return min(
        math.hypot(max(abs(x) - box.length / 2, 0), max(abs(y) - box.width / 2, 0))
        for box, other in ((a, b), (b, a))
        for x, y in map(box.local, other.corners())
    )


def blocks(box: Box, start: Point, end: Point) -> bool:
    """Whether the box lies on the line of sight between two points."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    ray = Box(start[0] + dx / 2, start[1] + dy / 2, math.atan2(dy, dx), math.hypot(dx, dy), 0)
    return overlap(box, ray)
