import copy
import datetime
import math
import pickle
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import factorcov
from conftest import made_up
from factorcov import ArgumentError


def test_frames_give_frames_and_arrays_give_arrays(returns):
    framed, plain = factorcov.fit(returns.reset_index(drop=True)), factorcov.fit(returns.to_numpy())

    assert framed.covariance().index.equals(returns.columns) and framed.loadings().columns.tolist() == framed.factors
    assert all(isinstance(part, np.ndarray) for part in (plain.covariance(), plain.variances(), plain.loadings()))
    assert_array_equal(framed.covariance(), plain.covariance())
    assert plain.assets == list(range(60))


@pytest.mark.parametrize("form", [
    np.asfortranarray, np.ndarray.tolist, lambda x: np.repeat(x, 2, axis=1)[:, ::2], lambda x: x[::-1].copy()[::-1],
    lambda x: x.astype(">f8"), lambda x: np.ma.array(np.nan_to_num(x, nan=9), mask=np.isnan(x)),
    lambda x: pd.DataFrame(x).astype("Float64"), lambda x: np.where(np.isnan(x), None, x),
    lambda x: np.asfortranarray(np.vstack([x[:1], x]))[1:], lambda x: np.asfortranarray(x[::-1, ::-1])[::-1, ::-1],
    lambda x: np.frombuffer(b"?" + x.tobytes(), offset=1).reshape(x.shape),
])
def test_every_form_of_the_same_numbers_gives_the_same_bits(returns, form):
    values = returns.to_numpy(copy=True)
    values[:40, 3] = np.nan

    assert_array_equal(factorcov.fit(form(values)).covariance(), factorcov.fit(values).covariance())


@pytest.mark.parametrize("dates", [
    lambda d: d.tz_localize("Asia/Tokyo"), lambda d: d.to_period("D"), lambda d: d.strftime("%Y-%m-%d"),
    lambda d: d.date,
])
def test_every_form_of_date_is_read_and_must_increase(returns, dates):
    returns.index = dates(returns.index)

    assert factorcov.RollingEstimator(returns, window=9).last_date == datetime.datetime(2021, 2, 23)
    with pytest.raises(ArgumentError, match="2021-02-22 follows 2021-02-23"):
        factorcov.fit(returns[::-1])


@pytest.mark.parametrize("labels", [range(100, 160), pd.MultiIndex.from_product([["é", "日本"], range(30)])])
def test_labels_of_any_type_come_back(returns, labels):
    returns.columns = labels

    model = pickle.loads(pickle.dumps(factorcov.fit(returns)))

    assert model.covariance().columns.equals(returns.columns)
    assert model.variance({labels[2]: 1}) == pytest.approx(model.variances().iloc[2])


def test_weights_are_matched_by_label_and_come_back_as_their_kind(model):
    weights, array = {"A7": 0.6, "A2": -0.4}, np.zeros(60)
    array[[7, 2]] = 0.6, -0.4

    assert model.variance(weights) == model.variance(pd.Series(weights)) == model.variance(array)
    assert model.solve(weights) == dict(zip(model.assets, model.solve(array)))
    assert model.solve(pd.Series(weights))["A7"] == model.solve(array)[7]
    assert model.volatility(pd.DataFrame([weights], ["mine"]))["mine"] == model.volatility(weights)


def test_queries_agree_with_the_dense_matrix(model, returns):
    sigma, w = model.covariance().to_numpy(), np.linspace(-1, 2, 60)
    volatility, day = math.sqrt(w @ sigma @ w), returns.iloc[0]
    least = np.linalg.solve(sigma, np.ones(60))

    assert_allclose(model.precision() @ sigma, np.eye(60), atol=1e-10)
    assert_allclose(model.multiply(w), sigma @ w)
    assert_allclose(model.solve(w), np.linalg.solve(sigma, w))
    assert_allclose(model.marginal_risk(w), sigma @ w / volatility)
    assert_allclose(model.component_risk(w), w * (sigma @ w) / volatility)
    assert_allclose(model.factor_exposures(w), model.loadings().T @ w)
    assert_allclose(model.minimum_variance(), least / least.sum())
    assert model.minimum_variance(0, 0.1).between(0, 0.1).all()
    assert_allclose(model.stress(assets={"A0": -0.1}), -0.1 * sigma[0] / sigma[0, 0])
    assert_allclose(model.stress(factors={"latent1": 2}, isolated=True), 2 * model.loadings()["latent1"])
    assert model.log_likelihood(day) == pytest.approx(
        -(60 * math.log(2 * math.pi) + np.linalg.slogdet(sigma)[1] + day @ np.linalg.solve(sigma, day)) / 2)
    assert model.value_at_risk(w, horizon=4) == pytest.approx(3.364930 * math.sqrt(3 / 5) * 2 * volatility)
    assert model.value_at_risk(w, 0.95) < model.expected_shortfall(w, 0.95) < model.value_at_risk(w)


def test_the_best_hedge_is_the_best(model):
    sigma = model.covariance()
    best = (sigma.loc["A0", ["A1", "A3"]] ** 2 / model.variances()[["A1", "A3"]]).idxmax()

    assert model.best_hedge({"A0": 1}, candidates=["A1", "A3"]) == {
        best: pytest.approx(-sigma.loc["A0", best] / sigma.loc[best, best])}
    assert list(model.best_hedge({"A0": 1}, candidates="A1")) == ["A1"]


def test_named_exposures_split_the_volatility(model, sectors):
    weights = pd.Series(1 / 60, model.assets)

    parts = model.split_volatility(weights, sectors)

    assert parts.index.tolist() == [
        "sector=Banks", "sector=Energy", "sector=Tech", "sector=(none)", "size", "(unnamed)"]
    assert parts.sum() == pytest.approx(model.volatility(weights))
    assert model.stress(named={"sector=Tech": -0.1}, exposures=sectors)[2::3].mean() == pytest.approx(-0.1)


@pytest.mark.parametrize("call, message", [
    (lambda r: factorcov.fit(r, exposures={"size": {"A0": math.nan, "A1": 1}}), "count as 0: 59, such as 'A0'"),
    (lambda r: factorcov.fit(r, exposures={"sector": {"A0": None, "A1": "a"}}), r"'sector=\(none\)': 58, such as 'A2'"),
    (lambda r: factorcov.fit((1 + r).cumprod()), "No return is negative"),
    (lambda r: factorcov.RollingEstimator(1 + r.to_numpy(), window=50), "No return is negative"),
    (lambda r: factorcov.fit(r.set_index(r.index.strftime("%d/%m/%Y"))), "01/01/2020 are not read as dates"),
    (lambda r: factorcov.fit(r.set_index(r.index.strftime("%Y%m%d").astype(int))), "20200101 are not read as dates"),
    (lambda r: factorcov.fit(r.assign(APPL=np.nan)), "no return at all.*1, such as 'APPL'"),
    (lambda r: factorcov.fit(r.assign(A3=r["A3"][:200])).minimum_variance(), "halted assets: 1, such as 'A3'"),
])
def test_a_likely_mistake_is_said_aloud(returns, call, message):
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        call(returns)

    assert [each.filename for each in issued if re.search(message, str(each.message))] == [__file__]


@pytest.mark.filterwarnings("error::factorcov.FitWarning")
def test_sound_data_draws_no_warning(returns, sectors):
    factorcov.fit(returns, exposures=sectors).minimum_variance()
    factorcov.fit(returns.assign(fund=np.nan), links={"fund": {"A0": 1}}, spread_volatilities={"fund": 0.001})

    assert factorcov.fit(returns.reset_index(drop=True).set_axis(returns.index[:60], axis=1)).warnings == ()


def test_the_parts_make_the_model_again_in_any_order(returns):
    returns["A1"] += returns["A0"] / 2
    model = factorcov.fit(returns)

    rebuilt = factorcov.from_parts(
        model.loadings(), model.factor_covariance().iloc[::-1, ::-1], model.residual_variances()[::-1],
        model.residual_covariances(), degrees_of_freedom=5)

    assert model.residual_covariances()
    assert_allclose(rebuilt.covariance(), model.covariance())
    assert rebuilt.value_at_risk({"A0": 1}) == pytest.approx(model.value_at_risk({"A0": 1}))


def test_factors_are_joined_by_date(returns):
    market = made_up(days=400).mean(axis=1).rename("market")

    model = factorcov.fit(returns, market[::-1], forecast=None, latent_factors=0)

    slope, intercept = np.polyfit(market[:300], returns["A5"], 1)
    assert (model.loadings().loc["A5", "market"], model.intercepts()["A5"]) == pytest.approx((slope, intercept))
    with pytest.raises(ArgumentError, match="no row for 2020-01-02"):
        factorcov.fit(returns, market.drop(returns.index[1]))


@pytest.mark.parametrize("options", [
    {"intercept": False}, {"latent_factors": 1}, {"latent_basis": "covariance"}, {"half_life": 50}, {"rule": "hard"},
    {"scale": "correlation"}, {"constant": 0.5}, {"omega": 0.05}, {"cross_validate": True}, {"eigenvalue_floor": 0.9},
    {"forecast": 21},
])
def test_each_option_reaches_the_fit(returns, options):
    returns["A1"] += returns["A0"] / 2
    usual = factorcov.fit(returns, forecast=None).covariance()

    assert not usual.equals(factorcov.fit(returns, **{"forecast": None} | options).covariance())


def test_links_and_exposures_reach_the_forecast(returns, sectors):
    assert not factorcov.fit(returns, exposures=sectors).covariance().equals(factorcov.fit(returns).covariance())
    returns["fund"] = np.nan

    model = factorcov.fit(returns, links={"fund": {"A0": 0.5, "A1": 0.5}}, spread_volatilities={"fund": 0.001})

    assert model.volatility({"fund": 1, "A0": -0.5, "A1": -0.5}) == pytest.approx(0.001)


def test_warnings_come_once_for_each_kind_from_the_callers_line(returns):
    returns.iloc[:290, [3, 4]] = np.nan
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        model = factorcov.fit(returns.to_numpy(), forecast=None)

    assert [(each.kind, each.subject) for each in model.warnings] == [("short_history", 3), ("short_history", 4)]
    assert [(each.filename, "1 more" in str(each.message)) for each in issued] == [(__file__, True)]
    assert model.assets == [0, 1, 2, *range(5, 60)]
    assert pickle.loads(pickle.dumps(model.warnings[0])).subject == 3


def test_the_day_so_far_scales_the_model(model, returns):
    day = pickle.loads(pickle.dumps(model.measure_day({**(5 * returns.iloc[0]), "unknown": 1}, elapsed=0.3)))

    assert day.quotes == 60 and day.rest_scale > 2 and "60 quotes" in repr(day)
    assert_allclose(day.scaled_model().residual_variances(), day.rest_scale * model.residual_variances())


def test_a_file_a_pickle_and_a_copy_hold_the_model(model, tmp_path):
    model.declare("A1", "halted")
    model.save(tmp_path / "é.fcov")

    for other in (factorcov.load(tmp_path / "é.fcov"), pickle.loads(pickle.dumps(model)), copy.deepcopy(model)):
        assert other.covariance().equals(model.covariance()) and repr(other) == repr(model)
        assert other.states()[:2].tolist() == ["trading", "halted"]
    assert repr(model).startswith("<Model: a forecast for 21 periods from 300 days; 60 assets")


def test_files_that_cannot_be_opened(tmp_path, model):
    (tmp_path / "junk").write_text("junk")
    with pytest.raises(FileNotFoundError, match="absent"):
        factorcov.load(tmp_path / "absent")
    with pytest.raises(factorcov.DamagedFileError, match="junk"):
        factorcov.load(tmp_path / "junk")
    with pytest.raises(OSError, match="folder"):
        model.save(tmp_path)


def test_cash_leaves_no_inverse(returns):
    model = factorcov.fit(returns.assign(cash=0.0))

    assert not model.is_invertible and model.states()["cash"] == "cash"
    with pytest.raises(factorcov.StateError, match="'cash' is constant"):
        model.precision()


@pytest.mark.parametrize("call, error, message", [
    (lambda r: factorcov.fit(r["A0"].to_numpy()), ArgumentError, r"days by series.*\(300,\)"),
    (lambda r: factorcov.fit(r[:0]), ArgumentError, "no days"),
    (lambda r: factorcov.fit(r.reset_index()), TypeError, r"returns\['index'\].*Timestamp"),
    (lambda r: factorcov.fit(r.assign(A3="1.5")), TypeError, r"returns\['A3'\].*str"),
    (lambda r: factorcov.fit(r.to_numpy() * 1j), TypeError, "complex"),
    (lambda r: factorcov.fit(r.assign(A3=np.inf)), ArgumentError, "'A3' has an infinite return on 2020-01-01"),
    (lambda r: factorcov.fit(r.rename(columns={"A1": "A0"})), ArgumentError, "'A0' is used twice"),
    (lambda r: factorcov.fit(r.rename(columns={"A1": "A\0"})), ArgumentError, "zero byte"),
    (lambda r: factorcov.fit(r, np.zeros(5)), ArgumentError, "300 days, but the factors have 5"),
    (lambda r: factorcov.fit(r.T), ArgumentError, "dates across"),
    (lambda r: factorcov.fit(r.set_index(pd.date_range("2020-10-20", periods=300, freq="60min", tz="Europe/London"))),
     ArgumentError, "clocks of Europe/London go back"),
    (lambda r: factorcov.fit(r, 21), TypeError, "forecast or latent_factors"),
    (lambda r: factorcov.fit(r.assign(A3=np.nan), None, None).variance({"A3": 1}), ArgumentError, "fit left it out"),
    (lambda r: factorcov.fit(r, forecast=0), ArgumentError, "or None for the average"),
    (lambda r: factorcov.fit(r, forecast=2**32 + 1), ArgumentError, "does not fit"),
    (lambda r: factorcov.fit(r, threads=1.5), TypeError, "threads must be a whole number"),
    (lambda r: factorcov.fit(r, threads=0), ArgumentError, "^threads must be from 1 to 1024, not 0.$"),
    (lambda r: factorcov.fit(r, latent_factors=2), ArgumentError, "^latent_factors is an option.*forecast to None"),
    (lambda r: factorcov.fit(r, forecast=None, omega=-1), ArgumentError, "omega cannot be -1"),
    (lambda r: factorcov.fit(r, forecast=None, rule="firm"), ArgumentError, "'hard'.*not 'firm'"),
    (lambda r: factorcov.fit(r, None, None, links={"A0": {"A1": 1}}), ArgumentError, "Give forecast a horizon"),
    (lambda r: factorcov.fit(r, exposures={"sector": ["a"] * 60}), ArgumentError, "names none of the assets"),
    (lambda r: factorcov.fit(r, exposures={"x": {"A0": 1, "A1": "a"}}), ArgumentError, "mixes labels and numbers"),
    (lambda r: factorcov.fit(r).variance({"AAPL": 1}), ArgumentError, "no asset 'AAPL'"),
    (lambda r: factorcov.fit(r).variance([1, 2]), ArgumentError, r"\(2,\), but there are 60 assets"),
    (lambda r: factorcov.fit(r).variance(pd.Series([1, 2], ["A0", "A0"])), ArgumentError, "'A0' is given twice"),
    (lambda r: factorcov.fit(r).variance({"A2": math.nan}), ArgumentError, "'A2' is NaN"),
    (lambda r: factorcov.fit(r).log_likelihood({"A0": 0.1}), ArgumentError, "'A1' is NaN"),
    (lambda r: factorcov.fit(r).best_hedge({"A0": 1}, candidates=[]), ArgumentError, "a candidate"),
])
def test_bad_input_names_its_cause(returns, call, error, message):
    with pytest.raises(error, match=message):
        call(returns)
