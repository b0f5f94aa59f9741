"""A scenario that is built in code, as the text of a scenario file."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import yaml

from ._errors import ArgumentError

# Where a scenario names a file: the key, and the key of the mapping that it is in.
_FILES = {("file", "map"), ("track", "road")} | {
    (key, within) for key in ("map", "path") for within in ("", "changes")
}


def _plain(value: object, key: str, within: str) -> Any:
    if isinstance(value, Mapping):
        return {str(name): _plain(item, str(name), key) for name, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item, key, within) for item in value]
    if isinstance(value, str | os.PathLike):
        text = os.fspath(value)
        is_file = (key, within) in _FILES or (key == "vehicle" and ("." in text or "/" in text))
        return os.path.abspath(text) if is_file else text
    if isinstance(value, bool | int | float):
        return value
    raise ArgumentError(f"a scenario cannot have a {type(value).__name__} for {key!r}")


def as_yaml(description: Mapping[str, Any]) -> str:
    """Files are relative to the working folder, and a key whose value is None is left out."""
    given = {key: value for key, value in description.items() if value is not None}
    return yaml.safe_dump(_plain({"format_version": 1} | given, "", ""), sort_keys=False)
