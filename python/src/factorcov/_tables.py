"""Arrays and DataFrames as the library's panels. Only a caller who has imported pandas can have a DataFrame."""

from __future__ import annotations

import ctypes
import datetime
import re
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arguments as arguments, _declarations as c
from ._arguments import Floats
from ._errors import ArgumentError

_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def is_pandas(value: object, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def floats(values: Any, name: str) -> Floats:
    """Real numbers of any type, without a copy if they are doubles. What is masked or NA becomes NaN."""
    if isinstance(values, np.ma.MaskedArray):
        return np.where(values.mask, np.nan, floats(values.data, name))
    plain = np.asarray(values)
    if plain.dtype.kind in "fiu":
        return np.require(plain, np.float64, "A")
    if is_pandas(values, "DataFrame"):
        return np.array([floats(series, f"{name}[{label!r}]") for label, series in values.items()]).T
    if is_pandas(values, "Series"):
        plain = values.to_numpy(dtype=object, na_value=np.nan)
    if plain.dtype.kind != "O":
        raise TypeError(f"{name} must hold real numbers, not {plain.dtype}.")
    numbers = [np.nan if item is None else arguments.real(item, f"Each entry of {name}") for item in plain.flat]
    return np.array(numbers, dtype=np.float64).reshape(plain.shape)


def is_date(label: object) -> bool:
    return (isinstance(label, (datetime.date, np.datetime64)) or is_pandas(label, "Period")
            or (isinstance(label, str) and _ISO_DATE.match(label) is not None))


def time(date: Any) -> int:
    """Nanoseconds since 1970 on the market's own clock, since a zone would move a date to another day."""
    if not is_date(date):
        raise TypeError(f"{date!r} is not a date.")
    date = date.to_timestamp() if is_pandas(date, "Period") else date
    date = datetime.datetime.fromisoformat(date) if isinstance(date, str) else date
    if date != date:
        raise ArgumentError("A date is missing.")
    moment = np.datetime64(date.replace(tzinfo=None) if isinstance(date, datetime.datetime) else date, "us")
    return arguments.integer(1000 * int(moment.astype(np.int64)), f"The time of {date} in nanoseconds", 64)


def _increases(index: Any) -> bool:
    return bool(index.is_monotonic_increasing and index.is_unique)


def times_of(index: Any) -> NDArray[np.int64] | None:
    if is_pandas(index, "DatetimeIndex"):
        local = index.tz_localize(None)
        if _increases(index) and not _increases(local):
            raise ArgumentError(f"The clocks of {index.tz} go back within these times. Use tz_convert('UTC').")
        return np.ascontiguousarray(local.astype("datetime64[ns]", copy=False).asi8)
    return np.array([time(date) for date in index], dtype=np.int64) if any(map(is_date, index)) else None


@dataclass(frozen=True)
class Table:
    """Days by series."""

    values: Floats
    columns: Any  # A pandas Index, or a list.
    days: Any  # A pandas Index, or None.

    @staticmethod
    def of(data: Any, name: str, prefix: str | None = None) -> Table:
        """Unnamed series are numbered from 0, after the prefix if there is one."""
        if is_pandas(data, "Series"):
            data = data.to_frame() if data.name is not None else data.to_frame(f"{prefix or ''}0")
        values = floats(data, name)
        values = values[:, np.newaxis] if values.ndim == 1 and prefix else values
        if values.ndim != 2:
            raise ArgumentError(f"{name} must be a table of days by series, but its shape is {values.shape}.")
        if is_pandas(data, "DataFrame"):
            return Table(values, data.columns, data.index)
        numbered = [f"{prefix}{k}" if prefix else k for k in range(values.shape[1])]
        return Table(values, list(getattr(data, "columns", numbered)), None)

    def times(self) -> NDArray[np.int64] | None:
        return None if self.days is None else times_of(self.days)

    def on_days_of(self, returns: Table) -> Table:
        """Factors are joined by date or label if both tables have them, and otherwise row by row."""
        if self.days is None or returns.days is None or self.days.equals(returns.days):
            rows = np.arange(len(self.values))
        else:
            times: list[Any] = [self.times(), returns.times()]
            own, wanted = (self.days, returns.days) if any(each is None for each in times) else times
            row_of = {day: row for row, day in enumerate(own)}
            if len(row_of) < len(own):
                raise ArgumentError("The factors have some day twice.")
            rows = np.array([row_of.get(day, -1) for day in wanted], dtype=np.intp)
            if (rows < 0).any():
                raise ArgumentError(f"The factors have no row for {returns.days[np.argmin(rows)]}.")
        if len(rows) != len(returns.values):
            raise ArgumentError(f"The returns have {len(returns.values)} days, but the factors have {len(rows)}.")
        return Table(self.values[rows], self.columns, returns.days)

    def panel(self, names: list[str]) -> Any:
        """Values in either order are read where they lie. A slice is copied in its own order, which is quickest."""
        values, times = self.values if self.values.flags.forc else self.values.copy(order="K"), self.times()
        pointers = (arguments.vector(values)[0], arguments.texts(names)[0],
                    None if times is None else arguments.vector(times, ctypes.c_int64)[0])
        layout = c.ENUMS["layout"].index("column_major" if values.flags.f_contiguous else "row_major")
        return Kept(c.Panel(pointers[0], *values.shape, pointers[1], pointers[2], layout), pointers)


class Kept:
    """A struct, with what its pointers lead to."""

    def __init__(self, struct: Any, *targets: object) -> None:
        self._as_parameter_ = ctypes.pointer(struct)
        self._targets = targets
