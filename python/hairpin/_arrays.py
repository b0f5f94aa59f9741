"""NumPy arrays on their way to C, and back."""

import ctypes
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import ArgumentError

Floats = NDArray[np.float64]
Records = NDArray[np.void]


def as_rows(data: ArrayLike, what: str, columns: Sequence[str], least: int) -> Floats:
    """Contiguous rows with `least` or more of the columns, from a plain or a structured array."""
    if isinstance(data, np.ndarray) and data.dtype.names:
        data = _by_name(data, what, columns, least)
    try:
        rows = np.ascontiguousarray(data, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"{what} must be rows of numbers: {error}") from None
    if rows.ndim == 2 and least <= rows.shape[1] <= len(columns):
        return rows
    if rows.size == 0:
        return np.empty((0, least))
    optional = f" and, if wanted, {', '.join(columns[least:])}" if columns[least:] else ""
    raise ArgumentError(
        f"{what} must be rows of {', '.join(columns[:least])}{optional}, not of shape {rows.shape}"
    )


def _by_name(records: Records, what: str, columns: Sequence[str], least: int) -> Floats:
    fields = {"time" if name == "t" else name: records[name] for name in records.dtype.names or ()}
    last = max([least, *(i + 1 for i, name in enumerate(columns) if name in fields)])
    if missing := [name for name in columns[:least] if name not in fields]:
        raise ArgumentError(f"{what} has no field {missing[0]!r}")
    return np.column_stack([fields.get(name, np.zeros(records.shape)) for name in columns[:last]])


def as_points(data: ArrayLike, what: str) -> Floats:
    return as_rows(data, what, ("x", "y"), 2)


def as_tuple(data: ArrayLike, what: str, form: str, *sizes: int) -> list[float]:
    values = np.asarray(data, dtype=np.float64)
    if values.ndim != 1 or values.size not in sizes:
        raise ArgumentError(f"{what} must be {form}, not {data!r}")
    return [float(value) for value in values]


def as_whole(number: int, what: str, bits: int = 31) -> int:
    """ctypes would wrap a number that is too large, and say nothing."""
    if not 0 <= operator.index(number) < 2**bits:
        raise ArgumentError(f"{what} must be from 0 to 2^{bits} - 1, not {number}")
    return int(number)


def copy_records(address: int | None, count: int, names: Sequence[str]) -> Records:
    """A structured array of its own, from rows of doubles."""
    records = np.empty(count, dtype=[(name, np.float64) for name in names])
    if address:
        ctypes.memmove(records.ctypes.data, address, records.nbytes)
    return records


class Keeper:
    """Gives the addresses of arrays and structs, and keeps them alive for as long as it lives."""

    def __init__(self) -> None:
        self._kept: list[object] = []

    def array(self, array: NDArray[Any]) -> int | None:
        self._kept.append(array)
        return array.ctypes.data if array.size else None

    def structs(self, *structs: ctypes.Structure) -> int | None:
        if not structs:
            return None
        packed = (type(structs[0]) * len(structs))(*structs)
        self._kept += (packed, structs)  # the structs hold the bytes of their names
        return ctypes.addressof(packed)

    def indices(self, indices: Sequence[int], what: str) -> int | None:
        return self.array(np.array([as_whole(index, what) for index in indices], dtype=np.intc))
