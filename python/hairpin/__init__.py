"""Motion planning and tracking control for ground vehicles.

`drive` runs a scenario in closed loop, and `sweep` runs many. `Pilot` and `Tracker` drive a
vehicle of the caller's, step by step. Units are SI and radians.
"""

from ._catalog import Setting, Vehicle, planners, settings, trackers, vehicles
from ._errors import (
    ArgumentError,
    Error,
    InputError,
    InvalidStartError,
    NoRouteError,
    OutputError,
)
from ._job import VERSION
from ._lanes import Junction, Lanelet, Light, RoadUser
from ._obstacles import Obstacle, ObstacleType
from ._options import RunOptions
from ._pilot import Pilot
from ._route import Router, route, searches
from ._sim import Event, Run, Scenario, drive
from ._status import PilotStatus, faults
from ._sweep import sweep
from ._table import Table
from ._tracker import Tracker
from ._values import Command, State, TrackerStatus
from ._world import Goal, Grid, Map, Road

__version__: str = VERSION

__all__ = [
    "ArgumentError", "Command", "Error", "Event", "Goal", "Grid", "InputError", "InvalidStartError",
    "Junction", "Lanelet", "Light", "Map", "NoRouteError", "Obstacle", "ObstacleType",
    "OutputError", "Pilot", "PilotStatus", "Road", "RoadUser", "Router", "Run", "RunOptions",
    "Scenario", "Setting", "State", "Table", "Tracker", "TrackerStatus", "Vehicle", "drive",
    "faults", "planners", "route", "searches", "settings", "sweep", "trackers", "vehicles",
]  # fmt: skip
