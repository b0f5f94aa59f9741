"""Routes over an occupancy grid, without a pilot."""

import ctypes
import threading

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Keeper, Records
from ._catalog import Settings, Vehicle, VehicleLike, as_vehicle, settings_struct
from ._errors import ArgumentError
from ._library import Handle, StrPath, call, encode, lib, listed
from ._options import place
from ._sim import Scenario, as_scenario
from ._struct import Sealed
from ._world import Map

_FIELDS = [field[0] for field in _abi.RoutePoint._fields_ if field[0] != "reserved"]


def searches() -> list[str]:
    """The names of the route searches. The first is the default."""
    return listed(lib.hp_search_name)


class Router(Sealed):
    """Answers many queries on one map: over its grid, or else along its lanes.

    It plans for a vehicle, or else for a disc of `radius`, where 0 is a point. With neither, it
    takes the scenario's vehicle or the default one.
    """

    def __init__(
        self,
        map: Map | Scenario | StrPath,
        *,
        search: str | None = None,
        vehicle: VehicleLike | None = None,
        radius: float | None = None,
        settings: Settings | None = None,
    ) -> None:
        if vehicle is not None and radius is not None:
            raise ArgumentError("give either a vehicle or a radius")
        keep, own_vehicle, merged = Keeper(), Vehicle(), settings_struct(None)
        if not isinstance(map, Map):
            scenario = as_scenario(map)
            choices = ctypes.byref(own_vehicle), ctypes.byref(merged)
            call(lib.hp_py_choices, scenario._handle, *choices)
            map = scenario.map
        chosen = own_vehicle if vehicle is None else as_vehicle(vehicle)
        definition = _abi.RouterDef(
            map=map._handle.value,
            search=encode(search),
            vehicle=keep.structs(chosen) if radius is None else None,
            radius=radius or 0,
            settings=keep.structs(settings_struct(settings, merged)),
        )
        self._map = map
        self._handle = Handle(lib.hp_router_create, lib.hp_router_destroy, ctypes.byref(definition))
        self._lock = threading.Lock()  # the GIL does not guard the calls

    def find(self, start: ArrayLike, goal: ArrayLike) -> Records:
        """Each end is (x, y) or (x, y, yaw). Raises NoRouteError or InvalidStartError.

        The points have x, y, yaw, curvature, distance and direction.
        """
        first, last = place(start, "the start"), place(goal, "the goal")
        if not (first.set and last.set):
            raise ArgumentError("a route needs a start and a goal")
        query = _abi.RouteQuery(
            start=_abi.Point(first.x, first.y),
            goal=_abi.Point(last.x, last.y),
            start_yaw=first.yaw,
            goal_yaw=last.yaw,
            has_start_yaw=first.has_yaw,
            has_goal_yaw=last.has_yaw,
        )
        found = _abi.Route()
        with self._lock:
            call(lib.hp_router_find, self._handle, ctypes.byref(query), ctypes.byref(found))
            points = np.ctypeslib.as_array(found.points, (found.count,))
            return points[_FIELDS].astype([(name, np.float64) for name in _FIELDS])


def route(
    map: Map | Scenario | StrPath,
    start: ArrayLike,
    goal: ArrayLike,
    *,
    search: str | None = None,
    vehicle: VehicleLike | None = None,
    radius: float | None = None,
    settings: Settings | None = None,
) -> Records:
    """One route, as `hairpin route` finds it: a goal with a yaw makes "hybrid" the default."""
    if search is None and place(goal, "the goal").has_yaw:
        search = "hybrid"
    router = Router(map, search=search, vehicle=vehicle, radius=radius, settings=settings)
    return router.find(start, goal)
