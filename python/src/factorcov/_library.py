"""Loads libfactorcov, and turns its statuses into exceptions."""

from __future__ import annotations

import ctypes
import os
import weakref
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from . import _declarations as c
from ._errors import ArgumentError, DamagedFileError, Error, HeldBackError, InfeasibleError, StateError, UnboundedError

PATH = os.path.join(os.path.dirname(__file__), "libfactorcov.so")


class _TooSmall(Error):
    """A list grew after its length was asked for."""


_EXCEPTIONS: dict[str, type[Exception]] = {
    "bad_argument": ArgumentError, "bad_handle": StateError, "too_small": _TooSmall, "bad_state": StateError,
    "no_file": FileNotFoundError, "bad_file": DamagedFileError, "io_error": OSError, "held_back": HeldBackError,
    "infeasible": InfeasibleError, "unbounded": UnboundedError, "no_memory": MemoryError,
}


def _declare(library: ctypes.CDLL) -> SimpleNamespace:
    library.fc_error.restype = ctypes.c_char_p

    def check(status: int) -> None:
        if status:
            raise _EXCEPTIONS.get(c.ENUMS["status"][status], Error)(library.fc_error().decode(errors="replace"))

    functions = {name: library[f"fc_{name}"] for name in c.FUNCTIONS}
    for name, function in functions.items():
        function.argtypes, function.restype = c.FUNCTIONS[name], check
    return SimpleNamespace(**functions)


# Other Python threads run during a call through ``fc``. One through ``fc_alone`` keeps the interpreter's lock, which
# is quicker for a short call, and keeps a book's what-ifs from meeting a change.
fc = _declare(ctypes.CDLL(PATH))
fc_alone = _declare(ctypes.PyDLL(PATH))


class Handle:
    """What a call opened. It is closed when nothing refers to it, so no call can meet it closed."""

    def __init__(self, opener: Callable[..., None], *arguments: Any) -> None:
        self._as_parameter_ = ctypes.c_void_p()
        opener(*arguments, self._as_parameter_)
        closer: Any = weakref.finalize(self, _close, self._as_parameter_, os.getpid())
        closer.atexit = False  # A daemon thread may still be using it.


def _close(handle: ctypes.c_void_p, owner: int) -> None:
    if os.getpid() == owner:  # The child of a fork has the object, but not what it stands for.
        fc.close(handle)


def result(function: Callable[..., None], kind: Any, *arguments: Any) -> Any:
    """The number that a function writes to its last parameter."""
    answer = kind()
    function(*arguments, answer)
    return answer.value


def sized(function: Callable[..., None], struct: Any, *arguments: Any) -> Any:
    """The struct that a function writes to its last two."""
    answer = struct()
    function(*arguments, answer, ctypes.sizeof(answer))
    return answer


def listed(function: Callable[..., None], item: Any, *arguments: Any) -> Any:
    """The array that a function writes to its last three. Another thread may change its length meanwhile."""
    count = ctypes.c_size_t()
    function(*arguments, None, 0, count)
    while True:
        room = (item * count.value)()
        try:
            function(*arguments, room, len(room), count)
        except _TooSmall:
            continue
        return (item * count.value).from_buffer(room)


def strings(handle: Handle, which: str) -> list[str]:
    return bytes(listed(fc.strings, ctypes.c_uint8, handle, c.ENUMS["list"].index(which))).decode().split("\0")[:-1]


def to_bytes(handle: Handle) -> bytes:
    return bytes(listed(fc.save_bytes, ctypes.c_uint8, handle))


def vector_bits() -> int:
    """The width of the vector registers in use: 128, 256 or 512. Results have the same bits at the same width."""
    return int(sized(fc.library_describe, c.LibraryInfo).vector_bits)


def collect() -> None:
    """Gives back to the system the last fit's scratch, and the memory of objects that are gone."""
    fc.collect()
