import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import factorcov
from factorcov import ArgumentError, RollingEstimator


def test_a_refit_is_the_fit_of_the_window_and_old_models_last(returns):
    market = returns.mean(axis=1).to_frame("market")
    rolling = RollingEstimator(returns[:280], market, window=200, forecast=None, half_life=90)
    first = rolling.refit()
    before = first.covariance()

    for date, row in returns[280:].iterrows():
        rolling.push(row[::-1], market.loc[date])
        rolling.refit()

    assert_allclose(rolling.model.covariance(), factorcov.fit(returns[100:], market, None, half_life=90).covariance())
    assert first.covariance().equals(before)
    assert repr(rolling) == "<RollingEstimator: 60 assets, 200 days to 2021-02-23, 21 refits>"


def test_a_broken_feed_keeps_the_last_model(returns):
    rolling = RollingEstimator(returns.to_numpy(), window=300)
    good = rolling.refit()
    rolling.push(np.zeros(60))

    with pytest.raises(factorcov.HeldBackError, match="last good model stays"):
        rolling.refit()
    assert rolling.model is good and rolling.refit(guarded=False) is not good


def test_the_universe_and_the_past_can_change(returns):
    rolling = RollingEstimator(returns.iloc[:, :-1], window=300)
    rolling.add_asset("A59", returns["A59"][100:])
    rolling.retire_asset("A0")
    rolling.withdraw()
    rolling.correct("A1", 0.02, days_ago=1)
    rolling.set_options(forecast=5)
    rolling.declare("A2", "halted")

    expected = returns.iloc[:-1, 1:].copy()
    expected.iloc[:100, -1], expected.iloc[-2, 0] = np.nan, 0.02
    assert_allclose(rolling.refit().covariance(), factorcov.fit(expected, forecast=5).covariance())
    assert rolling.assets == rolling.model.assets == list(expected) and rolling.model.states()["A2"] == "halted"


def test_a_new_assets_history_is_joined_by_date(returns):
    history = returns["A59"].drop(returns.index[[250, 251, 299]])
    rolling = RollingEstimator(returns.iloc[:, :-1], window=200)

    rolling.add_asset("A59", history[::-1])

    assert_allclose(rolling.refit().covariance(), factorcov.fit(returns.assign(A59=history)[100:]).covariance())


def test_a_file_and_a_pickle_refit_to_the_same_model(returns, sectors, tmp_path):
    rolling = RollingEstimator(returns, window=250, forecast=5, exposures=sectors)
    rolling.save(tmp_path / "window")

    loaded = RollingEstimator.load(tmp_path / "window", forecast=5, exposures=factorcov.Exposures(sectors))
    for other in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert other.refit().covariance().equals(rolling.refit().covariance())


@pytest.mark.parametrize("call, error, message", [
    (lambda rolling, r: rolling.model, factorcov.StateError, "refit first"),
    (lambda rolling, r: rolling.push(r.iloc[0]), ArgumentError, "Dates must increase"),
    (lambda rolling, r: rolling.push({"new": 0.1}, date="2030-01-01"), ArgumentError, "no asset 'new'"),
    (lambda rolling, r: rolling.push({}, date=20300101), TypeError, "not a date"),
    (lambda rolling, r: rolling.add_asset("new", r["A0"].shift(freq="D")), ArgumentError, "2020-10-10, which the"),
    (lambda rolling, r: rolling.add_asset("new", r["A0"].iloc[[-1, -1]]), ArgumentError, "some day twice"),
    (lambda rolling, r: RollingEstimator.load("window"), TypeError, "'forecast'"),
    (lambda rolling, r: rolling.set_options(horizon=1), TypeError, "no option 'horizon'"),
])
def test_bad_input_names_its_cause(returns, call, error, message):
    with pytest.raises(error, match=message):
        call(RollingEstimator(returns, window=100), returns)
