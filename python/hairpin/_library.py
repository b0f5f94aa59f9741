"""The C library. ctypes releases the GIL for each call."""

import ctypes
import itertools
import os
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any, NoReturn

from . import _abi
from ._errors import BY_STATUS, ArgumentError, Error
from ._values import Command, State, TrackerStatus

StrPath = str | os.PathLike[str]

# HAIRPIN_LIBRARY names the library of a build folder, to use the package from its source tree.
lib = ctypes.CDLL(
    os.environ.get("HAIRPIN_LIBRARY") or str(Path(__file__).with_name("libhairpin-python.so"))
)

_p, _text, _state = c_void_p, c_char_p, POINTER(State)
_PROTOTYPES: dict[str, tuple[Any, ...]] = {  # the result, then the parameters
    "hp_version": (_text,),
    "hp_planner_name": (_text, c_int),
    "hp_tracker_name": (_text, c_int),
    "hp_vehicle_name": (_text, c_int),
    "hp_plan_source_name": (_text, c_int),
    "hp_fault_name": (_text, c_int),
    "hp_vehicle_check": (c_int, _p, _p),
    "hp_settings_default": (None, _p),
    "hp_setting_at": (c_bool, c_int, _p),
    "hp_map_create": (c_int, _p, _p, _p),
    "hp_map_destroy": (None, _p),
    "hp_map_find_light": (c_int, _p, _text),
    "hp_py_derive_vehicle": (c_int, _p, c_int, c_bool, _p, _p),
    "hp_py_looks_like_degrees": (c_bool, c_double),
    "hp_py_map_def": (_p, _p),
    "hp_pilot_create": (c_int, _p, _p, _p),
    "hp_pilot_destroy": (None, _p),
    "hp_pilot_step_at": (Command, _p, c_double, _state, _p, c_int),
    "hp_pilot_plan_is_due": (c_bool, _p, c_double),
    "hp_pilot_plan_at": (None, _p, c_double, _state, _p, c_int),
    "hp_pilot_control_at": (Command, _p, c_double, _state),
    "hp_pilot_set_mission": (c_int, _p, _p, _p),
    "hp_pilot_set_speed": (c_int, _p, c_double, _p),
    "hp_pilot_set_settings": (c_int, _p, _p, _p),
    "hp_pilot_set_map": (c_int, _p, _p, _p),
    "hp_pilot_set_light": (c_int, _p, c_int, c_int, _p),
    "hp_pilot_update_grid": (c_int, _p, _p, _p),
    "hp_pilot_update_points": (c_int, _p, _p, c_int, _p),
    "hp_pilot_engage": (None, _p, c_bool),
    "hp_pilot_get_control_status": (_p, _p),
    "hp_pilot_get_settings": (POINTER(_abi.Settings), _p),
    "hp_pilot_get_trajectory": (POINTER(_abi.Trajectory), _p),
    "hp_pilot_memory": (c_size_t, _p),
    "hp_trajectory_derive": (None, _p, _p),
    "hp_tracker_create": (c_int, _p, _p, _p),
    "hp_tracker_destroy": (None, _p),
    "hp_tracker_step": (Command, _p, _state, _p),
    "hp_tracker_get_status": (POINTER(TrackerStatus), _p),
    "hp_search_name": (_text, c_int),
    "hp_router_create": (c_int, _p, _p, _p),
    "hp_router_destroy": (None, _p),
    "hp_router_find": (c_int, _p, _p, _p, _p),
    "hp_scenario_map": (_p, _p),
    "hp_scenario_load": (c_int, _text, _p, _p, _p),
    "hp_scenario_destroy": (None, _p),
    "hp_scenario_warning": (_text, _p, c_int),
    "hp_run_options_check": (c_int, _p, _p),
    "hp_run_create": (c_int, _p, _p, _p, _p),
    "hp_run_destroy": (None, _p),
    "hp_run_summary_json": (_text, _p),
    "hp_run_trajectory": (_abi.Table, _p),
    "hp_run_traffic": (_abi.Table, _p),
    "hp_run_cycles": (_abi.Table, _p),
    "hp_run_event": (POINTER(_abi.Event), _p, c_int),
    "hp_run_write": (c_int, _p, _text, c_int, _p),
    "hp_py_finish_scenario": (c_int, _p, _p, c_bool, _p),
    "hp_py_open_log": (c_int, _text, _p, _p),
    "hp_py_close_log": (c_int, _text, _p, _p),
    "hp_py_assign": (c_int, _p, _text, _p),
    "hp_py_vehicle": (c_int, _text, _p, _p),
    "hp_py_choices": (c_int, _p, _p, _p, _p),
    "hp_py_prediction": (c_int, _text, _p, _p),
    "hp_py_fill_obstacles": (c_int, _p, c_int, c_int, c_double, _p),
    "hp_py_write_page": (c_int, _p, _text, c_bool, _p),
    "hp_py_find_inputs": (c_int, _text, _p, _p),
}
for _name, (_result, *_parameters) in _PROTOTYPES.items():
    getattr(lib, _name).restype = _result
    getattr(lib, _name).argtypes = _parameters


def call(function: Any, *arguments: object) -> None:
    """Calls a function whose last parameter is an hp_error, and raises its failure."""
    error = _abi.Error()
    status = function(*arguments, ctypes.byref(error))
    if status != 0:
        raise BY_STATUS.get(status, Error)(error.message.decode(errors="replace"))


def encode(text: StrPath | None) -> bytes | None:
    """A name or a path, for C."""
    if text is None:
        return None
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ArgumentError(f"{text!r} has a null character")
    return encoded


def listed(name_at: Any, *owner: object) -> list[str]:
    """A list of texts that C gives by index, with NULL past the last."""
    texts = (name_at(*owner, index) for index in itertools.count())
    return [text.decode(errors="replace") for text in itertools.takewhile(bool, texts)]


class Handle(c_void_p):
    """Owns the object that an hp_*_create function makes from the arguments."""

    def __init__(self, create: Any, destroy: Any, *arguments: object) -> None:
        self._destroy = destroy
        call(create, *arguments, ctypes.byref(self))

    def __del__(self) -> None:
        if self:
            self._destroy(self)

    def __reduce__(self) -> NoReturn:
        raise TypeError("an object of the C library cannot be pickled or copied; make another")
