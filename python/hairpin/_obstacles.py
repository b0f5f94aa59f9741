"""Obstacles and their futures, on their way to C."""

import enum
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Keeper, as_rows
from ._errors import ArgumentError
from ._library import lib

Futures = Mapping[int, ArrayLike]
Hypotheses = Mapping[int, Sequence[tuple[float, ArrayLike]]]

_POSE_FIELDS = [field[0] for field in _abi.Pose._fields_]


class ObstacleType(enum.IntEnum):
    """FIXED never moves: a parked car, a cone or a barrier."""

    UNKNOWN = 0
    CAR = 1
    TRUCK = 2
    BUS = 3
    MOTORCYCLE = 4
    BICYCLE = 5
    PEDESTRIAN = 6
    FIXED = 7


class Obstacle(NamedTuple):
    """One row of an array of obstacles. A mass of 0 is estimated from the type and size."""

    id: int
    x: float
    y: float
    yaw: float
    speed: float
    length: float
    width: float
    type: ObstacleType = ObstacleType.UNKNOWN
    accel: float = 0
    yaw_rate: float = 0
    mass: float = 0


class ObstacleArray:
    """An array of hp_obstacle that is filled again at each step.

    Unless it is `strict`, bad numbers go on to the pilot, which brakes for them.
    """

    def __init__(self, strict: bool) -> None:
        self._strict = strict
        self.structs = (_abi.Obstacle * 0)()
        self._keep = Keeper()

    def fill(
        self,
        obstacles: ArrayLike,
        time: float,
        futures: Futures | None,
        hypotheses: Hypotheses | None,
    ) -> int:
        """Gives their count."""
        rows = as_rows(obstacles, "obstacles", Obstacle._fields, 7)
        count, columns = rows.shape
        if count > len(self.structs):
            self.structs = (_abi.Obstacle * count)()
        sound = lib.hp_py_fill_obstacles(rows.tobytes(), count, columns, time, self.structs)
        if sound < count and self._strict:
            raise ArgumentError(
                "an obstacle needs finite numbers, a whole id, a size above 0 and a known type; "
                f"row {sound} is {rows[sound].tolist()}"
            )
        if futures or hypotheses:
            self._attach(count, futures or {}, hypotheses or {})
        return int(count)

    def _attach(self, count: int, futures: Futures, hypotheses: Hypotheses) -> None:
        self._keep = Keeper()
        by_id = {obstacle.id: obstacle for obstacle in self.structs[:count]}
        for id in (*futures, *hypotheses):
            if id not in by_id:
                raise ArgumentError(f"there is a future for {id!r}, but no obstacle with that id")
        for id, future in futures.items():
            by_id[id].future, by_id[id].future_count = self._poses(by_id[id], future)
        for id, several in hypotheses.items():
            if len(several) > _abi.MAX_HYPOTHESES or not all(0 <= p <= 1 for p, _ in several):
                raise ArgumentError(
                    f"{id} may have up to {_abi.MAX_HYPOTHESES} hypotheses, "
                    "each with a probability from 0 to 1"
                )
            structs = [_abi.Hypothesis(p, *self._poses(by_id[id], poses)) for p, poses in several]
            by_id[id].hypotheses = self._keep.structs(*structs)
            by_id[id].hypothesis_count = len(structs)

    def _poses(self, obstacle: Any, future: ArrayLike) -> tuple[int | None, int]:
        what = f"the future of {obstacle.id}"
        given = as_rows(future, what, _POSE_FIELDS, 5)
        if self._strict and (not np.isfinite(given).all() or (np.diff(given[:, 0]) <= 0).any()):
            raise ArgumentError(f"{what} must be finite, and in order of time")
        poses = np.tile(np.frombuffer(obstacle.pose), (len(given), 1))
        poses[:, : given.shape[1]] = given
        return self._keep.array(poses), len(poses)
