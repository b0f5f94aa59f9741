"""Mirrors of C structs. A test checks each one in MIRRORS against the headers."""

import ctypes
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from typing_extensions import dataclass_transform

MIRRORS: dict[str, type[ctypes.Structure]] = {}

_C_TYPES: dict[object, Any] = {float: ctypes.c_double, int: ctypes.c_int64, bool: ctypes.c_bool}


def mirror(c_name: str, /, reserved: int = 0, **fields: Any) -> Any:
    """A struct that only this package sees."""
    members = [*fields.items(), ("reserved", ctypes.c_uint64 * reserved)][
        : None if reserved else -1
    ]
    MIRRORS[c_name] = type(c_name, (ctypes.Structure,), {"__slots__": (), "_fields_": members})
    return MIRRORS[c_name]


class Sealed:
    """Refuses an attribute that its class lacks: `pilot.speed = 5` would do nothing, in silence.

    A user's own subclass may add what it likes.
    """

    if not TYPE_CHECKING:  # or a type checker would allow every name

        def __setattr__(self, name: str, value: object) -> None:
            cls = type(self)
            if not (name[0] == "_" or hasattr(cls, name)) and cls.__module__.startswith("hairpin."):
                raise AttributeError(f"a {cls.__name__} has no attribute {name!r} to set")
            super().__setattr__(name, value)


class Value(ctypes.Structure):
    """A struct that users see: it prints, compares and pickles as a dataclass does."""

    __slots__ = ()

    def as_dict(self) -> dict[str, Any]:
        """The fields, by name."""
        names = (field[0].lstrip("_") for field in self._fields_)
        return {name: getattr(self, name) for name in names if name != "reserved"}

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self.as_dict().items())
        return f"{type(self).__name__}({fields})"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.as_dict() == other.as_dict()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_buffer_copy, (bytes(self),)


V = TypeVar("V", bound=Value)


@dataclass_transform(kw_only_default=True)
def value(c_name: str, /, reserved: int, **first: Any) -> Callable[[type[V]], type[V]]:
    """Lays a Value out: the private fields `first`, and then its annotated ones."""

    def lay_out(cls: type[V]) -> type[V]:
        cls._fields_ = [
            *first.items(),
            *((name, _C_TYPES[kind]) for name, kind in cls.__annotations__.items()),
            ("reserved", ctypes.c_uint64 * reserved),
        ]
        MIRRORS[c_name] = cls
        return cls

    return lay_out
