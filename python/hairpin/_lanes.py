"""Lanelets with their rules, lights and junctions. hairpin/map.h says more of each field."""

import ctypes
import enum
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi
from ._arrays import Keeper, as_points, as_tuple, as_whole
from ._errors import ArgumentError
from ._library import encode

Color = Literal["off", "green", "yellow", "red", "red_yellow"]
Turn = Literal["left", "straight", "right"]
Marking = Literal["unknown", "none", "dashed", "solid", "kerb"]
LaneKind = Literal[
    "road", "bus", "cycle", "pavement", "crossing", "shoulder", "parking", "restricted"
]
Priority = Literal["unknown", "main_road", "give_way", "stop", "all_way_stop", "right_before_left"]


class RoadUser(enum.IntFlag):
    """Who may use a lane, as in `RoadUser.BUS | RoadUser.TAXI`."""

    CAR = 1
    TRUCK = 2
    BUS = 4
    BICYCLE = 8
    PEDESTRIAN = 16
    MOTORCYCLE = 32
    TAXI = 64
    EMERGENCY = 128
    TRAM = 256


def as_point(point: ArrayLike, what: str) -> Any:
    return _abi.Point(*as_tuple(point, what, "(x, y)", 2))


def index_of(word: str, words: object) -> int:
    if word not in get_args(words):
        raise ArgumentError(f"{word!r} is not one of {', '.join(get_args(words))}")
    return get_args(words).index(word)


def items_at(kind: Any, address: int | None, count: int) -> Any:
    """A view of a C array."""
    return (kind * count).from_address(address) if address and count else ()


def _points_at(address: int | None, count: int) -> NDArray[np.float64]:
    return np.array(items_at(ctypes.c_double, address, 2 * count)).reshape(-1, 2)


def _indices_at(address: int | None, count: int) -> tuple[int, ...]:
    return tuple(items_at(ctypes.c_int, address, count))


def _turns_in(bits: int) -> tuple[Turn, ...]:
    return tuple(turn for i, turn in enumerate(get_args(Turn)) if bits >> i & 1)


def _text(name: bytes | None) -> str | None:
    return None if name is None else name.decode(errors="replace")


@dataclass(frozen=True, eq=False)
class Lanelet:
    """A stretch of one lane, between bounds that run in driving order, pair by pair.

    Other lanelets and lights are named by their index in the map. No `users` means those usual
    for the `kind`, and no `turn` takes it from the shape. `priority`, like `lights`, governs
    leaving the lanelet. `heights` has a value for each pair of points, and `center`, the line to
    drive along where that is not midway, a point.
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
    left_marking: Marking = "unknown"
    right_marking: Marking = "unknown"
    kind: LaneKind = "road"
    users: RoadUser | None = None
    turn: Turn | None = None
    priority: Priority = "unknown"
    two_way: bool = False
    no_entry: bool = False
    ends_speed_limit: bool = False
    roundabout: bool = False
    yields_to: Sequence[int] = ()
    heights: ArrayLike | None = None
    center: ArrayLike | None = None
    id: int | None = None
    name: str | None = None

    def _rules(self, keep: Keeper, point_count: int) -> Any:
        heights = np.array(() if self.heights is None else self.heights, dtype=np.float64)
        if self.heights is not None and heights.shape != (point_count,):
            raise ArgumentError("a lanelet's heights must be one for each point of a bound")
        return _abi.LaneletRules(
            left_marking=index_of(self.left_marking, Marking),
            right_marking=index_of(self.right_marking, Marking),
            kind=index_of(self.kind, LaneKind),
            users=as_whole(self.users or 0, "users"),
            turn=0 if self.turn is None else 1 << index_of(self.turn, Turn),
            priority=index_of(self.priority, Priority),
            two_way=self.two_way,
            no_entry=self.no_entry,
            ends_speed_limit=self.ends_speed_limit,
            roundabout=self.roundabout,
            yields_to=keep.indices(self.yields_to, "a lanelet to yield to"),
            yield_count=len(self.yields_to),
            heights=keep.array(heights),
        )

    def _to_c(self, keep: Keeper, index: int) -> Any:
        left, right = as_points(self.left, "a bound"), as_points(self.right, "a bound")
        if len(left) != len(right):
            raise ArgumentError(f"lanelet {index} has {len(left)} and {len(right)} bound points")
        center = as_points(() if self.center is None else self.center, "a centre line")
        if self.center is not None and len(center) != len(left):
            raise ArgumentError(f"lanelet {index} needs a centre point for each point of a bound")
        lanelet = _abi.Lanelet(
            center=keep.array(center),
            id=index if self.id is None else self.id,
            name=encode(self.name),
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
            rules=keep.structs(self._rules(keep, len(left))),
        )
        if self.stop_line is not None:
            ends = as_tuple(np.ravel(self.stop_line), "a stop line", "two points", 4)
            lanelet.stop_line = _abi.Segment(_abi.Point(*ends[:2]), _abi.Point(*ends[2:]))
        return lanelet

    @staticmethod
    def _from_c(struct: Any) -> "Lanelet":
        rules = (
            _abi.LaneletRules.from_address(struct.rules) if struct.rules else _abi.LaneletRules()
        )
        left, right = struct.left_neighbor, struct.right_neighbor
        heights = items_at(ctypes.c_double, rules.heights, struct.point_count)
        return Lanelet(
            _points_at(struct.left, struct.point_count),
            _points_at(struct.right, struct.point_count),
            successors=_indices_at(struct.successors, struct.successor_count),
            left_neighbor=left.lanelet if left.kind else None,
            right_neighbor=right.lanelet if right.kind else None,
            left_is_oncoming=left.kind == _OPPOSITE,
            right_is_oncoming=right.kind == _OPPOSITE,
            speed_limit=struct.speed_limit,
            lights=_indices_at(struct.lights, struct.light_count),
            stop_line=_points_at(ctypes.addressof(struct.stop_line), 2)
            if struct.has_stop_line
            else None,
            for_cars=not struct.not_for_cars,
            left_marking=get_args(Marking)[rules.left_marking],
            right_marking=get_args(Marking)[rules.right_marking],
            kind=get_args(LaneKind)[rules.kind],
            users=RoadUser(rules.users) or None,
            turn=next(iter(_turns_in(rules.turn)), None),
            priority=get_args(Priority)[rules.priority],
            two_way=rules.two_way,
            no_entry=rules.no_entry,
            ends_speed_limit=rules.ends_speed_limit,
            roundabout=rules.roundabout,
            yields_to=_indices_at(rules.yields_to, rules.yield_count),
            heights=np.array(heights) if heights else None,
            center=_points_at(struct.center, struct.point_count) if struct.center else None,
            id=struct.id,
            name=_text(struct.name),
        )


_SAME, _OPPOSITE = 1, 2


def _neighbor(index: int | None, oncoming: bool) -> Any:
    if index is None:
        return _abi.Neighbor()
    return _abi.Neighbor(_OPPOSITE if oncoming else _SAME, as_whole(index, "a neighbour"))


@dataclass(frozen=True, eq=False)
class Light:
    """A traffic light that repeats its phases, each (colour, seconds). No `turns` means all.

    With no phases it is off, until `Pilot.set_light` gives its colour.
    """

    phases: Sequence[tuple[Color, float]] = ()
    _: KW_ONLY
    offset: float = 0
    turns: Sequence[Turn] = ()
    position: ArrayLike = (0, 0)
    name: str | None = None

    def _to_c(self, keep: Keeper) -> Any:
        phases = [_abi.LightPhase(index_of(color, Color), time) for color, time in self.phases]
        return _abi.Light(
            phases=keep.structs(*phases),
            phase_count=len(phases),
            turns=sum({1 << index_of(turn, Turn) for turn in self.turns}),
            offset=self.offset,
            position=as_point(self.position, "a light's position"),
            name=encode(self.name),
        )

    @staticmethod
    def _from_c(struct: Any) -> "Light":
        phases = items_at(_abi.LightPhase, struct.phases, struct.phase_count)
        return Light(
            tuple((get_args(Color)[phase.color], phase.duration) for phase in phases),
            offset=struct.offset,
            turns=_turns_in(struct.turns),
            position=(struct.position.x, struct.position.y),
            name=_text(struct.name),
        )


@dataclass(frozen=True, eq=False)
class Junction:
    """The lanelets through a junction, and a polygon that is drivable but for its pavements."""

    lanelets: Sequence[int]
    _: KW_ONLY
    outline: ArrayLike = ()

    def _to_c(self, keep: Keeper, index: int) -> Any:
        outline = as_points(self.outline, "a junction's outline")
        return _abi.Junction(
            id=index,
            outline=keep.array(outline),
            outline_count=len(outline),
            lanelets=keep.indices(self.lanelets, "a junction's lanelet"),
            lanelet_count=len(self.lanelets),
        )

    @staticmethod
    def _from_c(struct: Any) -> "Junction":
        return Junction(
            _indices_at(struct.lanelets, struct.lanelet_count),
            outline=_points_at(struct.outline, struct.outline_count),
        )
