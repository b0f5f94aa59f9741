"""Scenarios, driven in closed loop."""

import ctypes
import html
import itertools
import json
import os
import re
import tempfile
import threading
import warnings
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import ArrayLike
from typing_extensions import Unpack

from . import _abi
from ._arrays import Records, as_tuple, as_whole, copy_records
from ._commonroad import CommonRoadInput, write_commonroad
from ._described import as_yaml
from ._errors import ArgumentError, InputError, OutputError
from ._library import Handle, StrPath, call, encode, lib, listed
from ._options import RunOptions, options_struct
from ._struct import Sealed
from ._world import Map

Input = StrPath | CommonRoadInput

Description = Mapping[str, Any] | Map

_WRITE_ALL = 0xFFFF


class Scenario(Sealed):
    """An input of `hairpin drive`, read once. Any number of runs and threads can share it.

    It takes a path, or a commonroad-io scenario, alone or paired with its planning problems as
    `CommonRoadFileReader.open` gives it. `problem` is the id of a planning problem, and `ego` that
    of a recorded vehicle to take the place of. `origin` is the (latitude, longitude) of a Lanelet2
    map that has only degrees.

    It also takes a dict with the keys of a scenario file, whose "map" may be a `Map`; or a `Map`
    alone, for which `drive` then needs a start.
    """

    def __init__(
        self,
        source: Input | Description,
        *,
        problem: int | None = None,
        ego: int | None = None,
        origin: ArrayLike | None = None,
    ) -> None:
        options = _abi.LoadOptions(
            has_problem=problem is not None,
            problem=as_whole(problem or 0, "problem", 63),
            has_ego=ego is not None,
            ego=as_whole(ego or 0, "ego", 63),
            has_origin=origin is not None,
        )
        if origin is not None:
            degrees = as_tuple(origin, "the origin", "(latitude, longitude)", 2)
            options.origin_latitude, options.origin_longitude = degrees
        if isinstance(source, str | os.PathLike):
            self._load(source, options)
        elif isinstance(source, Mapping | Map):
            self._build({"map": source} if isinstance(source, Map) else dict(source), options)
        else:
            with tempfile.TemporaryDirectory() as folder:
                self._load(write_commonroad(source, Path(folder)), options)

    def _build(self, description: dict[str, Any], options: Any) -> None:
        self._map = description.pop("map") if isinstance(description.get("map"), Map) else None
        if self._map and description.get("road") is not None:
            raise ArgumentError("a scenario has either a Map or a 'road'")
        has_start = any(description.get(key) is not None for key in ("ego", "path"))
        if self._map and not has_start:
            description["ego"] = {"x": 0, "y": 0}  # the run's start replaces it
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "scenario.yaml")
            path.write_text(as_yaml(description), encoding="utf-8")
            try:
                self._load(path, options)
            except InputError as error:  # the file and its lines are no help to the caller
                raise InputError(
                    re.sub(rf"{re.escape(str(path))}[:\d]* ", "", str(error))
                ) from None
        call(lib.hp_py_finish_scenario, self._handle, self._map and self._map._handle, has_start)

    def _load(self, path: StrPath, options: Any) -> None:
        self._handle = Handle(
            lib.hp_scenario_load, lib.hp_scenario_destroy, encode(path), ctypes.byref(options)
        )

    @cached_property
    def map(self) -> Map:
        """Its roads, walls and grid, for a `Pilot` or a `Router`."""
        made = Map.__new__(Map)
        definition = lib.hp_scenario_map(self._handle)
        made._handle = Handle(lib.hp_map_create, lib.hp_map_destroy, definition)
        return made

    @property
    def warnings(self) -> list[str]:
        """What the reader passed over."""
        return listed(lib.hp_scenario_warning, self._handle)


class Event(NamedTuple):
    """`kind` is "lane change", "fallback", "collision" or another short phrase."""

    time: float
    kind: str
    reason: str


class Run(Sealed):
    """What `drive` returns. In a notebook it shows as its report. It can be pickled."""

    def __init__(self, scenario: Scenario, handle: Handle) -> None:
        self._scenario = scenario
        self._handle = handle

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The fields of summary.json."""
        return dict(json.loads(lib.hp_run_summary_json(self._handle)))

    @property
    def outcome(self) -> str:
        """goal, collision, off_road, timeout, no_route or invalid_start."""
        return str(self.summary["outcome"])

    @cached_property
    def trajectory(self) -> Records:
        """The columns of trajectory.csv, as a structured array."""
        return self._table(lib.hp_run_trajectory)

    @cached_property
    def traffic(self) -> Records:
        """The columns of traffic.csv."""
        return self._table(lib.hp_run_traffic)

    @cached_property
    def cycles(self) -> Records:
        """A row for each planning cycle: t, plan_ms, source and fault."""
        return self._table(lib.hp_run_cycles)

    @cached_property
    def events(self) -> list[Event]:
        """In order of time. The last is the outcome."""
        pointers = (lib.hp_run_event(self._handle, index) for index in itertools.count())
        events = (pointer.contents for pointer in itertools.takewhile(bool, pointers))
        return [Event(e.time, e.kind.decode(), e.reason.decode(errors="replace")) for e in events]

    def write(self, folder: StrPath) -> None:
        """Writes what `hairpin drive --out` does."""
        call(lib.hp_run_write, self._handle, encode(folder), _WRITE_ALL)

    def report(self) -> str:
        """The text of report.html."""
        return self._page(still=False)

    def svg(self) -> str:
        """A still picture of the run."""
        return self._page(still=True)

    def _page(self, still: bool) -> str:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "page")
            call(lib.hp_py_write_page, self._handle, encode(path), still)
            return path.read_text(encoding="utf-8", errors="replace")

    def _table(self, function: Any) -> Records:
        table = function(self._handle)
        names = [name.decode() for name in table.names[: table.columns]]
        return copy_records(table.values, table.rows, names)

    def _files(self) -> dict[str, bytes]:
        with tempfile.TemporaryDirectory() as folder:
            self.write(folder)
            return {path.name: path.read_bytes() for path in Path(folder).iterdir()}

    def __reduce__(self) -> tuple[Any, ...]:
        names = ("summary", "trajectory", "traffic", "cycles", "events")
        return _StoredRun, (
            {name: getattr(self, name) for name in names},
            self._files(),
            self.svg(),
        )

    def _repr_html_(self) -> str:
        # A frame keeps the report's styles and keys apart from the notebook's.
        return (
            f'<iframe title="Hairpin report" style="width:100%;height:760px;border:0" '
            f'srcdoc="{html.escape(self.report())}"></iframe>'
        )

    def __repr__(self) -> str:
        return "<Run {scenario}: {outcome} after {duration_s:.1f} s ({reason})>".format_map(
            self.summary
        )


class _StoredRun(Run):
    """A run that has been unpickled. It has its results and its files, and nothing in C."""

    def __init__(self, results: dict[str, Any], files: dict[str, bytes], svg: str) -> None:
        self.__dict__.update(results)
        self._stored_files = files
        self._svg = svg

    def write(self, folder: StrPath) -> None:
        try:
            Path(folder).mkdir(parents=True, exist_ok=True)
            for name, content in self._stored_files.items():
                Path(folder, f".{name}.part").write_bytes(content)
            for name in self._stored_files:
                Path(folder, f".{name}.part").replace(Path(folder, name))
        except OSError as error:
            raise OutputError(f"{error.filename}: {error.strerror}") from None

    def _page(self, still: bool) -> str:
        return self._svg if still else self._stored_files["report.html"].decode(errors="replace")

    def _files(self) -> dict[str, bytes]:
        return self._stored_files


def simulate(scenario: Scenario, options: Any, cancel: ctypes.c_bool) -> Run:
    """Drives to the end, or until another thread sets `cancel`."""
    options.proceed = ctypes.cast(lib.hp_py_proceed, ctypes.c_void_p)
    options.user = ctypes.addressof(cancel)
    handle = Handle(lib.hp_run_create, lib.hp_run_destroy, scenario._handle, ctypes.byref(options))
    return Run(scenario, handle)


def _simulate_until_interrupted(scenario: Scenario, options: Any) -> Run:
    cancel = ctypes.c_bool(False)
    if threading.current_thread() is not threading.main_thread():
        return simulate(scenario, options, cancel)
    # Python handles Ctrl-C only on the main thread, and only outside C.
    with ThreadPoolExecutor(1) as pool:
        try:
            return pool.submit(simulate, scenario, options, cancel).result()
        finally:
            cancel.value = True


def load_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """Those of a run's options that Scenario takes."""
    names = ("problem", "ego", "origin")
    return {name: options[name] for name in names if options.get(name) is not None}


def as_scenario(
    source: Input | Description | Scenario, options: Mapping[str, Any] | None = None
) -> Scenario:
    choices = load_options(options or {})
    if isinstance(source, Scenario):
        for name in choices:
            raise ArgumentError(f"a Scenario has its {name} already; give `{name}` to Scenario()")
        return source
    scenario = Scenario(source, **choices)
    for warning in scenario.warnings:
        warnings.warn(warning, stacklevel=3)
    return scenario


def drive(
    input: Input | Description | Scenario,
    *,
    seed: int | None = None,
    out: StrPath | None = None,
    log: StrPath | None = None,
    **options: Unpack[RunOptions],
) -> Run:
    """Drives one scenario to its end, as `hairpin drive` does.

    Missing the goal is an outcome, and raises nothing. `out` is a folder for the run's files, and
    `log` a file for the pilot's log. If the input is such a log, it is replayed.
    """
    with options_struct(options, seed) as struct:
        struct.log = encode(log)
        run = _simulate_until_interrupted(as_scenario(input, options), struct)
    if out is not None:
        run.write(out)
    return run
