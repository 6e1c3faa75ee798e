"""A fitted model, and the questions that it answers."""

from __future__ import annotations

import ctypes
import functools
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Literal

import numpy as np

from . import _arguments as arguments, _declarations as c
from ._arguments import FilePath, Floats, vector
from ._axis import Axis, Labelled, Vector, pandas
from ._errors import ArgumentError, FitWarning, warn
from ._exposures import Exposures
from ._library import Handle, fc, listed, result, sized, strings, to_bytes
from ._tables import is_pandas

State = Literal["trading", "halted", "cash"]


class Model:
    """A covariance matrix Sigma = B F B' + S, per period and in the units of the returns.

    It comes from ``fit``, ``load`` or ``from_parts``. Its numbers never change, and threads may share it.

    Weights are an array in the order of ``assets``, or a dict or Series in which what is not named is 0. A vector
    comes back as the same kind. The parts are pandas objects if the returns were a DataFrame, and otherwise arrays.
    """

    def __init__(self, handle: Handle, assets: Axis, factors: Axis) -> None:
        self._handle = handle
        self._info = sized(fc.model_describe, c.ModelInfo, handle)
        self._assets = assets
        if len(assets) != self._info.assets:
            self._assets = assets.named(strings(handle, "assets"))
            self._assets.left_out = assets.places.keys() - self._assets.names
        self._factors = Axis(map(factors.label, strings(handle, "factors")), "factor", assets.framed)
        self._given = assets  # A warning may be of one that was left out.

    def __repr__(self) -> str:
        info = self._info
        kind = f"a forecast for {info.forecast} periods" if info.forecast else "the average"
        source = f"{kind} from {info.days:,} days" if info.days else "made from parts"
        return (f"<Model: {source}; {info.assets:,} assets, {info.factors} factors, {info.pairs:,} residual pairs, "
                f"{len(self.warnings):,} warnings{'' if info.is_invertible else ', no inverse'}>")

    def __getstate__(self) -> tuple[bytes, Axis, Axis]:
        return to_bytes(self._handle), self._given, self._factors

    def __setstate__(self, state: tuple[bytes, Axis, Axis]) -> None:
        Model.__init__(self, Handle(fc.model_load_bytes, *arguments.saved(state[0])), *state[1:])

    def save(self, path: FilePath) -> None:
        """Writes the file that C, C# and the tool open. One that is there stays whole unless the new one is."""
        fc.save(self._handle, arguments.path(path))

    @property
    def assets(self) -> list[Hashable]:
        """The columns of the returns, less any that the average model left out for a short history."""
        return list(self._assets.labels)

    @property
    def factors(self) -> list[Hashable]:
        """The observed factors, and then those that the fit found."""
        return list(self._factors.labels)

    @property
    def forecast(self) -> int | None:
        """The periods ahead that it forecasts, or None if it is no forecast."""
        return int(self._info.forecast) or None

    @property
    def is_invertible(self) -> bool:
        """Whether Sigma is positive definite. If not, ``warnings`` says why."""
        return bool(self._info.is_invertible)

    @property
    def degrees_of_freedom(self) -> float:
        """Those of the Student-t tail behind its value at risk. Infinity is the normal."""
        return float(self._info.degrees_of_freedom)

    @functools.cached_property
    def warnings(self) -> tuple[FitWarning, ...]:
        """All that the fit left out, repaired or found suspect."""
        lists = (strings(self._handle, which) for which in ("warnings", "warning_kinds", "warning_subjects"))
        return tuple(
            FitWarning(message, _snake_case(kind), self._given.label(subject) if subject else None)
            for message, kind, subject in zip(*lists))

    def covariance(self) -> Labelled:
        """Sigma, assets by assets. No other method needs it formed."""
        return self._matrix("covariance", self._assets, self._assets)

    def precision(self) -> Labelled:
        """The inverse of Sigma. ``solve`` applies it without forming it."""
        return self._matrix("precision", self._assets, self._assets)

    def loadings(self) -> Labelled:
        """B, assets by factors."""
        return self._matrix("loadings", self._assets, self._factors)

    def factor_covariance(self) -> Labelled:
        """F, factors by factors."""
        return self._matrix("factor_covariance", self._factors, self._factors)

    def variances(self) -> Labelled:
        """The diagonal of Sigma."""
        return self._assets.vector(self._part("variances", len(self._assets)))

    def residual_variances(self) -> Labelled:
        """The diagonal of S."""
        return self._assets.vector(self._part("residual_variances", len(self._assets)))

    def residual_covariances(self) -> dict[tuple[Hashable, Hashable], float]:
        """The rest of S, as ``{(asset, other): covariance}`` with each pair once."""
        labels, pairs = self._assets.labels, listed(fc.model_pairs, c.Pair, self._handle)
        return {(labels[pair.asset], labels[pair.other]): pair.covariance for pair in pairs}

    def intercepts(self) -> Labelled:
        """Each asset's regression intercept."""
        return self._assets.vector(self._part("intercepts", len(self._assets)))

    def states(self) -> Labelled:
        """Each asset's ``"trading"``, ``"halted"`` or ``"cash"``: as declared, or else as guessed from its returns."""
        states = (ctypes.c_int * len(self._assets))()
        fc.model_states(self._handle, states, len(states))
        return self._assets.keyed(self._assets.labels, [c.ENUMS["asset_state"][state] for state in states])

    def declare(self, asset: Hashable, state: State | None) -> None:
        """Overrules that guess, or with None goes back to it. It holds at once for books, hedges and rebalancing."""
        declare(self._handle, asset, state)

    def variance(self, weights: Vector) -> Labelled:
        """w' Sigma w, as a float. A table of weights gives one for each row."""
        return self._each(fc.variance, weights, self._assets.bind(weights, "weights"))

    def volatility(self, weights: Vector) -> Labelled:
        """The square root of ``variance``."""
        variance = self.variance(weights)
        return float(np.sqrt(variance)) if isinstance(variance, float) else np.sqrt(variance)

    def value_at_risk(self, weights: Vector, level: float = 0.99, horizon: float = 1) -> Labelled:
        """The loss over so many periods that is exceeded with probability 1 - level, as a positive number."""
        return self._tail(level, horizon)[0] * self.volatility(weights)

    def expected_shortfall(self, weights: Vector, level: float = 0.99, horizon: float = 1) -> Labelled:
        """The mean loss beyond the value at risk."""
        return self._tail(level, horizon)[1] * self.volatility(weights)

    def log_likelihood(self, returns: Vector) -> Labelled:
        """The log of the normal density with mean 0 at a day's returns, or at each row's. Every asset needs one."""
        return self._each(fc.log_likelihood, returns, self._assets.bind(returns, "returns", np.nan, others=True))

    def marginal_risk(self, weights: Vector) -> Labelled:
        """Sigma w / volatility: how fast the volatility grows with each weight."""
        return self._map(fc.marginal_risk, weights, "weights", self._assets)

    def component_risk(self, weights: Vector) -> Labelled:
        """Each weight times its marginal risk. They sum to the volatility."""
        return self._map(fc.component_risk, weights, "weights", self._assets)

    def factor_exposures(self, weights: Vector) -> Labelled:
        """B' w."""
        return self._map(fc.factor_exposures, weights, "weights", self._factors)

    def multiply(self, x: Vector) -> Labelled:
        """Sigma x."""
        return self._map(fc.multiply, x, "x", self._assets)

    def solve(self, x: Vector) -> Labelled:
        """inv(Sigma) x, by the Woodbury formula."""
        return self._map(fc.solve, x, "x", self._assets)

    def split_volatility(self, weights: Vector, exposures: Any) -> Labelled:
        """Each named exposure's part of the volatility, and last ``"(unnamed)"``, the rest. See ``Exposures``."""
        named = Exposures._of(exposures, self._assets)
        parts, bound = np.empty(len(named.names)), self._assets.bind_one(weights, "weights")
        rest = result(fc.split_volatility, c.real, self._handle, named._handle, *vector(bound), *vector(parts))
        return self._assets.keyed([*named.names, "(unnamed)"], [*parts.tolist(), rest], weights)

    def minimum_variance(self, minimum_weight: float | None = None, maximum_weight: float | None = None) -> Labelled:
        """The weights of least variance that sum to 1. A minimum of 0 makes them long only.

        It warns if it holds halted assets. ``rebalance`` with ``net=1`` solves the same problem without them.
        """
        weights = np.empty(len(self._assets))
        fc.minimum_variance(self._handle, *arguments.between(minimum_weight, maximum_weight), *vector(weights))
        halted = [asset for (asset, state), held in zip(self.states().items(), weights) if held and state == "halted"]
        if halted:
            warn(FitWarning(f"The weights hold halted assets: {len(halted):,}, such as {halted[0]!r}. "
                            "rebalance(model, net=1) buys none.", "halted_asset", halted[0]))
        return self._assets.vector(weights)

    def best_hedge(self, weights: Vector, count: int = 1, candidates: Iterable[Hashable] | None = None) -> Labelled:
        """The amounts to add, by asset, in up to so many instruments: from the candidates, or from all that trade."""
        candidates = [candidates] if isinstance(candidates, str) else candidates
        among = [] if candidates is None else [self._assets.place(asset) for asset in candidates]
        if arguments.integer(count, "count") < 1 or (candidates is not None and not among):
            raise ArgumentError("A hedge needs a count of 1 or more, and a candidate at least.")
        amounts = np.empty(min(count, len(self._assets)))
        chosen = (ctypes.c_int * len(amounts))()
        fc.best_hedge(self._handle, *vector(self._assets.bind_one(weights, "weights")),
                      *arguments.array(ctypes.c_int, among), chosen, len(chosen), *vector(amounts))
        labels = [self._assets.labels[asset] for asset in chosen if asset >= 0]
        return self._assets.keyed(labels, amounts[:len(labels)].tolist(), weights)

    def stress(
        self, *, assets: Mapping[Any, float] | None = None, factors: Mapping[Any, float] | None = None,
        named: Mapping[str, float] | None = None, exposures: Any = None, isolated: bool = False,
    ) -> Labelled:
        """Every asset's move, given those of some assets, factors, or ``named`` exposures.

        What is not shocked moves as its covariance with the shocks implies, or stands still if ``isolated``.
        """
        shocks = [
            c.Shock(c.ENUMS["target"].index(target), arguments.text(name), arguments.real(move, "A shock"))
            for target, moves in (("asset", assets), ("factor", factors), ("exposure", named)) if moves is not None
            for name, move in moves.items()]
        table = None if exposures is None else Exposures._of(exposures, self._assets)._handle
        answer = np.empty(len(self._assets))
        fc.stress(self._handle, table, *arguments.array(c.Shock, shocks), bool(isolated), *vector(answer))
        return self._assets.vector(answer)

    def measure_day(self, returns: Vector, elapsed: float) -> Day:
        """What the returns since the last close say about the whole period that starts now.

        Args:
            returns: An asset that is NaN or not named has no quote yet. One that the model lacks is passed over.
            elapsed: The share of a usual day's variance that has passed: about 0.2 at the US open.
        """
        return Day(self, self._assets.bind_one(returns, "returns", np.nan, others=True).copy(), elapsed)

    def _issue_warnings(self) -> None:
        """One for each kind, since a whole market has thousands."""
        by_kind: dict[str, list[FitWarning]] = {}
        for warning in self.warnings:
            by_kind.setdefault(warning.kind, []).append(warning)
        for first, *rest in by_kind.values():
            more = f" There are {len(rest):,} more of this kind in model.warnings." if rest else ""
            warn(FitWarning(f"{first}{more}", first.kind, first.subject))

    def _part(self, part: str, *shape: int) -> Floats:
        values = np.empty(shape)
        fc.model_copy(self._handle, c.ENUMS["part"].index(part), c.ENUMS["layout"].index("row_major"), *vector(values))
        return values

    def _matrix(self, part: str, rows: Axis, columns: Axis) -> Labelled:
        return rows.matrix(self._part(part, len(rows), len(columns)), columns)

    def _each(self, function: Callable[..., None], given: Any, bound: Floats) -> Labelled:
        if bound.ndim == 1:
            return result(function, c.real, self._handle, *vector(bound))
        answers = np.array([result(function, c.real, self._handle, *vector(row)) for row in bound])
        return pandas().Series(answers, index=given.index) if is_pandas(given, "DataFrame") else answers

    def _map(self, function: Callable[..., None], given: Vector, name: str, along: Axis) -> Labelled:
        answer = np.empty(len(along))
        function(self._handle, *vector(self._assets.bind_one(given, name)), *vector(answer))
        return along.vector(answer, like=given)

    def _tail(self, level: float, horizon: float) -> tuple[float, float]:
        risk, shortfall = c.real(), c.real()
        fc.tail(self._handle, arguments.real(level, "level"), arguments.real(horizon, "horizon"), risk, shortfall)
        return risk.value, shortfall.value


class Day:
    """The day so far, from ``Model.measure_day``. Give it to ``Book.follow``, or ask for its ``scaled_model``.

    Attributes:
        market_scale: What the variance of the market, the first principal factor, is multiplied by.
        rest_scale: What all other variance is multiplied by.
        surprise: The size of the returns over what the model expected by now: about 1 on a usual day.
        quotes: The number of returns that counted.
        outliers: The number that were left out, for being some ten times as large as the others.
    """

    def __init__(self, model: Model, returns: Floats, elapsed: float) -> None:
        self._source, self._day = (model, returns, elapsed), c.Day()
        fc.measure_day(model._handle, *vector(returns), arguments.real(elapsed, "elapsed"), self._day)
        self.market_scale: float = self._day.market_scale
        self.rest_scale: float = self._day.rest_scale
        self.surprise: float = self._day.surprise
        self.quotes: int = self._day.quotes
        self.outliers: int = self._day.outliers

    def __repr__(self) -> str:
        return (f"<Day: surprise {self.surprise:.2f} from {self.quotes:,} quotes; market variance times "
                f"{self.market_scale:.2f}, the rest times {self.rest_scale:.2f}>")

    def __reduce__(self) -> tuple[Any, ...]:
        return Day, self._source

    def scaled_model(self) -> Model:
        """A copy of the model under these scales, which answers every query."""
        model = self._source[0]
        return Model(Handle(fc.model_scale, model._handle, self._day), model._given, model._factors)


def declare(handle: Handle, asset: Hashable, state: State | None) -> None:
    *states, _ = c.ENUMS["asset_state"]
    number = len(states) if state is None else arguments.choice(state, states, "state")
    fc.declare(handle, arguments.text(asset), number)


@functools.cache
def _snake_case(name: str) -> str:
    return re.sub("(?<=.)(?=[A-Z])", "_", name).lower()
