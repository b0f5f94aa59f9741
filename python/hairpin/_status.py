"""How a pilot is doing. The names of its sources and faults come from C."""

from ctypes import c_char, c_int

from ._library import lib, listed
from ._struct import Value, value

SOURCES = listed(lib.hp_plan_source_name)
FAULTS = listed(lib.hp_fault_name)


def faults() -> list[str]:
    """The values of `PilotStatus.fault`, in the order of the column `fault` of `Run.cycles`."""
    return list(FAULTS)


@value("hp_pilot_status", reserved=6, _source=c_int, _fault=c_int, _reason=c_char * 160)
class PilotStatus(Value):
    """hairpin/pilot.h explains each field."""

    __slots__ = ()
    cycles: int
    fallback_cycles: int
    progress: float
    line_offset: float
    lateral_error: float
    dropped: int
    disengaged: bool
    overridden: bool
    searching: bool

    @property
    def source(self) -> str:
        """What the present command follows: planner, last_plan or emergency."""
        return SOURCES[int(self._source)]

    @property
    def fault(self) -> str:
        """Why the source is not the planner: one of `hairpin.faults()`."""
        return FAULTS[int(self._fault)]

    @property
    def reason(self) -> str:
        """The fault, or why the vehicle is stopping, in words. It may be empty."""
        return str(self._reason, errors="replace")
