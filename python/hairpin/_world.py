"""The world that stands still, and the goals in it. hairpin/map.h and mission.h say more."""

import ctypes
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Keeper, as_points, as_rows, as_tuple, as_whole
from ._errors import ArgumentError
from ._library import Handle, lib
from ._struct import Sealed

Color = Literal["off", "green", "yellow", "red", "red_yellow"]
Turn = Literal["left", "straight", "right"]
Interval = tuple[float, float]


def _point(point: ArrayLike, what: str) -> Any:
    return _abi.Point(*as_tuple(point, what, "(x, y)", 2))


def _index_of(word: str, words: object) -> int:
    if word not in get_args(words):
        raise ArgumentError(f"{word!r} is not one of {', '.join(get_args(words))}")
    return get_args(words).index(word)


@dataclass(frozen=True, eq=False)
class Road:
    """A road or race track along a line. Each width is one number, or one for each point."""

    points: ArrayLike
    _: KW_ONLY
    left_width: ArrayLike
    right_width: ArrayLike
    lanes: int = 1
    oncoming_lanes: int = 0
    closed: bool = False
    speed_limit: float = 0

    def _to_c(self, keep: Keeper) -> Any:
        points = as_points(self.points, "a road's points")

        def widths(given: ArrayLike) -> int | None:
            if np.shape(given) not in ((), (len(points),)):
                raise ArgumentError("a road's width must be one number, or one for each point")
            return keep.array(np.full(len(points), given, dtype=np.float64))

        return _abi.Road(
            points=keep.array(points),
            point_count=len(points),
            closed=self.closed,
            left_widths=widths(self.left_width),
            right_widths=widths(self.right_width),
            lane_count=as_whole(self.lanes, "lanes"),
            oncoming_count=as_whole(self.oncoming_lanes, "oncoming_lanes"),
            speed_limit=self.speed_limit,
        )


@dataclass(frozen=True, eq=False)
class Lanelet:
    """A stretch of one lane, between bounds that run in driving order, pair by pair.

    Other lanelets and lights are named by their index in the map.
    """

    left: ArrayLike
    right: ArrayLike
    _: KW_ONLY
    successors: Sequence[int] = ()
    left_neighbor: int | None = None
    right_neighbor: int | None = None
    left_is_oncoming: bool = False
    right_is_oncoming: bool = False
    speed_limit: float = 0
    lights: Sequence[int] = ()
    stop_line: ArrayLike | None = None
    for_cars: bool = True

    def _to_c(self, keep: Keeper, index: int) -> Any:
        left, right = as_points(self.left, "a bound"), as_points(self.right, "a bound")
        if len(left) != len(right):
            raise ArgumentError(f"lanelet {index} has {len(left)} and {len(right)} bound points")
        lanelet = _abi.Lanelet(
            id=index,
            left=keep.array(left),
            right=keep.array(right),
            point_count=len(left),
            successors=keep.indices(self.successors, "a successor"),
            successor_count=len(self.successors),
            left_neighbor=_neighbor(self.left_neighbor, self.left_is_oncoming),
            right_neighbor=_neighbor(self.right_neighbor, self.right_is_oncoming),
            speed_limit=self.speed_limit,
            lights=keep.indices(self.lights, "a light"),
            light_count=len(self.lights),
            has_stop_line=self.stop_line is not None,
            not_for_cars=not self.for_cars,
        )
        if self.stop_line is not None:
            ends = as_tuple(np.ravel(self.stop_line), "a stop line", "two points", 4)
            lanelet.stop_line = _abi.Segment(_abi.Point(*ends[:2]), _abi.Point(*ends[2:]))
        return lanelet


def _neighbor(index: int | None, oncoming: bool) -> Any:
    if index is None:
        return _abi.Neighbor()
    return _abi.Neighbor(2 if oncoming else 1, as_whole(index, "a neighbour"))


@dataclass(frozen=True, eq=False)
class Light:
    """A traffic light that repeats its phases, each (colour, seconds). No `turns` means all."""

    phases: Sequence[tuple[Color, float]]
    _: KW_ONLY
    offset: float = 0
    turns: Sequence[Turn] = ()
    position: ArrayLike = (0, 0)

    def _to_c(self, keep: Keeper) -> Any:
        phases = [_abi.LightPhase(_index_of(color, Color), time) for color, time in self.phases]
        return _abi.Light(
            phases=keep.structs(*phases),
            phase_count=len(phases),
            turns=sum({1 << _index_of(turn, Turn) for turn in self.turns}),
            offset=self.offset,
            position=_point(self.position, "a light's position"),
        )


@dataclass(frozen=True, eq=False)
class Grid:
    """An occupancy grid: `cells[row, column]` is 0 for free, 1 for occupied and 2 for unknown.

    `origin` is the outer corner of `cells[0, 0]`. Columns count up along `yaw`, rows to its left.
    """

    cells: ArrayLike
    resolution: float
    _: KW_ONLY
    origin: ArrayLike = (0, 0)
    yaw: float = 0
    unknown_is_free: bool = False

    def _to_c(self, keep: Keeper) -> Any:
        cells = np.asarray(self.cells)
        if (
            cells.ndim != 2
            or cells.size == 0
            or not ((cells == 0) | (cells == 1) | (cells == 2)).all()
        ):
            raise ArgumentError("a grid's cells must be a 2-D array of 0, 1 and 2")
        return _abi.Grid(
            cells=keep.array(np.ascontiguousarray(cells, dtype=np.uint8)),
            rows=as_whole(cells.shape[0], "rows"),
            columns=as_whole(cells.shape[1], "columns"),
            resolution=self.resolution,
            origin=_point(self.origin, "a grid's origin"),
            yaw=self.yaw,
            unknown_is_free=self.unknown_is_free,
        )


class Map(Sealed):
    """It copies what it is given and never changes, so pilots and threads can share one.

    The lanes of `road` follow `lanelets` in the numbering, from the right. `walls` has rows of
    x1, y1, x2, y2. With nothing given, the map is open ground.
    """

    def __init__(
        self,
        *,
        road: Road | None = None,
        lanelets: Sequence[Lanelet] = (),
        lights: Sequence[Light] = (),
        walls: ArrayLike = (),
        grid: Grid | None = None,
    ) -> None:
        keep = Keeper()
        segments = as_rows(walls, "walls", ("x1", "y1", "x2", "y2"), 4)
        definition = _abi.MapDef(
            lanelets=keep.structs(*(lane._to_c(keep, i) for i, lane in enumerate(lanelets))),
            lanelet_count=len(lanelets),
            lights=keep.structs(*(light._to_c(keep) for light in lights)),
            light_count=len(lights),
            walls=keep.array(segments),
            wall_count=len(segments),
            road=road._to_c(keep) if road else _abi.Road(),
            grid=grid._to_c(keep) if grid else _abi.Grid(),
        )
        self._handle = Handle(lib.hp_map_create, lib.hp_map_destroy, ctypes.byref(definition))


@dataclass(frozen=True, eq=False, kw_only=True)
class Goal:
    """Reached when the centre of the body is in any of its places, within all of its intervals.

    The places are the `circle` (x, y, radius), the `polygon` and the `lanelets`. With none,
    anywhere will do.
    """

    circle: ArrayLike | None = None
    polygon: ArrayLike | None = None
    lanelets: Sequence[int] = ()
    time: Interval | None = None
    speed: Interval | None = None
    yaw: Interval | None = None

    def _to_c(self, keep: Keeper) -> Any:
        shapes = []
        if self.circle is not None:
            x, y, radius = as_tuple(self.circle, "a goal's circle", "(x, y, radius)", 3)
            shapes.append(_abi.Shape(center=_abi.Point(x, y), radius=radius))
        if self.polygon is not None:
            corners = as_points(self.polygon, "a goal's polygon")
            shapes.append(_abi.Shape(points=keep.array(corners), count=len(corners)))
        return _abi.Goal(
            shapes=keep.structs(*shapes),
            shape_count=len(shapes),
            lanelets=keep.indices(self.lanelets, "a goal's lanelet"),
            lanelet_count=len(self.lanelets),
            time=_range(self.time),
            speed=_range(self.speed),
            yaw=_range(self.yaw),
        )


def _range(interval: Interval | None) -> Any:
    if interval is None:
        return _abi.Range()
    return _abi.Range(True, *as_tuple(interval, "a goal's interval", "(min, max)", 2))
