import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import factorcov
from factorcov import ArgumentError, rebalance


@pytest.fixture
def alpha(model):
    return pd.Series(np.random.default_rng(1).normal(0, 1e-4, 60), model.assets)


def test_with_no_limits_it_is_the_closed_form(model, alpha):
    best = rebalance(model, alpha[::-1], risk_aversion=4, benchmark={"A0": 1}, holdings={"A1": 1})

    assert_allclose(best.weights, model.solve(alpha) / 4 + np.eye(60)[0])
    assert_allclose(best.trades, best.weights - np.eye(60)[1])
    assert best.volatility == pytest.approx(model.volatility(model.solve(alpha) / 4)) and not best.binding


@pytest.mark.parametrize("limits, figure, bound, kind", [
    ({"net": 1}, lambda w: w.sum(), 1, "net"),
    ({"net": (5, None)}, lambda w: w.sum(), 5, "minimum_net"),
    ({"net": (-6, -5)}, lambda w: w.sum(), -5, "maximum_net"),
    ({"minimum_weight": 0}, lambda w: w.min(), 0, "minimum_weight"),
    ({"maximum_weight": {"A1": -9}}, lambda w: w["A1"], -9, "maximum_weight"),
    ({"maximum_active_weight": 0.1}, lambda w: w.min(), -0.1, "minimum_weight"),
    ({"minimum_active_weight": -0.1}, lambda w: w.min(), -0.1, "minimum_weight"),
    ({"maximum_active_weight": {"A1": -9}}, lambda w: w["A1"], -9, "maximum_weight"),
    ({"maximum_gross": 2}, lambda w: w.abs().sum(), 2, "maximum_gross"),
    ({"maximum_turnover": 2}, lambda w: w.abs().sum(), 2, "maximum_turnover"),
    ({"limits": {"sector=Tech": (9, None)}}, lambda w: w[2::3].sum(), 9, "minimum_exposure"),
    ({"active_limits": {"sector=Tech": (None, -9)}}, lambda w: w[2::3].sum(), -9, "maximum_exposure"),
    ({"maximum_exposure": 0.001}, lambda w: abs(w[2::3].sum()), 0.001, "maximum_exposure"),
    ({"maximum_active_exposure": 0.001}, lambda w: abs(w[2::3].sum()), 0.001, "maximum_exposure"),
])
def test_each_limit_holds_and_binds(model, alpha, sectors, limits, figure, bound, kind):
    best = rebalance(model, alpha, exposures=sectors, benchmark={}, **limits)

    assert figure(best.weights) == pytest.approx(bound, abs=1e-9) and kind in {limit.kind for limit in best.binding}


def test_costs_and_fees_are_in_the_objective(model, alpha):
    best = rebalance(model, alpha, cost=alpha.abs(), holding_period=4, borrow_fees=1e-5, maximum_volatility=0.01)

    w = best.weights
    assert best.volatility == pytest.approx(0.01) and best.gross == best.turnover == pytest.approx(w.abs().sum())
    assert best.objective == pytest.approx(
        0.01**2 / 2 - alpha @ w + alpha.abs() @ w.abs() / 4 - 1e-5 * w.clip(upper=0).sum())


def test_a_warm_start_sees_what_has_changed(model, alpha, sectors):
    warm, named = factorcov.Rebalancer(), factorcov.Exposures(sectors)
    for ceiling, sign in [(1, 1), (1, -1), (-2, -1)]:
        problem = {"exposures": named, "limits": {"size": (None, ceiling)}, "maximum_gross": 9}
        assert_allclose(rebalance(model, sign * alpha, rebalancer=warm, **problem).weights,
                        rebalance(model, sign * alpha, **problem).weights, atol=1e-9)


def test_limits_that_conflict_raise_or_give_way(model, sectors):
    problem = {"exposures": sectors, "limits": {"sector=Tech": (2, None)}, "maximum_gross": 1.5}

    with pytest.raises(factorcov.InfeasibleError, match="'sector=Tech' at least 2.*gross at most 1.5"):
        rebalance(model, **problem)
    (breach,) = rebalance(model, soften="exposures", **problem).breaches
    assert (breach.name, breach.breach) == ("sector=Tech", pytest.approx(0.5))


@pytest.mark.parametrize("problem, error, message", [
    ({"expected_returns": {"A0": 1}, "risk_aversion": 0}, factorcov.UnboundedError, "without end"),
    ({"expected_returns": 0.1}, ArgumentError, "must be a vector"),
    ({"cost": {"A0": 0.001}}, ArgumentError, "'A1'"),
    ({"net": float("nan")}, ArgumentError, "minimum_net must be"),
    ({"soften": ["weights"]}, ArgumentError, "'turnover'"),
    ({"limits": {"size": (0, 1)}}, ArgumentError, "xposures"),
    ({"maximum_gross": [1, 2]}, TypeError, "maximum_gross must be a number"),
])
def test_bad_input_names_its_cause(model, problem, error, message):
    with pytest.raises(error, match=message):
        rebalance(model, **problem)
