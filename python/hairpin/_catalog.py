"""What the library offers: planners, trackers, vehicles and settings."""

import ctypes
import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _abi
from ._library import StrPath, call, encode, lib, listed
from ._struct import Value, value

SettingValue = float | int | bool | str
Settings = Mapping[str, SettingValue]


def planners() -> list[str]:
    """The names of the planners. The first is the default."""
    return listed(lib.hp_planner_name)


def trackers() -> list[str]:
    """The names of the trackers. The first is the default."""
    return listed(lib.hp_tracker_name)


def vehicles() -> list[str]:
    """The names of the built-in vehicles. The first is the default."""
    return listed(lib.hp_vehicle_name)


class Setting(NamedTuple):
    """A row of the table of settings. `choices` is empty for a number."""

    default: SettingValue
    unit: str
    min: float
    max: float
    choices: tuple[str, ...]
    meaning: str


def settings() -> dict[str, Setting]:
    """Every setting, by its key: "group.name"."""
    table: dict[str, Setting] = {}
    row = _abi.Setting()
    while lib.hp_setting_at(len(table), ctypes.byref(row)):
        choices = tuple(row.choices.decode().split("|")) if row.choices else ()
        default = (float, int, bool)[row.type](row.value) if row.type < 3 else None
        table[f"{row.group.decode()}.{row.name.decode()}"] = Setting(
            choices[int(row.value)] if default is None else default,
            row.unit.decode(),
            row.min,
            row.max,
            choices,
            row.meaning.decode(),
        )
    return table


def assignments(changes: Settings | None) -> list[bytes | None]:
    """Each change as `--set` takes it."""

    def text(given: object) -> str:
        if isinstance(given, bool | np.bool_):
            return "true" if given else "false"
        is_real = isinstance(given, numbers.Real) and not isinstance(given, numbers.Integral)
        return repr(float(given)) if is_real else str(given)  # type: ignore[arg-type]

    return [encode(f"{key}={text(given)}") for key, given in (changes or {}).items()]


def settings_struct(changes: Settings | None, struct: Any = None) -> Any:
    """An hp_settings with the changes: `struct`, or else the defaults."""
    if struct is None:
        struct = _abi.Settings()
        lib.hp_settings_default(ctypes.byref(struct))
    for assignment in assignments(changes):
        call(lib.hp_py_assign, ctypes.byref(struct), assignment)
    return struct


@value("hp_vehicle", reserved=7, _name=ctypes.c_char * 32)
class Vehicle(Value):
    """A built-in vehicle or a YAML file, with changes: `Vehicle("sedan", max_steer=0.4)`.

    With no base, the fields that are left out follow from the size, `wheelbase` and mass.
    """

    __slots__ = ()
    length: float
    width: float
    front_axle: float
    rear_axle: float
    mass: float
    yaw_inertia: float
    mass_height: float
    front_stiffness: float
    rear_stiffness: float
    friction: float
    max_steer: float
    max_steer_rate: float
    max_speed: float
    max_reverse: float
    max_accel: float
    power_speed: float
    max_brake: float
    steer_dead_time: float
    steer_lag: float
    accel_lag: float
    no_slip: bool
    road_user: int

    def __init__(self, base: StrPath | None = None, /, **changes: float) -> None:
        call(lib.hp_py_vehicle, encode(base) or lib.hp_vehicle_name(0), ctypes.byref(self))
        sizes = ("length", "width", "wheelbase", "front_axle", "rear_axle", "mass")
        texts = [t for k in sizes if k in changes for t in (k, repr(float(changes[k])))]
        pairs = (ctypes.c_char_p * len(texts))(*map(encode, texts))
        call(lib.hp_py_derive_vehicle, pairs, len(texts), base is None, ctypes.byref(self))
        for field in changes.keys() - sizes:
            setattr(self, field, changes[field])
            self._name = b"custom"
        call(lib.hp_vehicle_check, ctypes.byref(self))

    @property
    def wheelbase(self) -> float:
        return self.front_axle + self.rear_axle

    @property
    def name(self) -> str:
        return str(self._name, errors="replace")


VehicleLike = Vehicle | StrPath


def as_vehicle(vehicle: VehicleLike | None) -> Vehicle:
    """Always a copy."""
    return Vehicle.from_buffer_copy(vehicle) if isinstance(vehicle, Vehicle) else Vehicle(vehicle)
