"""The reference driver, who decides what is avoidable. It keeps its lane and its speed, and brakes
a reaction time after the danger can be seen."""

import math

from .geometry import blocks, overlap
from .scene import FULL_BRAKING, Scene

REACTION_TIME = 0.3  # s
NOTICEABLE = 0.1  # m/s: the change in a target's velocity that shows its manoeuvre
STEP = 0.02  # s, the simulator's


def _times(start: float, end: float) -> list[float]:
    return [STEP * i for i in range(math.ceil(start / STEP), round(end / STEP) + 1)]


def _is_in_sight(scene: Scene, time: float) -> bool:
    eye = scene.ego_box(scene.speed * time)[:2]
    target = scene.target.box(scene.road, time)
    others = [actor.box(scene.road, time) for actor in scene.others]
    points = [target[:2], *target.corners()]
    return any(not any(blocks(other, eye, point) for other in others) for point in points)


def danger_time(scene: Scene) -> float:
    """When the target is first in sight, with any manoeuvre of its own under way."""
    target = scene.target
    manoeuvres = target.shift != 0 or (target.accel != 0 and target.to_speed != target.speed)
    for time in _times(target.at, scene.duration):
        if (not manoeuvres or target.velocity_change(time) >= NOTICEABLE) and _is_in_sight(
            scene, time
        ):
            return time
    return math.inf


def collides(scene: Scene, brake_time: float, braking: float = FULL_BRAKING) -> bool:
    for time in _times(0, scene.duration):
        braked = min(max(time - brake_time, 0), scene.speed / braking)
        travel = scene.speed * (min(time, brake_time) + braked) - braking * braked**2 / 2
        ego = scene.ego_box(travel)
        if any(overlap(ego, a.box(scene.road, time)) for a in (scene.target, *scene.others)):
            return True
    return False


def is_avoidable(scene: Scene) -> bool:
    """By full braking; or by driving on, where stopping would be what causes the contact."""
    return not collides(scene, danger_time(scene) + REACTION_TIME) or not collides(scene, math.inf)
