"""One run of a sweep, with all that a worker on another machine needs for it."""

import ctypes
import hashlib
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np

from ._catalog import assignments
from ._errors import ArgumentError, Error, InputError
from ._library import lib
from ._options import RunOptions, options_struct
from ._parcel import Parcel
from ._sim import Scenario, load_options, simulate

VERSION: str = lib.hp_version().decode()


def files_in(options: RunOptions) -> dict[str, str]:
    """The options that name a file. The library takes a vehicle with a dot or a slash for one."""
    given = {name: options.get(name) for name in ("config", "vehicle", "policy")}
    paths = {n: os.fspath(v) for n, v in given.items() if isinstance(v, str | os.PathLike)}
    return {n: path for n, path in paths.items() if n != "vehicle" or set(path) & set("./")}


@dataclass(frozen=True)
class Job:
    """`files` holds "input", and each option that names a file."""

    files: dict[str, Parcel]
    options: RunOptions
    seed: int | None
    version: str = VERSION

    def key(self) -> str:
        """The same for two jobs only if their results are. It ignores where the files are."""
        given: dict[str, Any] = {k: v for k, v in self.options.items() if v is not None}
        for name in given.keys() & {"start", "goal", "speed", "problem", "ego", "origin"}:
            given[name] = np.asarray(given[name], dtype=np.float64).tolist()
        given["settings"] = sorted(map(str, assignments(self.options.get("settings"))))
        given |= {name: parcel.digest for name, parcel in self.files.items()}
        text = repr((self.version, self.seed, sorted((k, str(v)) for k, v in given.items())))
        return hashlib.sha256(text.encode()).hexdigest()


def failure(reason: str) -> dict[str, Any]:
    return {"outcome": "error", "reason": reason}


def perform(job: Job, cancel: ctypes.c_bool | None = None) -> dict[str, Any]:
    """Gives the run's summary. A bad file gives the outcome "error", as in `hairpin batch`."""
    if job.version != VERSION:
        raise Error(f"the sweep uses Hairpin {job.version}, but a worker has {VERSION}")
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: parcel.unpack(Path(folder, name)) for name, parcel in job.files.items()}
        path = paths.pop("input")
        try:
            scenario = Scenario(path, **load_options(job.options))
            with options_struct(cast(RunOptions, {**job.options, **paths}), job.seed) as options:
                options.skip_traffic = True
                flag = ctypes.c_bool(False) if cancel is None else cancel
                return simulate(scenario, options, flag).summary
        except (InputError, ArgumentError) as error:
            reason = str(error)
            for name, parcel in job.files.items():
                reason = parcel.restore_paths(reason, Path(folder, name))
            return failure(reason)
