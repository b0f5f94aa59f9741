"""The pilot, step by step."""

import ctypes
import math
import threading
import warnings
from collections.abc import Sequence
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Keeper, Records, as_points, as_whole, copy_records
from ._catalog import Settings, VehicleLike, as_vehicle, settings_struct
from ._errors import ArgumentError
from ._lanes import Color
from ._library import Handle, StrPath, call, encode, lib
from ._obstacles import Futures, Hypotheses, ObstacleArray
from ._status import PilotStatus
from ._struct import Sealed
from ._values import Command, State
from ._world import Goal, Grid, Map

Prediction = Literal["lane", "constant", "recorded"]

WAYPOINT_FIELDS = [field[0] for field in _abi.Waypoint._fields_]

_NO_OBSTACLES = -1  # a count that C takes for missing data


def policy_fields(path: StrPath | None) -> dict[str, bytes | int]:
    """A file from `hairpin train`, as a definition's fields."""
    if path is None:
        return {}
    with open(path, "rb") as file:
        content = file.read()
    return {"policy": content, "policy_size": len(content)}


def _mission(
    keep: Keeper,
    goals: Sequence[Goal],
    vias: ArrayLike,
    path: ArrayLike,
    laps: int,
    speed: float | None,
    path_speeds: ArrayLike | None,
) -> Any:
    if not all(isinstance(goal, Goal) for goal in goals):
        raise TypeError("each goal must be a hairpin.Goal")
    via_points, path_points = as_points(vias, "vias"), as_points(path, "the path")
    speeds = None if path_speeds is None else np.ascontiguousarray(path_speeds, np.float64)
    if speeds is not None and speeds.shape != (len(path_points),):
        raise ArgumentError("path_speeds needs one speed for each point of the path")
    return _abi.Mission(
        goals=keep.structs(*(goal._to_c(keep) for goal in goals)),
        goal_count=len(goals),
        vias=keep.array(via_points),
        via_count=len(via_points),
        path=keep.array(path_points),
        path_count=len(path_points),
        laps=as_whole(laps, "laps"),
        cruise_speed=speed or 0,
        path_speeds=None if speeds is None else keep.array(speeds),
    )


def _address_of(map: Map | None) -> int | None:
    if map is not None and not isinstance(map, Map):
        raise TypeError(f"the map must be a hairpin.Map, not {type(map).__name__}")
    return map._handle.value if map is not None else None


def _create_with_log(definition: Any, path: StrPath) -> Handle:
    """The file is closed after the pilot has been destroyed."""
    name, log = encode(path), _abi.Log()
    destroy_pilot, close_log = lib.hp_pilot_destroy, lib.hp_py_close_log  # needed at exit too

    def destroy(pilot: Handle | None) -> None:
        destroy_pilot(pilot)
        if close_log(name, log_address, None) != 0:
            warnings.warn(f"{path}: the pilot's log could not be written whole", stacklevel=1)

    log_address = ctypes.pointer(log)
    call(lib.hp_py_open_log, name, log_address)
    definition.log = ctypes.addressof(log)
    try:
        return Handle(lib.hp_pilot_create, destroy, ctypes.byref(definition))
    except Exception:
        destroy(None)
        raise


class Pilot(Sealed):
    """Routes, and then predicts, plans, guards and tracks.

    It drives to any one of `goals`, by way of `vias`; with none, to the end of the road. `path`
    is a line to follow in place of a route, and `laps` closes it. `speed` is the cruising speed;
    without one, `path_speeds` may give one for each point of the path.

    With `on_bad_data="brake"`, obstacles that cannot be read or a state of None give the braking
    command and the fault that C gives, and raise nothing. With `two_threads`, `control` never waits
    for another thread's call. `log` is a file for all that the pilot is given, for `hairpin replay`;
    it is whole up to the last planning cycle, and to the end once the pilot has been deleted.
    """

    def __init__(
        self,
        map: Map | None = None,
        *,
        start: State,
        goals: Sequence[Goal] = (),
        vias: ArrayLike = (),
        path: ArrayLike = (),
        laps: int = 0,
        speed: float | None = None,
        path_speeds: ArrayLike | None = None,
        planner: str | None = None,
        tracker: str | None = None,
        vehicle: VehicleLike | None = None,
        prediction: Prediction = "lane",
        settings: Settings | None = None,
        seed: int = 0,
        policy: StrPath | None = None,
        on_bad_data: Literal["raise", "brake"] = "raise",
        two_threads: bool = False,
        log: StrPath | None = None,
    ) -> None:
        if on_bad_data not in ("raise", "brake"):
            raise ArgumentError(f"on_bad_data must be 'raise' or 'brake', not {on_bad_data!r}")
        keep = Keeper()
        mode = ctypes.c_int()
        call(lib.hp_py_prediction, encode(prediction), ctypes.byref(mode))
        mission = _mission(keep, goals, vias, path, laps, speed, path_speeds)
        mission.start = start
        definition = _abi.PilotDef(
            map=_address_of(map),
            vehicle=keep.structs(as_vehicle(vehicle)),
            settings=keep.structs(settings_struct(settings)),
            mission=mission,
            planner=encode(planner),
            tracker=encode(tracker),
            prediction=mode,
            seed=as_whole(seed, "the seed", 64),
            two_threads=two_threads,
            **policy_fields(policy),
        )
        self._map = map
        self._reads_futures = prediction == "recorded"
        self._raises = on_bad_data == "raise"
        self._handle = (
            Handle(lib.hp_pilot_create, lib.hp_pilot_destroy, ctypes.byref(definition))
            if log is None
            else _create_with_log(definition, log)
        )
        self._lock = threading.RLock()  # the GIL does not guard the calls
        self._control_lock = threading.RLock() if two_threads else self._lock
        self._obstacles = ObstacleArray(strict=self._raises)

    def step(
        self,
        state: State | None,
        obstacles: ArrayLike = (),
        futures: Futures | None = None,
        *,
        hypotheses: Hypotheses | None = None,
        now: float = math.nan,
    ) -> Command:
        """Call once a control period. It plans first when a planning cycle is due.

        `obstacles` has a row for each, as in `Obstacle`, measured at `state.time`. `futures` gives
        the caller's own predictions by id, as rows of time, x, y, yaw, speed[, length, width].
        `hypotheses` gives several for an id, each as (probability, rows). If `now` is later than
        the state, the pilot predicts the state forward.
        """
        with self._lock, self._control_lock:
            count = self._perceive(state, obstacles, futures, hypotheses)
            command: Command = lib.hp_pilot_step_at(
                self._handle, now, state, self._obstacles.structs, count
            )
        return command

    def plan_is_due(self, time: float) -> bool:
        """With `plan` and `control`, the parts of `step`, for a caller with its own schedule."""
        with self._lock:
            return bool(lib.hp_pilot_plan_is_due(self._handle, time))

    def plan(
        self,
        state: State | None,
        obstacles: ArrayLike = (),
        futures: Futures | None = None,
        *,
        hypotheses: Hypotheses | None = None,
        now: float = math.nan,
    ) -> None:
        """One planning cycle."""
        with self._lock:
            count = self._perceive(state, obstacles, futures, hypotheses)
            lib.hp_pilot_plan_at(self._handle, now, state, self._obstacles.structs, count)

    def control(self, state: State | None, *, now: float = math.nan) -> Command:
        """One control step along the present plan."""
        self._check(state)
        with self._control_lock:
            command: Command = lib.hp_pilot_control_at(self._handle, now, state)
        return command

    # A change that raises leaves the pilot as it was. hairpin/pilot.h says more of each.

    def set_mission(
        self,
        goals: Sequence[Goal] = (),
        vias: ArrayLike = (),
        path: ArrayLike = (),
        laps: int = 0,
        speed: float | None = None,
        path_speeds: ArrayLike | None = None,
    ) -> None:
        """Routes anew from where the vehicle is. With no `speed`, the cruising speed stays.

        With a `speed` of 0, the vehicle stops and waits, as after `set_speed(0)`.
        """
        keep = Keeper()
        mission = _mission(keep, goals, vias, path, laps, speed, path_speeds)
        with self._lock:
            call(lib.hp_pilot_set_mission, self._handle, ctypes.byref(mission))
            if speed == 0:
                self.set_speed(0)

    def set_speed(self, m_per_s: float) -> None:
        """The cruising speed. At 0 the vehicle stops, and waits for another."""
        with self._lock:
            call(lib.hp_pilot_set_speed, self._handle, m_per_s)

    def set_settings(self, settings: Settings) -> None:
        """Changes those that are named. One that sizes memory is refused."""
        with self._lock:
            present = _abi.Settings.from_buffer_copy(lib.hp_pilot_get_settings(self._handle)[0])
            changed = settings_struct(settings, present)
            call(lib.hp_pilot_set_settings, self._handle, ctypes.byref(changed))

    def set_map(self, map: Map | None) -> None:
        """Another map, such as this cycle's lane lines. The mission carries over where it can."""
        with self._lock:
            call(lib.hp_pilot_set_map, self._handle, _address_of(map))
            self._map = map

    def update_grid(self, grid: Grid | None) -> None:
        """A window, such as a rolling costmap. Where it is known, it overrules the map's grid."""
        if grid is not None and not isinstance(grid, Grid):
            raise TypeError(f"the grid must be a hairpin.Grid, not {type(grid).__name__}")
        keep = Keeper()
        with self._lock:
            address = None if grid is None else keep.structs(grid._to_c(keep))
            call(lib.hp_pilot_update_grid, self._handle, address)

    def update_points(self, xy: ArrayLike) -> None:
        """This cycle's lidar or sonar returns, in the world frame. NaN and infinity are left out."""
        points = as_points(xy, "the points")
        with self._lock:
            call(lib.hp_pilot_update_points, self._handle, points.ctypes.data, len(points))

    def set_light(self, index: int, colour: Color) -> None:
        """Overrules the cycle of the map's light with that index, until the report is stale."""
        if colour not in get_args(Color):
            raise ArgumentError(f"{colour!r} is not one of {', '.join(get_args(Color))}")
        number = get_args(Color).index(colour)
        with self._lock:
            call(lib.hp_pilot_set_light, self._handle, as_whole(index, "a light's index"), number)

    def engage(self, engaged: bool = True) -> None:
        """Disengaged, the pilot follows the measured state, and is ready to take over."""
        with self._lock:
            lib.hp_pilot_engage(self._handle, engaged)

    @property
    def status(self) -> PilotStatus:
        """A copy of the status after the last step. With two threads, it is the control side's."""
        with self._control_lock:
            address = lib.hp_pilot_get_control_status(self._handle)
            return PilotStatus.from_buffer_copy(PilotStatus.from_address(address))

    @property
    def trajectory(self) -> Records:
        """A copy of the plan: time, x, y, yaw, speed, accel, curvature and center_curvature."""
        with self._lock:
            plan = lib.hp_pilot_get_trajectory(self._handle).contents
            return copy_records(ctypes.addressof(plan.points), plan.count, WAYPOINT_FIELDS)

    @property
    def memory(self) -> int:
        """The bytes that the pilot holds, without the map."""
        with self._lock:
            return int(lib.hp_pilot_memory(self._handle))

    def _check(self, state: State | None) -> None:
        if state is not None or self._raises:
            check_state(state)

    def _perceive(
        self,
        state: State | None,
        obstacles: ArrayLike,
        futures: Futures | None,
        hypotheses: Hypotheses | None,
    ) -> int:
        self._check(state)
        if futures and not self._reads_futures:
            raise ArgumentError("only a pilot with prediction='recorded' reads futures")
        try:
            time = 0 if state is None else state.time
            return self._obstacles.fill(obstacles, time, futures, hypotheses)
        except ArgumentError:
            if self._raises:
                raise
            return _NO_OBSTACLES


def check_state(state: object) -> None:
    """ctypes would pass None on as a null pointer."""
    if not isinstance(state, State):
        raise TypeError(f"the state must be a hairpin.State, not {type(state).__name__}")
