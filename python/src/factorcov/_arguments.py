"""Python's values as C's. Each is checked, since ctypes would wrap a large integer and cut text at a zero."""

from __future__ import annotations

import ctypes
import operator
import os
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, Union

import numpy as np
from numpy.typing import NDArray

from . import _declarations as c
from ._errors import ArgumentError

_T = TypeVar("_T")
Floats = NDArray[np.float64]
FilePath = Union[str, "os.PathLike[str]"]
Ranges = Mapping[str, tuple[Union[float, None], Union[float, None]]]


def real(value: Any, name: str) -> float:
    if isinstance(value, (str, bytes)) or not hasattr(value, "__float__"):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}.")
    return float(value)


def integer(value: Any, name: str, bits: int = 32) -> int:
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {type(value).__name__}.") from None
    if not -(1 << bits - 1) <= whole < 1 << bits - 1:
        raise ArgumentError(f"{name} is {whole}, which does not fit in {bits} bits.")
    return whole


def expect(value: _T, kind: type[_T], name: str) -> _T:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {type(value).__name__}.")
    return value


def choice(word: Any, words: Sequence[str], name: str) -> int:
    if word not in words:
        raise ArgumentError(f"{name} must be one of {', '.join(map(repr, words))}, not {word!r}.")
    return words.index(word)


def assign(struct: Any, field: str, value: Any) -> None:
    """Sets a field that holds a number."""
    kind = dict(struct._fields_)[field]
    setattr(struct, field, real(value, field) if kind is c.real else integer(value, field, 8 * ctypes.sizeof(kind)))


def text(label: object) -> bytes:
    """The library knows an asset by what its label prints as."""
    return _whole(str(label).encode())


def path(file: FilePath) -> bytes:
    return _whole(os.fsencode(file))


def _whole(encoded: bytes) -> bytes:
    if b"\0" in encoded:
        raise ArgumentError(f"{encoded!r} holds a zero byte.")
    return encoded


def array(item: Any, items: Sequence[Any]) -> tuple[Any, int]:
    return (item * len(items))(*items), len(items)


def texts(names: Sequence[str]) -> tuple[Any, int]:
    """Pointers into one block, which is several times quicker than a string for each of thousands."""
    block = np.frombuffer("\0".join(["", *names, ""]).encode(), dtype=np.uint8)
    starts = np.flatnonzero(block == 0)[:-1] + 1
    if len(starts) != len(names):
        raise ArgumentError(f"{next(name for name in names if chr(0) in name)!r} holds a zero byte.")
    pointers: Any = (starts + block.ctypes.data).ctypes.data_as(c.texts)
    pointers.block = block
    return pointers, len(names)


def vector(values: NDArray[Any], item: Any = c.real) -> tuple[Any, int]:
    """An array that is contiguous already, and of that type. The pointer keeps it alive."""
    return values.ctypes.data_as(ctypes.POINTER(item)), values.size


def saved(data: bytes) -> tuple[Any, int]:
    return vector(np.frombuffer(data, dtype=np.uint8), ctypes.c_uint8)


def between(minimum: float | None, maximum: float | None) -> tuple[float, float]:
    """None is no limit."""
    return (-np.inf if minimum is None else real(minimum, "A minimum"),
            np.inf if maximum is None else real(maximum, "A maximum"))


def pair(ends: Any, name: str) -> tuple[float, float]:
    if np.shape(ends) != (2,):
        raise TypeError(f"{name} must be (minimum, maximum), not {ends!r}.")
    return between(*ends)


def ranges(limits: Ranges | None) -> tuple[Any, int]:
    return array(c.Range, [
        c.Range(text(name), *pair(ends, f"The limit on {name!r}")) for name, ends in (limits or {}).items()])
