import math
import pickle
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

import factorcov
from factorcov import ArgumentError, Book, Order, StateError


def test_the_life_of_an_order(model):
    book = Book(model, value_at_risk=1000)
    most = 1000 / model.value_at_risk({"A0": 1})

    refusal = book.place(1, "A0", 1e6)

    assert not refusal and refusal.verdict == "over_value_at_risk" and refusal.largest == pytest.approx(most, rel=1e-4)
    assert book.place(1, "A0", 1000) and book.amend(1, 2000) and not book.amend(1, 1e6)
    assert book.fill(1, 500) == 1500 and book.orders == {1: Order("A0", 1500)}
    assert book.positions.to_dict() == {"A0": 500}
    assert book.value_at_risk == pytest.approx(model.value_at_risk({"A0": 500}))
    assert book.worst_value_at_risk == pytest.approx(model.value_at_risk({"A0": 2000}))
    assert "1 positions, 1 working orders" in repr(book)
    assert book.cancel(1) and not book.cancel(1) and book.worst_volatility == book.volatility


def test_positions_marks_and_what_ifs(model):
    book = Book(model)
    book.trade("A0", 100)
    book.set_position("A1", -50)

    assert book.mark(pd.Series({"A0": 0.1, "A1": math.nan, "A2": 0.5})) == pytest.approx(10)
    held = {"A0": 110, "A1": -50}
    assert book.volatility_after("A2", 7) == pytest.approx(model.volatility(held | {"A2": 7}))
    assert book.component_risk().to_dict() == pytest.approx({k: model.component_risk(held)[k] for k in held})


def test_setting_one_limit_keeps_the_others(model, sectors):
    book = Book(model, order_size=50)
    book.set_limits(gross=1000)
    book.limit_position("A1", minimum=0)
    book.limit_exposures(sectors, {"sector=Tech": (None, 10)})

    assert [book.check(*order).verdict for order in [("A0", 60), ("A1", -1), ("A2", -20)]] == [
        "over_order_size", "over_position", "accepted"]
    assert book.check("A2", 20).exposure == "sector=Tech"


def test_a_limit_that_one_thread_sets_is_not_undone_by_another(model):
    book, started = Book(model), threading.Event()

    class Slow:
        def __float__(self):
            if not started.is_set():
                started.set()
                time.sleep(0.05)
            return 1000.0

    other = threading.Thread(target=lambda: book.set_limits(gross=Slow()))
    other.start()
    started.wait()
    book.set_limits(order_size=50)
    other.join()

    assert book.check("A0", 60).verdict == "over_order_size" and {"gross", "order_size"} < book.limits.keys()


def test_a_limit_on_a_misspelt_asset_is_said_aloud(model):
    with pytest.warns(factorcov.FitWarning, match="'a1' is set, but the model has no such asset"):
        Book(model).limit_position("a1", maximum=3)


def test_threads_under_a_firm_never_pass_its_limit(model, sectors):
    firm, accounts = Book(model, gross=math.inf), [Book(model, gross=math.inf) for _ in range(4)]
    firm.limit_exposures(sectors, {"sector=Banks": (None, 1000)})
    for account in accounts:
        account.join(firm)

    with ThreadPoolExecutor(4) as pool:
        passed = pool.map(lambda book: sum(bool(book.place(k, "A0", 1)) for k in range(600)), accounts)

    refusal = accounts[0].check("A0", 1)
    assert sum(passed) == 1000 and (refusal.level, refusal.exposure) == (1, "sector=Banks")
    with pytest.raises(TypeError, match="escape the firm's limits"):
        pickle.dumps(accounts[0])
    accounts[0].leave()
    assert pickle.loads(pickle.dumps(accounts[0])).orders == accounts[0].orders


def test_a_pickle_keeps_every_limit_and_the_day(model, returns, sectors):
    book = Book(model, value_at_risk=10, level=0.95)
    book.limit_position("A1", maximum=3)
    book.limit_exposures(sectors, {"sector=Tech": (-5, 5)})
    book.record(2**62, "A0", 20)
    book.follow(model.measure_day(5 * returns.iloc[0], 0.5))

    copy = pickle.loads(pickle.dumps(book))

    assert copy.orders == book.orders
    for asset in ("A0", "A1", "A2"):
        assert copy.check(asset, 1e6).largest == pytest.approx(book.check(asset, 1e6).largest)
    assert len({book.check(asset, 1e6).verdict for asset in ("A0", "A1", "A2")}) == 3


def test_an_asset_that_leaves_the_model_is_carried(model, returns, tmp_path):
    book = Book(model, gross=1e6)
    book.trade("A0", 100)
    book.save(tmp_path / "book")
    before, smaller = book.volatility, factorcov.fit(returns.drop(columns="A0"))

    assert book.move_to(smaller) == 1 and book.volatility == pytest.approx(before) and book.model is smaller
    assert book.mark({"A0": 0.5}) == 50
    assert (book.check("A0", 1).verdict, book.check("IPO", 1).verdict) == ("halted", "unknown_risk")
    book.assume_risk("IPO", 0.05, 0.3)
    assert book.check("IPO", 1)
    assert Book.load(tmp_path / "book", smaller).positions.to_dict() == {"A0": 100}


@pytest.mark.parametrize("call, error, message", [
    (lambda m: Book(m).place(1, "A0", 1), StateError, "no limits.*Set its limits first"),
    (lambda m: Book(m, var=1), TypeError, "no limit 'var'"),
    (lambda m: Book(m, gross=None), TypeError, "gross must be a number"),
    (lambda m: Book(m, gross=math.nan), ArgumentError, "^gross: A limit must be 0 or more"),
    (lambda m: Book(m.covariance()), TypeError, "must be a Model"),
    (lambda m: Book(m, gross=1).place(2**64 + 1, "A0", 1), ArgumentError, "does not fit"),
    (lambda m: Book(m, gross=1).place(1, "A0", math.nan), ArgumentError, "'A0' is NaN"),
    (lambda m: Book(m).mark({"a0": 0.1}), ArgumentError, "names none of the assets"),
    (lambda m: Book(m).limit_exposures({"x": {"A0": 1}}, {"x": 5}), TypeError, r"'x' must be \(minimum, maximum\)"),
    (lambda m: Book(m).trade("IPO", 1), ArgumentError, "Give it one with assume_risk"),
    (lambda m: Book(m).follow(pickle.loads(pickle.dumps(m)).measure_day({}, 0)), StateError, "another model"),
])
def test_bad_input_names_its_cause(model, call, error, message):
    with pytest.raises(error, match=message):
        call(model)
