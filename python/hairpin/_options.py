"""The options of a run, on their way to C."""

import contextlib
import ctypes
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike

from . import _abi
from ._arrays import as_tuple, as_whole
from ._catalog import Settings, Vehicle, VehicleLike, assignments
from ._lanes import RoadUser
from ._library import StrPath, encode, lib
from ._pilot import Prediction


class RunOptions(TypedDict, total=False):
    """The options of `hairpin drive`. One that is left out or None comes from the scenario."""

    planner: str | None
    tracker: str | None
    policy: StrPath | None
    vehicle: VehicleLike | None
    plant: Literal["kinematic", "dynamic"] | None
    prediction: Prediction | None
    start: ArrayLike | None
    goal: ArrayLike | None
    speed: float | None
    problem: int | None
    ego: int | None
    origin: ArrayLike | None
    config: StrPath | None
    settings: Settings | None


def place(given: ArrayLike | None, what: str) -> Any:
    if given is None:
        return _abi.Place()
    values = as_tuple(given, what, "(x, y) or (x, y, yaw)", 2, 3)
    if len(values) == 3 and lib.hp_py_looks_like_degrees(values[2]):
        warnings.warn(
            f"the yaw of {what}, {values[2]:g}, looks like degrees; give radians", stacklevel=5
        )
    return _abi.Place(True, len(values) == 3, *values)


@contextlib.contextmanager
def _vehicle_name(vehicle: VehicleLike | None) -> Iterator[StrPath | None]:
    if not isinstance(vehicle, Vehicle):
        yield vehicle
        return
    fields = {key: value for key, value in vehicle.as_dict().items() if isinstance(value, float)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "vehicle.yaml")
        user = RoadUser(vehicle.road_user or RoadUser.CAR).name or ""
        lines = [f"{key}: {value!r}\n" for key, value in fields.items()]
        path.write_text("".join(lines) + f"road_user: {user.lower()}\n")
        yield path


@contextlib.contextmanager
def options_struct(options: RunOptions, seed: int | None) -> Iterator[Any]:
    """An hp_run_options, which holds until the block ends."""
    if unknown := options.keys() - RunOptions.__annotations__.keys():
        known = ", ".join(RunOptions.__annotations__)
        raise TypeError(f"unknown option {min(unknown)!r}; the options are {known}")
    changes = assignments(options.get("settings"))
    with _vehicle_name(options.get("vehicle")) as vehicle:
        yield _abi.RunOptions(
            planner=encode(options.get("planner")),
            tracker=encode(options.get("tracker")),
            policy=encode(options.get("policy")),
            vehicle=encode(vehicle),
            plant=encode(options.get("plant")),
            prediction=encode(options.get("prediction")),
            config=encode(options.get("config")),
            settings=(ctypes.c_char_p * len(changes))(*changes),
            setting_count=len(changes),
            has_seed=seed is not None,
            seed=as_whole(seed or 0, "the seed", 63),
            start=place(options.get("start"), "the start"),
            goal=place(options.get("goal"), "the goal"),
            speed=options.get("speed") or 0,
        )
