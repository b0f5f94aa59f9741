"""The C side of a co-simulation: src/sim/cosim.h and python/cosim_glue.c."""

import ctypes
from collections.abc import Callable, Sequence
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any, NamedTuple

from .. import _abi
from .._lanes import items_at
from .._library import Handle, call, encode, lib
from .._options import RunOptions, options_struct
from .._sim import Run, Scenario, simulate
from .._values import State

PERIOD = 0.1  # SUMO's step, s
SIGHT = 100.0  # within which the pilot sees road users and lights, m
BODY_COLUMNS = 10  # of hp_cosim_body

WRITE_SUMMARY, WRITE_TRAJECTORY, WRITE_TRAFFIC, WRITE_REPORT = 1, 2, 4, 16


class Exchange(ctypes.Structure):
    """hp_cosim_exchange."""

    _fields_ = (
        ("ego", State),
        ("route", c_int * 32),
        ("route_count", c_int),
        ("front_lane", c_int),
        ("bodies", c_void_p),
        ("body_count", c_int),
        ("colors", c_void_p),
        ("ego_is_gone", c_bool),
    )


_Step = ctypes.CFUNCTYPE(c_bool, POINTER(Exchange))


class Definition(ctypes.Structure):
    """hp_cosim_def."""

    _fields_ = (
        ("period", c_double),
        ("sight", c_double),
        ("outside_driver", c_char_p),
        ("step", _Step),
    )


class _Row(ctypes.Structure):
    _fields_ = (
        *((name, c_char_p) for name in ("input", "folder", "summary", "message")),
        ("has_report", c_bool),
    )


class Row(NamedTuple):
    """A row of results.csv. `summary` is from `summary_of`, or None with the error's `message`."""

    input: str
    folder: str
    summary: bytes | None
    message: str
    has_report: bool


lib.hp_py_trip_create.argtypes = [c_void_p, c_char_p, *[c_void_p] * 5]
lib.hp_py_trip_destroy.argtypes = [c_void_p]
lib.hp_py_trip_destroy.restype = None
lib.hp_py_run_summary.argtypes = [c_void_p, c_void_p]
lib.hp_py_run_summary.restype = c_void_p
lib.hp_py_write_batch.argtypes = [c_char_p, c_void_p, c_int, c_void_p]


def names_in(network: Scenario) -> tuple[list[str], list[str]]:
    """SUMO's names of the map's lanelets, and of its lights, by index."""
    definition = _abi.MapDef.from_address(lib.hp_scenario_map(network._handle))

    def names(struct: Any, address: int | None, count: int) -> list[str]:
        items = items_at(struct, address, count)
        return [(item.name or b"").decode(errors="replace") for item in items]

    return (
        names(_abi.Lanelet, definition.lanelets, definition.lanelet_count),
        names(_abi.Light, definition.lights, definition.light_count),
    )


def drive(
    network: Scenario,
    name: str,
    start: State,
    goal_lanelets: Sequence[int],
    step: Callable[[Exchange], None],
    *,
    sumo_drives: bool,
    options: RunOptions,
    seed: int,
) -> Run:
    """Drives one trip. `step` fills each frame, and whatever it raises is raised here."""
    raised: list[BaseException] = []

    def guarded(exchange: Any) -> bool:
        try:
            step(exchange.contents)
        except BaseException as error:  # noqa: BLE001 - ctypes would only print it
            raised.append(error)
        return not raised

    definition = Definition(PERIOD, SIGHT, b"sumo" if sumo_drives else None, _Step(guarded))
    lanelets = (c_int * len(goal_lanelets))(*goal_lanelets)
    goal = _abi.Goal(lanelets=ctypes.addressof(lanelets), lanelet_count=len(lanelets))
    trip = Scenario.__new__(Scenario)
    arguments = (network._handle, encode(name), *map(ctypes.byref, (start, goal, definition)))
    trip._handle = Handle(lib.hp_py_trip_create, lib.hp_py_trip_destroy, *arguments)
    try:
        with options_struct(options, seed) as struct:
            return simulate(trip, struct, c_bool(False))
    finally:
        if raised:
            raise raised[0]


def write_run(run: Run, folder: Path, files: int) -> None:
    call(lib.hp_run_write, run._handle, encode(folder), files)


def summary_of(run: Run) -> bytes:
    size = c_size_t()
    address = lib.hp_py_run_summary(run._handle, ctypes.byref(size))
    return ctypes.string_at(address, size.value)


def write_batch(folder: Path, rows: Sequence[Row]) -> None:
    """Writes results.csv and index.html, as `hairpin batch` does."""
    structs = (_Row * len(rows))()
    for struct, row in zip(structs, rows, strict=True):
        struct.input, struct.folder = encode(row.input), encode(row.folder)
        struct.summary, struct.message = row.summary, encode(row.message)
        struct.has_report = row.has_report
    call(lib.hp_py_write_batch, encode(folder), structs, len(rows))
