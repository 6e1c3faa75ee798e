"""A window of days that is refitted as they come."""

from __future__ import annotations

import ctypes
import datetime
from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments as arguments, _declarations as c
from ._arguments import FilePath, Floats, vector
from ._axis import Axis, Vector
from ._errors import ArgumentError, StateError
from ._fit import read_history
from ._library import Handle, fc, listed, sized, strings, to_bytes
from ._model import Model, State, declare
from ._options import fit_options
from ._tables import floats, is_date, is_pandas, time, times_of


class RollingEstimator:
    """A fixed window of days. One thread pushes and refits, while any others use its models.

    Args:
        returns: The history to start from, as ``fit`` takes it. It names the assets, and may have no days.
        factors: The observed factors on those days.
        window: The number of days to keep.
        options: Those of ``fit``.
    """

    def __init__(self, returns: ArrayLike, factors: ArrayLike | None = None, *, window: int, **options: Any) -> None:
        table, assets, observed, factor_axis = read_history(returns, factors)
        handle = Handle(fc.rolling_create, *arguments.texts(assets.names), *arguments.texts(factor_axis.names),
                        arguments.integer(window, "window"), fit_options(options, assets))
        self._start(handle, assets, factor_axis, options)
        times = table.times()
        for day in range(len(table.values)):  # Those before the window tell a long halt from cash.
            fc.rolling_push(handle, *vector(table.values[day].copy()), *vector(observed.values[day].copy()),
                            c.NO_TIME if times is None else int(times[day]))

    @classmethod
    def load(
        cls, path: FilePath, *, forecast: int | None, frames: bool | None = None, **options: Any,
    ) -> RollingEstimator:
        """Opens a saved window. There is no model until ``refit``.

        The file holds no options, so give ``forecast`` and any others again. ``frames`` is as for ``factorcov.load``.
        """
        horizon = {"forecast": forecast}  # The others are checked against the assets, which the file names.
        rolling = cls.__new__(cls)
        handle = Handle(fc.rolling_load, arguments.path(path), fit_options(horizon, Axis([], "asset")))
        assets = Axis.of_saved(strings(handle, "assets"), "asset", frames)
        rolling._start(handle, assets, Axis(strings(handle, "factors"), "factor"), horizon)
        rolling.set_options(**options)
        return rolling

    def _start(self, handle: Handle, assets: Axis, factors: Axis, options: dict[str, Any]) -> None:
        self._handle, self._assets, self._factors, self._options = handle, assets, factors, options
        self._model: Model | None = None

    def __repr__(self) -> str:
        info = self._info()
        until = "" if self.last_date is None else f" to {self.last_date.isoformat(' ').removesuffix(' 00:00:00')}"
        return f"<RollingEstimator: {info.assets:,} assets, {info.days:,} days{until}, {info.version:,} refits>"

    def __getstate__(self) -> tuple[Any, ...]:
        return to_bytes(self._handle), self._assets, self._factors, self._options

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        data, assets, factors, options = state
        handle = Handle(fc.rolling_load_bytes, *arguments.saved(data), fit_options(options, assets))
        self._start(handle, assets, factors, options)

    def save(self, path: FilePath) -> None:
        """Writes the window and the declared states. Neither this nor a pickle holds a model."""
        fc.save(self._handle, arguments.path(path))

    @property
    def assets(self) -> list[Hashable]:
        """The assets, in the order of an array that is pushed."""
        return list(self._assets.labels)

    @property
    def days(self) -> int:
        """The number of days now in the window."""
        return int(self._info().days)

    @property
    def last_date(self) -> datetime.datetime | None:
        """The date of the latest day, where a feed resumes after a restart."""
        last = self._info().last_time
        return None if last == c.NO_TIME else datetime.datetime(1970, 1, 1) + datetime.timedelta(0, 0, last // 1000)

    @property
    def model(self) -> Model:
        """That of the last refit that succeeded. It stays valid through later ones."""
        if self._model is None:
            raise StateError("There is no model yet. Call refit first.")
        return self._model

    def set_options(self, **options: Any) -> None:
        """Changes these options of ``fit`` for later refits, and keeps the others."""
        merged = self._options | options
        fc.rolling_set_options(self._handle, fit_options(merged, self._assets))
        self._options = merged

    def push(self, returns: Vector, factors: Vector | None = None, date: Any = None) -> None:
        """Adds a day, and drops the oldest if the window is full. An asset that is not named has no return.

        Give a date for every day or for none. A row of a DataFrame brings its own.
        """
        label = getattr(returns, "name", None) if is_pandas(returns, "Series") else None
        date = label if date is None and is_date(label) else date
        fc.rolling_push(
            self._handle, *vector(self._assets.bind_one(returns, "returns", np.nan)),
            *vector(self._factors.bind_one([] if factors is None else factors, "factors", np.nan)),
            c.NO_TIME if date is None else time(date))

    def refit(self, guarded: bool = True) -> Model:
        """Fits the window, and returns the new ``model``. If it raises, the last good one stays.

        Raises:
            HeldBackError: If ``guarded``, the latest day is all zeros, repeats the one before, or is in another unit.
        """
        fc.rolling_refit(self._handle, bool(guarded))
        self._model = model = Model(Handle(fc.rolling_acquire, self._handle), self._assets, self._factors)
        model._issue_warnings()
        return model

    def correct(self, asset: Hashable, value: float, days_ago: int = 0) -> None:
        """Corrects one return. The latest day is 0 days ago, and NaN marks the return as missing."""
        fc.rolling_correct(self._handle, arguments.integer(days_ago, "days_ago"), arguments.text(asset),
                           arguments.real(value, "value"))

    def withdraw(self) -> None:
        """Takes back the latest day."""
        fc.rolling_withdraw(self._handle)

    def add_asset(self, asset: Hashable, history: ArrayLike = ()) -> None:
        """Adds an asset at the end, with any returns that it has.

        A Series is joined by date if the window has dates. Otherwise give one for each day, ending on the latest.
        """
        returns = np.ascontiguousarray(floats(history, "history"))
        if returns.ndim != 1:
            raise ArgumentError(f"history must be one vector, but its shape is {returns.shape}.")
        dates = times_of(getattr(history, "index")) if is_pandas(history, "Series") else None
        if dates is not None and dates.size and self.last_date is not None:
            window = np.array(listed(fc.rolling_times, ctypes.c_int64, self._handle), dtype=np.int64)
            returns = _on_dates(returns, dates, window)
        fc.rolling_add_asset(self._handle, arguments.text(asset), *vector(returns))
        self._assets = Axis([*self._assets.labels, asset], "asset", self._assets.framed)

    def retire_asset(self, asset: Hashable) -> None:
        """Removes an asset and its returns."""
        fc.rolling_retire_asset(self._handle, arguments.text(asset))
        self._assets = self._assets.named(strings(self._handle, "assets"))

    def declare(self, asset: Hashable, state: State | None) -> None:
        """As ``Model.declare``, in every model of this estimator, now and later."""
        declare(self._handle, asset, state)

    def _info(self) -> Any:
        return sized(fc.rolling_describe, c.RollingInfo, self._handle)


def _on_dates(returns: Floats, dates: NDArray[np.int64], window: NDArray[np.int64]) -> Floats:
    """Returns from before the window have passed. Any other that has no place in it would be lost."""
    if len(np.unique(dates)) < len(dates) or c.NO_TIME in dates:
        raise ArgumentError("history has some day twice, or a date is missing.")
    inside = np.isin(dates, window)
    lost = dates[~inside & (dates > window[0]) & ~np.isnan(returns)]
    if lost.size:
        day = np.datetime_as_string(lost.astype("datetime64[ns]")[0], unit="auto")
        raise ArgumentError(f"history has a return for {day}, which the window lacks.")
    joined = np.full(len(window), np.nan)
    joined[np.searchsorted(window, dates[inside])] = returns[inside]
    return joined
