"""A batch of trips, from the command's options to its files."""

import argparse
import csv
import ctypes
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import libsumo
from tqdm import tqdm

from .._catalog import Vehicle
from .._errors import ArgumentError
from .._library import call, lib
from .._options import RunOptions, options_struct
from .._sim import Run, Scenario
from . import _bridge
from ._cache import Cache
from ._forks import in_forks
from ._link import LONGEST_INSERTION, Link
from ._measures import Measures, hard_brakings, measure, table, write_trips
from ._town import LONGEST_TRIP, WARM_UP, Roads, Town, Trip, trip_name

LONGEST_STALL = 150  # without progress, apart from lawful waiting, before a trip is given up, s

Result = tuple[Measures, _bridge.Row]


class Batch:
    def __init__(self, given: argparse.Namespace) -> None:
        self._given = given
        limits = {
            "max_duration": LONGEST_TRIP,
            "stall_time": LONGEST_STALL,
            "standstill_time": LONGEST_STALL,
        }
        self._options = RunOptions(
            planner=given.planner,
            tracker=given.tracker,
            vehicle=given.vehicle,
            plant=given.plant,
            config=given.config,
            settings={f"sim.{name}": value for name, value in limits.items()} | dict(given.set),
        )
        with options_struct(self._options, given.seed) as struct:
            call(lib.hp_run_options_check, ctypes.byref(struct))
        self._vehicle = Vehicle(given.vehicle)
        self._network = Scenario(given.net)
        self._names = _bridge.names_in(self._network)
        self._town = Town(given.net, given.routes, given.begin, given.seed)
        self._town.start([])
        self._roads = Roads()
        self._trips = self._choose_trips()
        libsumo.close()
        size = self._vehicle.length, self._vehicle.width
        choices = given.begin, given.seed, given.rate, size
        self._cache = Cache(given.cache, [given.net, *given.routes], *choices)

    def _choose_trips(self) -> list[Trip]:
        given = self._given
        trips = [Trip(trip_name(index), *ends) for index, ends in enumerate(given.trip)]
        for edge in (edge for trip in trips for edge in trip[1:]):
            if edge not in self._roads.lengths:
                raise ArgumentError(f"{given.net} has no edge for cars called {edge!r}")
        trips = trips or self._roads.random_trips(given.trips, given.seed)
        if any(number > len(trips) for number in given.only):
            raise ArgumentError(f"--only takes numbers from 1 to {len(trips)}")
        return [trips[number - 1] for number in sorted({*given.only})] or trips

    def _warm_up(self) -> None:
        if self._town.routes:
            self._town.start(self._town.routes)
        else:
            rate = self._cache.values.get("rate", self._given.rate)
            if rate is None:
                print("Finding the densest traffic that flows...", file=sys.stderr)
                rate = self._cache.values["rate"] = self._town.densest_rate(self._roads)
                self._cache.save()
            print(f"Traffic: --rate {rate:g}", file=sys.stderr)
            duration = WARM_UP + LONGEST_INSERTION + LONGEST_TRIP
            self._town.start_with_random_traffic(self._roads, rate, duration)
        libsumo.simulationStep(self._town.begin + WARM_UP)

    def _drive(self, trip: Trip, sumo_drives: bool) -> Run:
        link = Link(trip, self._roads, self._vehicle, self._names, sumo_drives)
        return _bridge.drive(
            self._network,
            trip.name,
            link.start,
            link.goal_lanelets,
            link.step,
            sumo_drives=sumo_drives,
            options=self._options,
            seed=self._given.seed,
        )

    def _baseline(self, trip: Trip) -> Measures:
        return measure(self._drive(trip, sumo_drives=True))

    def _drive_and_write(self, trip: Trip) -> Result:
        given = self._given
        run = self._drive(trip, given.driver == "sumo")
        report = given.reports == "all" or (given.reports == "failed" and run.outcome != "goal")
        files = _bridge.WRITE_SUMMARY | _bridge.WRITE_TRAJECTORY
        files |= _bridge.WRITE_TRAFFIC * given.traffic | _bridge.WRITE_REPORT * report
        _bridge.write_run(run, given.out / trip.name, files)
        _write_events(run, given.out / trip.name / "events.csv")
        return measure(run), _bridge.Row(
            _label(trip), trip.name, _bridge.summary_of(run), "", report
        )

    def _each(self, work: Any, trips: list[Trip], label: str) -> Iterator[tuple[Trip, Any]]:
        tqdm.monitor_interval = 0  # its thread would not survive a fork
        done = in_forks(work, trips, self._given.jobs)
        yield from tqdm(done, label, len(trips), unit="trip", disable=None if trips else True)

    def _add_baselines(self) -> None:
        missing = [trip for trip in self._trips if _label(trip) not in self._cache.values]
        for trip, result in self._each(self._baseline, missing, "SUMO's driver"):
            failed = isinstance(result, Exception)
            self._cache.values[_label(trip)] = {"outcome": "error"} if failed else result
        self._cache.save()

    def run(self) -> int:
        """Gives the exit status."""
        out: Path = self._given.out
        out.mkdir(parents=True, exist_ok=True)
        self._warm_up()
        if self._given.driver == "hairpin":
            self._add_baselines()
        results: dict[Trip, Result] = {}
        for trip, result in self._each(self._drive_and_write, self._trips, self._given.driver):
            if isinstance(result, Exception):
                row = _bridge.Row(_label(trip), trip.name, None, str(result), False)
                result = {"outcome": "error", "reason": str(result)}, row
            if result[0]["outcome"] != "goal":
                tqdm.write(
                    "{}: {outcome}: {reason}".format(trip.name, **result[0]), file=sys.stderr
                )
            results[trip] = result
        libsumo.close()
        rows = [self._row(trip, results[trip][0]) for trip in self._trips]
        _bridge.write_batch(out, [results[trip][1] for trip in self._trips])
        write_trips(out / "trips.csv", rows)
        print(table(rows))
        print(
            f"Results are in {out}: results.csv, trips.csv, index.html and a folder for each trip"
        )
        return max({"goal": 0, "error": 2}.get(row["outcome"], 1) for row in rows)

    def _row(self, trip: Trip, measures: Measures) -> Measures:
        baseline = measures if self._given.driver == "sumo" else self._cache.values[_label(trip)]
        return {
            "trip": trip.name,
            "from_edge": trip.from_edge,
            "to_edge": trip.to_edge,
            "sumo_outcome": baseline["outcome"],
            "sumo_duration_s": baseline.get("duration_s"),
            **measures,
        }


def _label(trip: Trip) -> str:
    return f"{trip.from_edge},{trip.to_edge}"


def _write_events(run: Run, path: Path) -> None:
    events = [*run.events, *((time, "hard braking", "") for time in hard_brakings(run))]
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(("t", "kind", "reason"))
        for time, *rest in sorted(events, key=lambda event: event[0]):
            writer.writerow((f"{time:.2f}", *rest))
