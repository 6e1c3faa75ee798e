"""The order gate."""

from __future__ import annotations

import ctypes
import math
import os
import threading
import weakref
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from typing import Any

from . import _arguments as arguments, _declarations as c
from ._arguments import FilePath, Ranges, expect, real, vector
from ._axis import Labelled, Vector, is_keyed
from ._errors import ArgumentError, FitWarning, warn
from ._exposures import Exposures
from ._library import Handle, fc, fc_alone, listed, result, sized, to_bytes
from ._model import Day, Model
from ._tables import floats

_LIMITS = {name for name, _ in c.Limits._fields_} - {"size"}

# Keeps a book's record of its limits in step with the library's. A fork waits for it, so no child finds it held.
_limits_lock = threading.RLock()
os.register_at_fork(
    before=_limits_lock.acquire, after_in_parent=_limits_lock.release, after_in_child=_limits_lock.release)


@dataclass(frozen=True)
class Decision:
    """A book's answer to an order. It is true if the order passes.

    Attributes:
        verdict: ``"accepted"``, or the limit that leaves the least room, such as ``"over_value_at_risk"``.
        largest: The most of the amount that passes, with its sign.
        level: Whose limit it is: 0 for the book's own, 1 for its firm's, and so on.
        exposure: For ``"over_exposure"``, its name.
    """

    verdict: str
    largest: float
    level: int
    exposure: str | None

    def __bool__(self) -> bool:
        return self.verdict == "accepted"


@dataclass(frozen=True)
class Order:
    """An order that may still fill, and what is left of it."""

    asset: Hashable
    remaining: float


class Book:
    """Positions and working orders, held to limits whichever of the orders fill. Any threads may use it.

    Amounts are signed money or weights, not shares. A call that raises leaves the book as it was.

    Args:
        model: The model to start on.
        limits: Those of ``set_limits``. A book decides no order until it has been given some.
    """

    def __init__(self, model: Model, **limits: float) -> None:
        self._start(Handle(fc.book_create, expect(model, Model, "model")._handle), model, limits)

    @classmethod
    def load(cls, path: FilePath, model: Model, **limits: float) -> Book:
        """Opens saved positions and orders on a model. The file holds no limits, exposures or firm."""
        book = cls.__new__(cls)
        book._start(Handle(fc.book_load, arguments.path(path), expect(model, Model, "model")._handle), model, limits)
        return book

    def _start(self, handle: Handle, model: Model, limits: dict[str, float]) -> None:
        self._handle, self._model = handle, model
        self._numbers: dict[str, int] = {}
        self._labels: dict[int, Hashable] = {}
        self._limits: dict[str, float] = {}
        self._position_limits: dict[Hashable, tuple[float, float]] = {}
        self._exposures: tuple[Exposures, Ranges] | None = None
        self._day: Day | None = None
        self._firm: Book | None = None
        self._accounts: weakref.WeakSet[Book] = weakref.WeakSet()
        self._is_firm = False
        if limits:
            self.set_limits(**limits)

    def __repr__(self) -> str:
        return (f"<Book: {len(self.positions):,} positions, {len(self.orders):,} working orders; volatility "
                f"{self.volatility:,.6g}, at worst {self.worst_volatility:,.6g}>")

    def __getstate__(self) -> tuple[Any, ...]:
        if self._firm is not None or self._is_firm:
            raise TypeError("A firm or one of its accounts cannot be pickled, as the copy would escape the firm's "
                            "limits. Save each account, and join the loaded ones to a new firm.")
        return (to_bytes(self._handle), self._model, list(self._labels.values()), self._limits, self._position_limits,
                self._exposures, self._day)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        data, model, labels, limits, position_limits, exposures, day = state
        self._start(Handle(fc.book_load_bytes, *arguments.saved(data), model._handle), model, limits)
        for label in labels:
            self._number(label)
        for asset, ends in position_limits.items():
            self._limit_position(asset, ends)
        if exposures is not None:
            self.limit_exposures(*exposures)
        if day is not None:
            self.follow(day)

    def save(self, path: FilePath) -> None:
        """Writes the positions and the working orders."""
        fc.save(self._handle, arguments.path(path))

    def set_limits(self, **limits: float) -> None:
        """Sets these limits and keeps the others. Each is infinite until it is set, and ``math.inf`` lifts it.

        Args:
            value_at_risk: The most value at risk, at a ``level`` of 0.99 over a ``horizon`` of 1 period, with the
                ``degrees_of_freedom`` of the model's tail. Those three may be set too.
            gross: The most that the sizes of the positions may add up to.
            net: The most that their sum may be, long or short.
            position: The largest position in an asset that has no limit of its own.
            order_size: The largest order, unless it only makes a position smaller.
        """
        struct = sized(fc_alone.limits_init, c.Limits)
        with _limits_lock:
            merged = {"degrees_of_freedom": self._model.degrees_of_freedom} | self._limits | limits
            for name, limit in merged.items():
                if name not in _LIMITS:
                    raise TypeError(f"There is no limit {name!r}.")
                arguments.assign(struct, name, limit)
            fc_alone.book_set_limits(self._handle, struct)
            self._limits = merged

    def limit_position(self, asset: Hashable, minimum: float | None = None, maximum: float | None = None) -> None:
        """Gives one asset a range of its own in place of ``position``. An end that is None is open."""
        self._limit_position(asset, arguments.between(minimum, maximum))
        if str(asset) not in self._model._assets.places:
            warn(FitWarning(f"The limit on {asset!r} is set, but the model has no such asset.", "unknown_asset", asset))

    def limit_exposures(self, exposures: Any, limits: Ranges) -> None:
        """Replaces the limits on ``Exposures``, such as by ``{"sector=Energy": (-1e6, 1e6)}``."""
        named = Exposures._of(exposures, self._model._assets)
        with _limits_lock:
            fc_alone.book_limit_exposures(self._handle, named._handle, *arguments.ranges(limits))
            self._exposures = named, dict(limits)

    def join(self, firm: Book) -> None:
        """Becomes an account of a firm: an empty book that is then the sum of its accounts, with limits of its own."""
        fc_alone.book_join(self._handle, expect(firm, Book, "firm")._handle)
        self._firm, firm._is_firm = firm, True
        firm._accounts.add(self)

    def leave(self) -> None:
        """Takes this book's positions and orders out of its firm."""
        fc_alone.book_leave(self._handle)
        if self._firm is not None:
            self._firm._accounts.discard(self)
        self._firm = None

    def check(self, asset: Hashable, amount: float) -> Decision:
        """What ``place`` would answer now. With a huge amount, ``largest`` is the headroom."""
        return self._decide(fc_alone.order_check, self._number(asset), real(amount, "amount"))

    def place(self, order: int, asset: Hashable, amount: float) -> Decision:
        """Decides an order, and reserves its room if it passes. ``order`` is an id that no working one has."""
        return self._decide(fc_alone.order_place, _id(order), self._number(asset), real(amount, "amount"))

    def amend(self, order: int, remaining: float) -> Decision:
        """Sets what is left of an order. An increase is decided as an order is, and a decrease always passes."""
        return self._decide(fc_alone.order_amend, _id(order), real(remaining, "remaining"))

    def fill(self, order: int, amount: float) -> float:
        """Moves an amount from an order to its position, and returns what is left."""
        return float(result(fc_alone.order_fill, c.real, self._handle, _id(order), real(amount, "amount")))

    def cancel(self, order: int) -> bool:
        """Frees an order's room, once the exchange has confirmed. It is False if the order had ended."""
        return bool(result(fc_alone.order_cancel, ctypes.c_int, self._handle, _id(order)))

    def record(self, order: int, asset: Hashable, amount: float) -> None:
        """Counts an order that is out already, whatever the limits say."""
        fc_alone.order_record(self._handle, _id(order), self._number(asset), real(amount, "amount"))

    def trade(self, asset: Hashable, amount: float) -> None:
        """Adds to a position, for a trade that had no working order."""
        fc_alone.book_trade(self._handle, self._number(asset), real(amount, "amount"))

    def set_position(self, asset: Hashable, amount: float) -> None:
        """Makes a position exactly this amount."""
        fc_alone.book_set_position(self._handle, self._number(asset), real(amount, "amount"))

    def mark(self, returns: Vector) -> float:
        """Multiplies positions by 1 + their returns, and gives the profit. NaN leaves one as it is."""
        given: Any = returns
        if is_keyed(given):
            labels, values = list(given.keys()), floats([value for _, value in given.items()], "returns")
            names, modelled = set(map(str, labels)), self._model._assets.places.keys()
            if names and modelled.isdisjoint(names) and names.isdisjoint(map(str, self.positions.keys())):
                raise ArgumentError(f"returns names none of the assets: there is no {labels[0]!r}.")
        else:
            labels, values = self._model.assets, self._model._assets.bind_one(given, "returns")
        assets = arguments.array(ctypes.c_int64, [self._number(label) for label in labels])
        return float(result(fc_alone.book_mark, c.real, self._handle, *assets, *vector(values)))

    def move_to(self, model: Model) -> int:
        """Goes to another model, with any accounts. Returns how many assets it lacks, which keep their last risk."""
        carried = result(fc_alone.book_move, ctypes.c_int, self._handle, expect(model, Model, "model")._handle)
        for book in self._family():
            book._model, book._day = model, book._day if book._model is model else None
        return int(carried)

    def follow(self, day: Day) -> None:
        """Puts the book and any accounts under the day so far, until they move to another model."""
        fc_alone.book_follow(self._handle, expect(day, Day, "day")._day)
        for book in self._family():
            book._day = day

    def assume_risk(self, asset: Hashable, volatility: float, market_correlation: float) -> None:
        """Gives a risk to an asset that the model lacks, so that it can be traded."""
        fc_alone.book_assume_risk(self._handle, self._number(asset), real(volatility, "volatility"),
                                  real(market_correlation, "market_correlation"))

    def volatility_after(self, asset: Hashable, amount: float) -> float:
        """What the volatility would be after a trade. The book does not change."""
        return math.sqrt(
            result(fc_alone.book_variance_after, c.real, self._handle, self._number(asset), real(amount, "amount")))

    def component_risk(self) -> Labelled:
        """Each position's part of the volatility."""
        return self._by_position("risk")

    @property
    def model(self) -> Model:
        """The model that it is on."""
        return self._model

    @property
    def limits(self) -> dict[str, float]:
        """What ``set_limits`` has set, as its keywords."""
        return dict(self._limits)

    @property
    def positions(self) -> Labelled:
        """The open positions: a Series if the model is of a DataFrame, and otherwise a dict."""
        return self._by_position("amount")

    @property
    def orders(self) -> dict[int, Order]:
        """The book's own working orders, by id."""
        working = sorted(listed(fc_alone.book_orders, c.Order, self._handle), key=lambda order: int(order.id))
        return {order.id: Order(self._label(order.asset), order.remaining) for order in working}

    @property
    def volatility(self) -> float:
        """That of the positions, per period."""
        return math.sqrt(self._info().variance)

    @property
    def worst_volatility(self) -> float:
        """A bound on it, whichever of the working orders fill."""
        return math.sqrt(self._info().worst_variance)

    @property
    def value_at_risk(self) -> float:
        """That of the positions, at the level and horizon of the limits."""
        return float(self._info().value_at_risk)

    @property
    def worst_value_at_risk(self) -> float:
        """A bound on it, whichever of the working orders fill. This is the figure that orders are held to."""
        return float(self._info().worst_value_at_risk)

    def _limit_position(self, asset: Hashable, ends: tuple[float, float]) -> None:
        with _limits_lock:
            fc_alone.book_limit_position(self._handle, self._number(asset), *ends)
            self._position_limits[asset] = ends

    def _info(self) -> Any:
        return sized(fc_alone.book_describe, c.BookInfo, self._handle)

    def _by_position(self, field: str) -> Labelled:
        held = listed(fc_alone.book_positions, c.Position, self._handle)
        return self._model._assets.keyed(
            [self._label(each.asset) for each in held], [getattr(each, field) for each in held])

    def _family(self) -> Iterator[Book]:
        yield self
        for account in list(self._accounts):
            yield from account._family()

    def _number(self, asset: Hashable) -> int:
        name = str(asset)
        if name not in self._numbers:
            number = result(fc_alone.book_asset, ctypes.c_int64, self._handle, arguments.text(name))
            assets = self._model._assets
            self._numbers[name], self._labels[number] = number, assets.label(name) if name in assets.places else asset
        return self._numbers[name]

    def _label(self, number: int) -> Hashable:
        if number not in self._labels:
            self._number(bytes(listed(fc_alone.book_asset_name, ctypes.c_uint8, self._handle, number))[:-1].decode())
        return self._labels[number]

    def _decide(self, function: Callable[..., None], *order: Any) -> Decision:
        answer = c.Decision()
        with _limits_lock:
            function(self._handle, *order, answer)
            verdict, owner = c.ENUMS["verdict"][answer.verdict], self
            for _ in range(answer.level):
                owner = owner._firm or owner
            named = owner._exposures[0].names if owner._exposures and verdict == "over_exposure" else None
        return Decision(verdict, answer.largest, answer.level, named[answer.exposure] if named else None)


def _id(order: int) -> int:
    return arguments.integer(order, "order", 64)
