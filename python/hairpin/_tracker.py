"""A tracker on its own, for a caller with its own planner."""

import ctypes
import threading

import numpy as np
from numpy.typing import ArrayLike

from . import _abi
from ._arrays import Floats, Keeper, as_rows
from ._catalog import Settings, VehicleLike, as_vehicle, settings_struct
from ._errors import ArgumentError
from ._library import Handle, StrPath, encode, lib
from ._pilot import WAYPOINT_FIELDS, check_state, policy_fields
from ._struct import Sealed
from ._values import Command, State, TrackerStatus

_POINTS_BEHIND = 16


class Tracker(Sealed):
    """Any of `hairpin.trackers()`: a state and a trajectory go in, and a command comes out."""

    def __init__(
        self,
        name: str | None = None,
        *,
        vehicle: VehicleLike | None = None,
        settings: Settings | None = None,
        policy: StrPath | None = None,
    ) -> None:
        keep = Keeper()
        self._vehicle = as_vehicle(vehicle)
        definition = _abi.TrackerDef(
            name=encode(name),
            vehicle=keep.structs(self._vehicle),
            settings=keep.structs(settings_struct(settings)),
            **policy_fields(policy),
        )
        self._handle = Handle(
            lib.hp_tracker_create, lib.hp_tracker_destroy, ctypes.byref(definition)
        )
        self._lock = threading.Lock()  # the GIL does not guard the calls
        self._trajectory = _abi.Trajectory()
        self._points = np.frombuffer(self._trajectory.points).reshape(-1, len(WAYPOINT_FIELDS))

    def step(self, state: State, trajectory: ArrayLike) -> Command:
        """Call once every `pilot.control_period`.

        `trajectory` has rows of time, x, y, yaw, speed[, accel[, curvature[, center_curvature]]].
        Those left out are derived. Of a long one, it reads the 128 points around the present.
        """
        check_state(state)
        rows = as_rows(trajectory, "the trajectory", WAYPOINT_FIELDS, 5)
        first = 0
        if len(rows) > len(self._points):
            first = max(int(np.searchsorted(rows[:, 0], state.time)) - _POINTS_BEHIND, 0)
        rows = rows[first : first + len(self._points)]
        if not len(rows) or not np.isfinite(rows).all() or (np.diff(rows[:, 0]) <= 0).any():
            raise ArgumentError("the trajectory must have finite points, in order of time")
        with self._lock:
            self._fill(rows)
            command: Command = lib.hp_tracker_step(
                self._handle, state, ctypes.byref(self._trajectory)
            )
        return command

    @property
    def status(self) -> TrackerStatus:
        """A copy of the status after the last step."""
        with self._lock:
            return TrackerStatus.from_buffer_copy(lib.hp_tracker_get_status(self._handle).contents)

    def _fill(self, rows: Floats) -> None:
        count, columns = rows.shape
        self._trajectory.count = count
        points = self._points[:count]
        points[:, :columns], points[:, columns:] = rows, 0
        time, _, _, yaw, speed, accel, curvature, _ = points.T
        if columns < 6 and count > 1:
            accel[:] = np.gradient(speed, time)
        if columns < 7 and count > 1:
            yaw[:] = np.unwrap(yaw)
            np.divide(np.gradient(yaw, time), speed, out=curvature, where=abs(speed) > 1e-3)
        if columns < 8:
            lib.hp_trajectory_derive(ctypes.byref(self._trajectory), ctypes.byref(self._vehicle))
