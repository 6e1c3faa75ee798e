"""The optimiser."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arguments as arguments, _declarations as c
from ._arguments import Floats, Ranges, vector
from ._axis import Axis, Labelled, Vector, is_keyed
from ._errors import ArgumentError
from ._exposures import Exposures
from ._library import Handle, fc, listed, sized
from ._model import Model

# Each vector of a problem, and what an asset that it does not name gets. A cost must be named, since 0 would mislead.
_VECTORS = {
    "expected_returns": 0.0, "benchmark": 0.0, "holdings": 0.0, "borrow_fees": 0.0, "cost": math.nan,
    "minimum_weight": -math.inf, "maximum_weight": math.inf,
    "minimum_active_weight": -math.inf, "maximum_active_weight": math.inf,
}


@dataclass(frozen=True)
class Limit:
    """A limit that binds or gave way.

    Attributes:
        kind: Such as ``"maximum_weight"`` or ``"maximum_turnover"``.
        name: Its asset or exposure, or None for a limit on the whole portfolio.
        bound: Its value.
        shadow_price: The rate at which the objective would fall if the bound were raised.
        breach: How far the portfolio is past it.
    """

    kind: str
    name: Hashable
    bound: float
    shadow_price: float
    breach: float


@dataclass(frozen=True, repr=False, eq=False)
class Portfolio:
    """The answer to ``rebalance``.

    Attributes:
        weights: w, as a Series if the model is of a DataFrame.
        trades: w less the holdings.
        objective: What was minimised, per period.
        volatility: That of w less the benchmark.
        turnover, gross: The sums of the sizes of the trades and of the weights, without cash.
        binding: The limits that have a shadow price.
        breaches: Soft limits that gave way, and the bounds of halted assets that are stuck outside them.
    """

    weights: Labelled
    trades: Labelled
    objective: float
    volatility: float
    turnover: float
    gross: float
    binding: tuple[Limit, ...]
    breaches: tuple[Limit, ...]

    def __repr__(self) -> str:
        return (f"<Portfolio: {np.count_nonzero(self.weights):,} positions, volatility {self.volatility:.4g}, turnover "
                f"{self.turnover:.4g}; {len(self.binding):,} limits bind, {len(self.breaches):,} are breached>")


class Rebalancer:
    """Starts each solve from its last answer, which is several times quicker for a problem that has changed little.

    Give each thread its own.
    """

    def __init__(self) -> None:
        self._handle = Handle(fc.rebalancer_create)

    def __repr__(self) -> str:
        return "<Rebalancer>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Rebalancer, ()


def rebalance(
    model: Model,
    expected_returns: Vector | None = None,
    *,
    risk_aversion: float = 1,
    holdings: Vector | None = None,
    benchmark: Vector | None = None,
    cost: Vector = 0,
    holding_period: float = 1,
    borrow_fees: Vector | None = None,
    net: float | tuple[float | None, float | None] | None = None,
    minimum_weight: Vector | None = None,
    maximum_weight: Vector | None = None,
    minimum_active_weight: Vector | None = None,
    maximum_active_weight: Vector | None = None,
    maximum_gross: float | None = None,
    maximum_turnover: float | None = None,
    maximum_volatility: float | None = None,
    exposures: Any = None,
    maximum_exposure: float | None = None,
    maximum_active_exposure: float | None = None,
    limits: Ranges | None = None,
    active_limits: Ranges | None = None,
    soften: str | Iterable[str] = (),
    rebalancer: Rebalancer | None = None,
) -> Portfolio:
    """Finds the weights w that minimise, within limits and per period,

        risk_aversion / 2 (w - benchmark)' Sigma (w - benchmark) - expected_returns' w + costs and borrow fees.

    No limit applies unless it is given, not even one on the sum of the weights.

    Args:
        holdings: The weights now held. A halted asset stays at its own.
        cost: That of a trade as a share of its size, spread over ``holding_period`` periods: one number, or one for
            every asset.
        borrow_fees: The fee per period, as a share of a short position.
        net: What the weights sum to, or ``(minimum, maximum)``.
        minimum_weight, maximum_weight: One number, or a vector in which an asset that is not named has no limit.
        minimum_active_weight, maximum_active_weight: The same for w less the benchmark. One number as the maximum
            limits its size on both sides, unless there is a minimum too.
        exposures: See ``Exposures``. ``limits`` is ``{name: (minimum, maximum)}``, and ``maximum_exposure`` limits
            the size of the others. The ``active`` ones are of w less the benchmark.
        soften: Of ``"exposures"``, ``"turnover"``, ``"gross"`` and ``"volatility"``, those that may give way, by as
            little as they can, if all cannot hold.
        rebalancer: One that has solved a problem like this, to start warm.

    Raises:
        InfeasibleError: The limits cannot all hold.
        UnboundedError: The expected return can grow without end.
    """
    given = dict(locals())
    assets, problem = arguments.expect(model, Model, "model")._assets, sized(fc.problem_init, c.Problem)
    vectors = _write_numbers(problem, given, assets)
    ends = net if isinstance(net, (tuple, list)) else (net, net)
    problem.minimum_net, problem.maximum_net = arguments.pair(ends, "net")
    problem.limits, problem.limit_count = arguments.ranges(limits)
    problem.active_limits, problem.active_limit_count = arguments.ranges(active_limits)
    for word in [soften] if isinstance(soften, str) else soften:
        arguments.choice(word, list(c.SOFTEN), "soften")
        problem.soften |= c.SOFTEN[word]
    named = None if exposures is None else Exposures._of(exposures, assets)
    problem.exposures = None if named is None else named._handle._as_parameter_

    handle, weights = (rebalancer or Rebalancer())._handle, np.empty(len(assets))
    fc.rebalance(handle, model._handle, problem, *vector(weights))
    info = sized(fc.rebalancer_describe, c.RebalancerInfo, handle)
    found = listed(fc.rebalancer_constraints, c.Constraint, handle)
    binding, breaches = (
        tuple(_limit(each, assets, named) for each in found if c.ENUMS["role"][each.role] == role)
        for role in ("binding", "breached"))
    return Portfolio(assets.vector(weights), assets.vector(weights - vectors.get("holdings", 0)), info.objective,
                     info.volatility, info.turnover, info.gross, binding, breaches)


def _write_numbers(problem: Any, given: dict[str, Any], assets: Axis) -> dict[str, Floats]:
    """Writes the numbers and the vectors, and returns the vectors, which must outlive the solve."""
    kinds, vectors = dict(problem._fields_), {}
    for name, value in given.items():
        is_number = not is_keyed(value) and np.ndim(value) == 0 if name in _VECTORS else True
        if value is None:
            continue
        if is_number and kinds.get(name) is c.real:
            arguments.assign(problem, name, value)
        elif name in _VECTORS:
            if is_number and name not in ("borrow_fees", "minimum_active_weight"):
                raise ArgumentError(f"{name} must be a vector, not one number.")
            vectors[name] = assets.bind_one(np.full(len(assets), value) if is_number else value, name, _VECTORS[name])
            if name == "cost" and np.isnan(vectors[name]).any():
                free = assets.labels[np.isnan(vectors[name]).argmax()]
                raise ArgumentError(f"Every asset needs a cost, but {free!r} has none.")
            setattr(problem, name if kinds.get(name) is c.reals else f"{name}s", vector(vectors[name])[0])
    return vectors


def _limit(found: Any, assets: Axis, exposures: Exposures | None) -> Limit:
    kind = c.ENUMS["constraint_kind"][found.kind]
    labels: Any = exposures.names if exposures is not None and kind.endswith("exposure") else assets.labels
    return Limit(kind, labels[found.index] if found.index >= 0 else None, found.bound, found.shadow_price, found.breach)
