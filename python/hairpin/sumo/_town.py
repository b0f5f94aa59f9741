"""The SUMO simulation of this process: its roads, its traffic, and the trips through it."""

import math
import random
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple
from xml.sax.saxutils import quoteattr

import libsumo

from .._errors import InputError
from ._bridge import PERIOD
from ._forks import in_fork

WARM_UP = 120.0  # of traffic before a trip, s
LONGEST_TRIP = 900.0  # s
TRIP_LENGTHS = (400.0, 1500.0)  # m
SHORTEST_END_EDGE = 20.0  # of a random trip: room to stand on its first edge and reach its last, m
LONGEST_WALK = 300.0  # as the crow flies, m

# New cars an hour for each kilometre of lane, from dense to light. The first that flows is used.
RATES = (170, 120, 85, 60, 42, 30, 21, 15, 10)
WALKERS_A_CAR = 1.0
# Traffic flows if, in a trial, no car stands for long and the number of cars levels off.
TRIAL_TIME = 600  # s
LONGEST_WAIT = 120.0  # s
MOST_GROWTH = 1.2  # from the trial's middle third to its last


class Trip(NamedTuple):
    name: str
    from_edge: str
    to_edge: str


@dataclass(frozen=True)
class Town:
    net: Path
    routes: list[Path]
    begin: float
    seed: int

    def start(self, routes: list[Path]) -> None:
        # fmt: off
        options = [
            "--net-file", self.net, "--begin", self.begin, "--seed", self.seed % 2**31,
            "--step-length", PERIOD, "--lanechange.duration", 3, "--collision.action", "none",
            "--route-steps", 0,  # forks would share the place in a file that is still being read
            "--ignore-route-errors", "--no-step-log", "--no-warnings", "--duration-log.disable",
            "--xml-validation", "never",
        ]
        # fmt: on
        if routes:
            options += ["--route-files", ",".join(map(str, routes))]
        try:
            libsumo.start(["sumo", *map(str, options)])
        except (libsumo.TraCIException, libsumo.FatalTraCIError) as error:
            raise InputError(f"SUMO cannot start: {error}") from None
        for controller in libsumo.trafficlight.getIDList():
            _cycle_if_switched_by_hand(controller)

    def start_with_random_traffic(self, roads: "Roads", rate: float, duration: float) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "traffic.rou.xml")
            path.write_text(roads.demand(rate, self.begin, duration, self.seed), encoding="utf-8")
            self.start([path])

    def flows(self, roads: "Roads", rate: float) -> bool:
        self.start_with_random_traffic(roads, rate, TRIAL_TIME)
        counts = []
        for elapsed in range(10, TRIAL_TIME + 1, 10):
            libsumo.simulationStep(self.begin + elapsed)
            cars = libsumo.vehicle.getIDList()
            if any(libsumo.vehicle.getWaitingTime(car) > LONGEST_WAIT for car in cars):
                return False
            counts.append(len(cars) + len(libsumo.simulation.getPendingVehicles()))
        third = len(counts) // 3
        by_chance = 2  # cars
        return fmean(counts[-third:]) <= MOST_GROWTH * fmean(counts[third:-third]) + by_chance

    def densest_rate(self, roads: "Roads") -> float:
        """Tries each rate in a fork of this process, which must have no simulation open."""
        return next(
            (rate for rate in RATES[:-1] if in_fork(lambda: self.flows(roads, rate))),  # noqa: B023
            RATES[-1],
        )


def _cycle_if_switched_by_hand(controller: str) -> None:
    """In the towns of SUMO's game, each green stage holds until the player ends it. Left alone,
    most approaches would stay red for good, so the stages are made to run in turn."""
    stage_time = 25  # s

    def is_held(phase: Any) -> bool:
        return bool(phase.duration >= 1000 and "g" in phase.state.lower())

    programs = libsumo.trafficlight.getAllProgramLogics(controller)
    stages = [phase for program in programs for phase in program.phases]
    if sum(map(is_held, stages)) < 2 or not all(any(map(is_held, p.phases)) for p in programs):
        return
    phases = [
        libsumo.trafficlight.Phase(stage_time if is_held(phase) else phase.duration, phase.state)
        for phase in stages
    ]
    logic = libsumo.trafficlight.Logic("in turn", 0, 0, phases)
    libsumo.trafficlight.setProgramLogic(controller, logic)
    libsumo.trafficlight.setPhase(controller, 0)


def allows(lane: str, vehicle_class: str) -> bool:
    return vehicle_class not in libsumo.lane.getDisallowed(lane) and bool(
        libsumo.lane.getAllowed(lane) or not libsumo.lane.getDisallowed(lane)
    )


def lanes_of(edge: str, vehicle_class: str) -> list[str]:
    lanes = (f"{edge}_{index}" for index in range(libsumo.edge.getLaneNumber(edge)))
    return [lane for lane in lanes if allows(lane, vehicle_class)]


class Roads:
    """The edges of the open simulation that cars and pedestrians may use."""

    def __init__(self) -> None:
        every_edge = libsumo.edge.getIDList()
        edges = [edge for edge in every_edge if not edge.startswith(":")]
        self.lengths = {
            edge: libsumo.lane.getLength(f"{edge}_0")
            for edge in edges
            if lanes_of(edge, "passenger")
        }
        self.lane_lengths = [
            length * len(lanes_of(edge, "passenger")) for edge, length in self.lengths.items()
        ]
        self._next = {
            edge: {
                libsumo.lane.getEdgeID(link[0])
                for lane in lanes_of(edge, "passenger")
                for link in libsumo.lane.getLinks(lane)
            }
            & self.lengths.keys()
            for edge in self.lengths
        }
        # Without walking areas, SUMO's pedestrians jump across junctions.
        has_walkways = any(
            edge.rpartition("_")[2].startswith("w") for edge in {*every_edge} - {*edges}
        )
        self._walkways = {
            edge: libsumo.lane.getShape(f"{edge}_0")[0]
            for edge in (edges if has_walkways else ())
            if any(not allows(lane, "passenger") for lane in lanes_of(edge, "pedestrian"))
        }
        self._reachable: dict[str, list[str]] = {}

    def leads_to(self, edge: str, other: str) -> bool:
        return other in self._next.get(edge, ())

    def _reachable_from(self, start: str) -> list[str]:
        if start not in self._reachable:
            seen, stack = {start}, [start]
            while stack:
                fresh = self._next[stack.pop()] - seen
                seen |= fresh
                stack += fresh
            self._reachable[start] = sorted(seen - {start})
        return self._reachable[start]

    def _car(self, chance: random.Random) -> tuple[str, str] | None:
        (start,) = chance.choices(list(self.lengths), self.lane_lengths)
        ends = self._reachable_from(start)
        return (start, chance.choice(ends)) if ends else None

    def _walk(self, chance: random.Random) -> tuple[str, str] | None:
        start = chance.choice(list(self._walkways))
        here = self._walkways[start]
        near = [
            edge for edge, at in self._walkways.items() if 0 < math.dist(at, here) < LONGEST_WALK
        ]
        return (start, chance.choice(near)) if near else None

    def demand(self, rate: float, begin: float, duration: float, seed: int) -> str:
        """A route file of cars and pedestrians that set out at random times and places."""
        chance = random.Random(f"traffic {seed}")
        cars = rate * sum(self.lane_lengths) / 1000 / 3600  # a second
        walkers = WALKERS_A_CAR * cars if self._walkways else 0
        lines = ["<routes>"]
        time = begin
        while cars > 0 and (time := time + chance.expovariate(cars + walkers)) < begin + duration:
            walks = chance.random() * (cars + walkers) < walkers
            if ends := self._walk(chance) if walks else self._car(chance):
                when = f'id="{len(lines)}" depart="{time:.1f}" departPos="random"'
                where = f"from={quoteattr(ends[0])} to={quoteattr(ends[1])}"
                lines.append(
                    f'<person {when}><walk {where} arrivalPos="random"/></person>'
                    if walks
                    else f'<trip {when} {where} departLane="best"/>'
                )
        return "\n".join([*lines, "</routes>"])

    def random_trips(self, count: int, seed: int) -> list[Trip]:
        """The first trips are the same whatever the count."""
        chance = random.Random(f"trips {seed}")
        ends = [edge for edge, length in self.lengths.items() if length >= SHORTEST_END_EDGE]
        trips: list[Trip] = []
        misses = 0
        while len(trips) < count:
            if misses > 20000 or not ends:
                low, high = TRIP_LENGTHS
                raise InputError(f"the network has no trips of {low:g} to {high:g} m; give --trip")
            start, end = chance.choice(ends), chance.choice(ends)
            route = (
                libsumo.simulation.findRoute(start, end)
                if end in self._reachable_from(start)
                else None
            )
            misses += 1
            if route and TRIP_LENGTHS[0] <= route.length - self.lengths[end] <= TRIP_LENGTHS[1]:
                trips.append(Trip(trip_name(len(trips)), start, end))
                misses = 0
        return trips


def trip_name(index: int) -> str:
    return f"trip-{index + 1:04d}"
