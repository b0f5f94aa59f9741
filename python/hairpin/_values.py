"""Small values that pass to and from C with no conversion. The C headers explain each field."""

from ._struct import Value, value


@value("hp_state", reserved=3)
class State(Value):
    """What the vehicle measures, at the centre of its body. Units are SI and radians."""

    __slots__ = ()
    time: float = 0
    x: float = 0
    y: float = 0
    yaw: float = 0
    speed: float = 0
    lateral_speed: float = 0
    yaw_rate: float = 0
    steer: float = 0
    accel: float = 0


@value("hp_command", reserved=2)
class Command(Value):
    """The road-wheel angle to reach, the rate of change of the signed speed, and the gear."""

    __slots__ = ()
    steer: float = 0
    accel: float = 0
    reverse: bool = False


def __getattr__(name: str) -> type:
    """Pickles of release 0.1.0 look for PilotStatus here."""
    if name != "PilotStatus":
        raise AttributeError(name)
    from ._status import PilotStatus

    return PilotStatus


@value("hp_tracker_status", reserved=8)
class TrackerStatus(Value):
    """A tracker's errors at its last step."""

    __slots__ = ()
    lateral_error: float
    along_error: float
    yaw_error: float
    speed_error: float
    blind_steps: int
    solver_failures: int
