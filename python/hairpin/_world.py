"""The world that stands still, and the goals in it. hairpin/map.h and mission.h say more."""

import ctypes
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Keeper, as_points, as_rows, as_tuple, as_whole
from ._errors import ArgumentError
from ._lanes import Junction, Lanelet, Light, Marking, as_point, index_of, items_at
from ._library import Handle, encode, lib
from ._struct import Sealed

Interval = tuple[float, float]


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
    center_marking: Marking = "unknown"
    lane_marking: Marking = "unknown"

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
            center_marking=index_of(self.center_marking, Marking),
            lane_marking=index_of(self.lane_marking, Marking),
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
            origin=as_point(self.origin, "a grid's origin"),
            yaw=self.yaw,
            unknown_is_free=self.unknown_is_free,
        )


class Map(Sealed):
    """It copies what it is given and never changes, so pilots and threads can share one.

    The lanes of `road` follow `lanelets` in the numbering, from the kerb. `walls` has rows of
    x1, y1, x2, y2. Without `junctions`, they are inferred from lanelets that cross or merge. With
    nothing given, the map is open ground.
    """

    def __init__(
        self,
        *,
        road: Road | None = None,
        lanelets: Sequence[Lanelet] = (),
        lights: Sequence[Light] = (),
        walls: ArrayLike = (),
        grid: Grid | None = None,
        junctions: Sequence[Junction] = (),
        left_hand_traffic: bool = False,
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
            junctions=keep.structs(*(one._to_c(keep, i) for i, one in enumerate(junctions))),
            junction_count=len(junctions),
            left_hand_traffic=left_hand_traffic,
        )
        self._handle = Handle(lib.hp_map_create, lib.hp_map_destroy, ctypes.byref(definition))

    @property
    def _definition(self) -> Any:
        return _abi.MapDef.from_address(lib.hp_py_map_def(self._handle))

    @cached_property
    def lanelets(self) -> tuple[Lanelet, ...]:
        """Copies of those that it was given or that a file holds, without the lanes of a road."""
        given = self._definition
        return tuple(
            map(Lanelet._from_c, items_at(_abi.Lanelet, given.lanelets, given.lanelet_count))
        )

    @cached_property
    def lights(self) -> tuple[Light, ...]:
        given = self._definition
        return tuple(map(Light._from_c, items_at(_abi.Light, given.lights, given.light_count)))

    @cached_property
    def junctions(self) -> tuple[Junction, ...]:
        """Those that it was given; none where it infers them."""
        given = self._definition
        structs = items_at(_abi.Junction, given.junctions, given.junction_count)
        return tuple(map(Junction._from_c, structs))

    @property
    def left_hand_traffic(self) -> bool:
        return bool(self._definition.left_hand_traffic)

    def find_light(self, name: str) -> int:
        """The index of the first light of that name, for `Pilot.set_light`."""
        index = int(lib.hp_map_find_light(self._handle, encode(name)))
        if index < 0:
            raise ArgumentError(f"the map has no light called {name!r}")
        return index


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
