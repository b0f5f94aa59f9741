"""One trip's exchange with SUMO: the vehicle goes in, and traffic and lights come out.

SUMO gives the middle of a front bumper, and angles in degrees clockwise from north."""

import math
from array import array
from collections.abc import Sequence

import libsumo
from libsumo import constants

from .._catalog import Vehicle
from .._errors import InputError
from .._obstacles import ObstacleType
from .._values import State
from ._bridge import BODY_COLUMNS, PERIOD, SIGHT, Exchange
from ._measures import HARD_BRAKING
from ._town import Roads, Trip, lanes_of

EGO = "hairpin"
LONGEST_INSERTION = 300.0  # of waiting for a gap to start in, s
NO_NEWCOMERS = 50.0  # within which a road user that appears from nowhere is removed, m

_COLORS = {"o": 0, "O": 0, "g": 1, "G": 1, "y": 2, "Y": 2, "r": 3, "s": 3, "u": 4}  # hp_light_color
_TYPES = {
    **dict.fromkeys(("truck", "trailer", "tram", "rail", "rail_urban"), ObstacleType.TRUCK),
    **dict.fromkeys(("bus", "coach"), ObstacleType.BUS),
    **dict.fromkeys(("motorcycle", "moped"), ObstacleType.MOTORCYCLE),
    **dict.fromkeys(("bicycle", "scooter"), ObstacleType.BICYCLE),
}
_POSITION, _ANGLE, _SPEED = constants.VAR_POSITION, constants.VAR_ANGLE, constants.VAR_SPEED
_ACCEL = constants.VAR_ACCELERATION


def _center(front: Sequence[float], angle: float, length: float) -> tuple[float, float, float]:
    yaw = math.radians(90 - angle)
    return front[0] - length / 2 * math.cos(yaw), front[1] - length / 2 * math.sin(yaw), yaw


class Lights:
    """The colour of each of the map's lights, which are named "TLS_ID:LINK_INDEX"."""

    def __init__(self, names: Sequence[str]) -> None:
        self.colors = array("B", bytes(len(names) + 1))
        self._links: dict[str, list[tuple[int, int]]] = {}
        controllers = set(libsumo.trafficlight.getIDList())
        for index, name in enumerate(names):
            controller, _, link = name.rpartition(":")
            if controller in controllers:
                self._links.setdefault(controller, []).append((index, int(link)))
        self._states = dict.fromkeys(self._links, "")

    def update(self) -> None:
        for controller, before in self._states.items():
            state = libsumo.trafficlight.getRedYellowGreenState(controller)
            if state != before:
                self._states[controller] = state
                for index, link in self._links[controller]:
                    self.colors[index] = _COLORS.get(state[link : link + 1], 3)


class Link:
    """Puts the vehicle into the open simulation, at rest near the start of its first edge."""

    def __init__(
        self,
        trip: Trip,
        roads: Roads,
        vehicle: Vehicle,
        names: tuple[list[str], list[str]],
        sumo_drives: bool,
    ) -> None:
        self._trip, self._roads, self._sumo_drives = trip, roads, sumo_drives
        self._length = vehicle.length
        self._lane_names, light_names = names
        self._lights = Lights(light_names)
        self._known: dict[tuple[bool, str], tuple[int, int, float, float]] = {}
        self._bodies = array("d")
        self._started = False
        self._on_route = True
        self._frames = 0
        self._nearby: set[str] = set()
        self._insert(vehicle)
        self._yaw = math.radians(90 - libsumo.vehicle.getAngle(EGO))
        self.start = self._sumo_state()
        subscribe = libsumo.vehicle.subscribeContext
        subscribe(
            EGO, constants.CMD_GET_VEHICLE_VARIABLE, SIGHT, (_POSITION, _ANGLE, _SPEED, _ACCEL)
        )

    @property
    def goal_lanelets(self) -> list[int]:
        lanes = set(lanes_of(self._trip.to_edge, "passenger"))
        return [index for index, name in enumerate(self._lane_names) if name in lanes]

    def _insert(self, vehicle: Vehicle) -> None:
        _, first, last = self._trip
        route = libsumo.simulation.findRoute(first, last).edges
        if not route:
            raise InputError(f"SUMO finds no route from {first} to {last}")
        libsumo.route.add(EGO, route)
        libsumo.vehicletype.copy("DEFAULT_VEHTYPE", EGO)
        libsumo.vehicletype.setLength(EGO, vehicle.length)
        libsumo.vehicletype.setWidth(EGO, vehicle.width)
        libsumo.vehicletype.setSpeedDeviation(EGO, 0)  # SUMO's driver keeps to the limits too
        front = min(vehicle.length + 1.5, self._roads.lengths[first])
        libsumo.vehicle.add(EGO, EGO, EGO, departLane="best", departPos=str(front), departSpeed="0")
        for _ in range(round(LONGEST_INSERTION / PERIOD)):
            libsumo.simulationStep()
            if EGO in libsumo.simulation.getDepartedIDList():
                return
        raise InputError(f"there was no room to start on {first} for {LONGEST_INSERTION:g} s")

    def _sumo_state(self) -> State:
        car = libsumo.vehicle
        x, y, yaw = _center(car.getPosition(EGO), car.getAngle(EGO), self._length)
        turn = math.remainder(yaw - self._yaw, math.tau)
        self._yaw += turn
        return State(
            time=libsumo.simulation.getTime(),
            x=x,
            y=y,
            yaw=self._yaw,
            speed=car.getSpeed(EGO),
            accel=car.getAcceleration(EGO),
            yaw_rate=turn / PERIOD,
        )

    def step(self, exchange: Exchange) -> None:
        ego = exchange.ego
        if self._started:
            if not self._sumo_drives:
                self._announce_route(exchange.route[: exchange.route_count])
                self._place(ego, exchange.front_lane)
            libsumo.simulationStep()
            gone = (
                libsumo.simulation.getArrivedIDList()
                + libsumo.simulation.getStartingTeleportIDList()
            )
            exchange.ego_is_gone = EGO in gone
            if EGO in gone and not self._sumo_drives:
                raise RuntimeError("SUMO has removed the vehicle")
            if not self._sumo_drives:  # else SUMO guesses the speed from the way along its lanes
                libsumo.vehicle.setPreviousSpeed(EGO, max(ego.speed, 0), ego.accel)
            elif EGO not in gone:
                exchange.ego = self._sumo_state()
        self._lights.update()
        exchange.colors = self._lights.colors.buffer_info()[0]
        if not exchange.ego_is_gone:
            self._bodies = self._see((ego.x, ego.y))
            exchange.bodies, size = self._bodies.buffer_info()
            exchange.body_count = size // BODY_COLUMNS
        self._started = True

    def _edge_of(self, lanelet: int) -> str:
        return self._lane_names[lanelet].rpartition("_")[0]

    def _place(self, ego: State, front_lane: int) -> None:
        """Held to its route, SUMO picks the right one of a junction's lanes. But oncoming cars see
        the vehicle on their side only if it is free to leave its route."""
        free, held = 2, 3  # keepRoute
        route = libsumo.vehicle.getRoute(EGO)
        strays = front_lane >= 0 and self._edge_of(front_lane) not in route
        if strays or not libsumo.vehicle.getLaneID(EGO):
            self._on_route = False
        x = ego.x + self._length / 2 * math.cos(ego.yaw)
        y = ego.y + self._length / 2 * math.sin(ego.yaw)
        angle = (90 - math.degrees(ego.yaw)) % 360
        libsumo.vehicle.moveToXY(EGO, "", -1, x, y, angle, held if self._on_route else free)

    def _announce_route(self, lanelets: Sequence[int]) -> None:
        """SUMO's drivers give way to a vehicle only along its route, so that follows the pilot's."""
        here = libsumo.vehicle.getRoadID(EGO) if lanelets else ""
        ahead = [*dict.fromkeys(self._edge_of(i) for i in lanelets)]
        if here not in ahead or here not in self._roads.lengths:
            return
        route = [here]
        for edge in [*ahead[ahead.index(here) + 1 :], self._trip.to_edge]:
            if self._roads.leads_to(route[-1], edge):
                route.append(edge)
            elif edge in self._roads.lengths and edge != route[-1]:
                route += libsumo.simulation.findRoute(route[-1], edge).edges[1:]
        if list(libsumo.vehicle.getRoute(EGO)[libsumo.vehicle.getRouteIndex(EGO) :]) != route:
            libsumo.vehicle.setRoute(EGO, route)
        self._on_route = True

    def _describe(self, walks: bool, name: str) -> tuple[int, int, float, float]:
        """Its number, type, length and width."""
        domain = libsumo.person if walks else libsumo.vehicle
        kind = ObstacleType.PEDESTRIAN
        if not walks:
            kind = _TYPES.get(domain.getVehicleClass(name), ObstacleType.CAR)
        known = len(self._known) + 1, kind, domain.getLength(name), domain.getWidth(name)
        self._known[walks, name] = known
        return known

    def _see(self, ego: tuple[float, float]) -> "array[float]":
        """Rows of hp_cosim_body."""
        rows: list[float] = []
        newcomers = libsumo.simulation.getDepartedIDList()
        for name, values in libsumo.vehicle.getContextSubscriptionResults(EGO).items():
            if name == EGO:
                continue
            if name in newcomers and math.dist(values[_POSITION], ego) < NO_NEWCOMERS:
                libsumo.vehicle.remove(name)
                continue
            number, kind, length, width = self._known.get((False, name)) or self._describe(
                False, name
            )
            accel = values[_ACCEL]
            for_ego = (
                accel < -HARD_BRAKING
                and (libsumo.vehicle.getLeader(name, SIGHT) or ("",))[0] == EGO
            )
            pose = _center(values[_POSITION], values[_ANGLE], length)
            rows += (number, kind, *pose, values[_SPEED], accel, length, width, for_ego)
        newcomers = libsumo.simulation.getDepartedPersonIDList()
        for name, front in self._pedestrians_near(ego):
            if name in newcomers and math.dist(front, ego) < NO_NEWCOMERS:
                libsumo.person.remove(name)
                self._nearby.remove(name)
                continue
            number, kind, length, width = self._known.get((True, name)) or self._describe(
                True, name
            )
            pose = _center(front, libsumo.person.getAngle(name), length)
            rows += (number, kind, *pose, libsumo.person.getSpeed(name), 0, length, width, False)
        return array("d", rows)

    def _pedestrians_near(self, ego: tuple[float, float]) -> list[tuple[str, tuple[float, float]]]:
        """A vehicle has one context subscription, so these are sifted here, once a second."""
        margin = 50  # more than the two can close in that time, m
        person = libsumo.person
        if self._frames % round(1 / PERIOD) == 0:
            self._nearby = {
                name for name in person.getIDList()
                if math.dist(person.getPosition(name), ego) < SIGHT + margin
            }  # fmt: skip
        self._frames += 1
        self._nearby.update(libsumo.simulation.getDepartedPersonIDList())
        self._nearby.difference_update(libsumo.simulation.getArrivedPersonIDList())
        places = ((name, person.getPosition(name)) for name in sorted(self._nearby))
        return [
            (name, place) for name, place in places
            if math.dist(place, ego) <= SIGHT and not person.getVehicle(name)
        ]  # fmt: skip
