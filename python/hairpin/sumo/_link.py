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
from ._turning import Turning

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
_ACCEL, _RIDES_IN = constants.VAR_ACCELERATION, constants.VAR_VEHICLE
# Points that move with the vehicle, around which SUMO lists the vehicles and the pedestrians.
_EYES = ("hairpin-vehicles", "hairpin-pedestrians")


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
        self._turning = Turning(EGO, vehicle)
        self._started = False
        self._on_route = True
        self._insert(vehicle)
        self._yaw = math.radians(90 - libsumo.vehicle.getAngle(EGO))
        self.start = self._sumo_state()
        for eye, domain, extra in (
            (_EYES[0], constants.CMD_GET_VEHICLE_VARIABLE, _ACCEL),
            (_EYES[1], constants.CMD_GET_PERSON_VARIABLE, _RIDES_IN),
        ):
            libsumo.poi.add(eye, self.start.x, self.start.y, (0, 0, 0, 0))
            libsumo.poi.subscribeContext(eye, domain, SIGHT, (_POSITION, _ANGLE, _SPEED, extra))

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
        if self._started:
            self._advance(exchange)
        self._started = True
        self._lights.update()
        exchange.colors = self._lights.colors.buffer_info()[0]
        self._bodies = self._see(exchange.ego)
        exchange.bodies, size = self._bodies.buffer_info()
        exchange.body_count = size // BODY_COLUMNS

    def _advance(self, exchange: Exchange) -> None:
        ego = exchange.ego
        if not self._sumo_drives:
            self._announce_route(exchange.route[: exchange.route_count])
            self._place(ego, exchange.front_lane)
        for eye in _EYES:
            libsumo.poi.setPosition(eye, ego.x, ego.y)
        libsumo.simulationStep()
        arrived = EGO in libsumo.simulation.getArrivedIDList()
        if self._sumo_drives:
            exchange.ego_is_gone = arrived or EGO in libsumo.simulation.getStartingTeleportIDList()
            if not exchange.ego_is_gone:
                exchange.ego = self._sumo_state()
        elif arrived:  # at the end of what SUMO took for its route; the next step places it again
            libsumo.vehicle.add(EGO, EGO, EGO)
            self._on_route = False
        else:  # or SUMO would guess the speed, from the way along its own lanes
            libsumo.vehicle.setPreviousSpeed(EGO, max(ego.speed, 0), ego.accel)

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

    def _brakes_for_ego(self, name: str, speed: float, accel: float, ego_speed: float) -> bool:
        """The vehicle may be its leader while it is really braking for a sign or a light."""
        car = libsumo.vehicle
        leader, gap = car.getLeader(name, SIGHT) or ("", 0)
        if leader != EGO:
            return False
        before = speed - accel * PERIOD
        allowed = car.getFollowSpeed(name, before, max(gap, 0), ego_speed, car.getDecel(EGO), EGO)
        return bool(allowed < before - HARD_BRAKING * PERIOD)

    def _see(self, ego: State) -> "array[float]":
        """Rows of hp_cosim_body."""
        rows: list[float] = []
        simulation = libsumo.simulation
        turns = not self._sumo_drives and self._turning.start_step(ego)
        for walks, domain, newcomers in (
            (False, libsumo.vehicle, simulation.getDepartedIDList()),
            (True, libsumo.person, simulation.getDepartedPersonIDList()),
        ):
            for name, values in libsumo.poi.getContextSubscriptionResults(_EYES[walks]).items():
                front, speed, accel = values[_POSITION], values[_SPEED], values.get(_ACCEL, 0)
                if (name == EGO and not walks) or values.get(_RIDES_IN):
                    continue
                if name in newcomers and math.dist(front, (ego.x, ego.y)) < NO_NEWCOMERS:
                    domain.remove(name)
                    continue
                known = self._known.get((walks, name)) or self._describe(walks, name)
                number, kind, length, width = known
                pose = _center(front, values[_ANGLE], length)
                sees_turn = turns and not walks and self._turning.slows(ego, name, speed, width)
                for_ego = accel < -HARD_BRAKING and (
                    sees_turn or self._brakes_for_ego(name, speed, accel, abs(ego.speed))
                )
                rows += (number, kind, *pose, speed, accel, length, width, for_ego)
        return array("d", rows)
