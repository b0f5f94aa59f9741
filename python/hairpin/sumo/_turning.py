"""Lets SUMO's drivers see the vehicle while it turns round in the road.

SUMO takes a vehicle to lie along the lane of its front bumper, so its drivers would run into the
rest of a body that stands across theirs."""

import functools
import math

import libsumo
import numpy as np
from numpy.typing import NDArray

from .._catalog import Vehicle
from .._values import State
from ._bridge import PERIOD

REVERSING = -0.1  # m/s
UNDER_WAY = 3.0  # above which a turn is over, m/s
SIGHT = 100.0  # along a driver's lanes, as far as the pilot sees, m
STEP = 0.5  # between the points of a lane, m
STOP_GAP = 4.0  # that a driver leaves, m
BRAKING = 3.0  # of a driver that sees it in time, m/s²
SIDE_GAP = 0.2  # that it needs in order to pass, m

_TO, _VIA, _DIRECTION = 0, 4, 6  # of a link


@functools.cache
def _points_of(lane: str) -> NDArray[np.complex128]:
    """A point for each step of SUMO's position along the lane."""
    shape = np.array([complex(x, y) for x, y in libsumo.lane.getShape(lane)])
    along = np.concatenate(([0], np.cumsum(np.abs(np.diff(shape)))))
    count = math.ceil(libsumo.lane.getLength(lane) / STEP)
    places = np.linspace(0, along[-1], count, endpoint=False)
    return np.asarray(np.interp(places, along, shape), np.complex128)


def _path_of(name: str) -> NDArray[np.complex128]:
    """From a driver's front bumper on."""
    car = libsumo.vehicle
    lane = car.getLaneID(name)
    parts = [_points_of(lane)[int(car.getLanePosition(name) / STEP) :]]
    links = libsumo.lane.getLinks(lane) if lane.startswith(":") else ()
    for link in (*links, *car.getNextLinks(name))[:3]:
        parts += [_points_of(ahead) for ahead in (link[_VIA], link[_TO]) if ahead]
    return np.concatenate(parts)[: int(SIGHT / STEP)]


def _is_at_u_turn(name: str) -> bool:
    lane = libsumo.vehicle.getLaneID(name)
    if not lane:
        return False
    inside = lane.startswith(":")
    links = libsumo.lane.getLinks(lane) if inside else libsumo.vehicle.getNextLinks(name)
    return bool(links) and links[0][_DIRECTION] in "tT"


class Turning:
    """A turn lasts from a U-turn in the route, or from reversing, until the vehicle is under way."""

    def __init__(self, name: str, vehicle: Vehicle) -> None:
        self._name = name
        self._half_length, self._half_width = vehicle.length / 2, vehicle.width / 2
        self._turns = False
        self._slowed: set[str] = set()

    def start_step(self, ego: State) -> bool:
        """Lets go of the drivers, and says whether the vehicle is turning round."""
        if self._slowed:
            for name in self._slowed.intersection(libsumo.vehicle.getIDList()):
                libsumo.vehicle.setSpeed(name, -1)
            self._slowed.clear()
        self._turns = ego.speed < UNDER_WAY and (
            self._turns or ego.speed < REVERSING or _is_at_u_turn(self._name)
        )
        return self._turns

    def slows(self, ego: State, name: str, speed: float, width: float) -> bool:
        """Has the driver stop short of the body, if that is on its lanes. SUMO still holds it to
        its own rate of braking."""
        car = libsumo.vehicle
        if math.dist(car.getPosition(name), (ego.x, ego.y)) > SIGHT or not car.getLaneID(name):
            return False
        local = (_path_of(name) - complex(ego.x, ego.y)) * np.exp(-1j * ego.yaw)
        distances = np.hypot(
            np.maximum(np.abs(local.real) - self._half_length, 0),
            np.maximum(np.abs(local.imag) - self._half_width, 0),
        )
        blocked = np.flatnonzero(distances < width / 2 + SIDE_GAP)
        if len(blocked) == 0 or blocked[0] == 0:  # one that is alongside had better drive on
            return False
        gap = float(blocked[0]) * STEP
        braking = max(BRAKING, speed**2 / (2 * max(gap - STOP_GAP / 2, STEP)))
        allowed = max(math.sqrt(2 * BRAKING * max(gap - STOP_GAP, 0)), speed - braking * PERIOD)
        if allowed > speed + car.getAccel(name) * PERIOD:
            return False
        car.setSpeed(name, allowed)
        self._slowed.add(name)
        return True
