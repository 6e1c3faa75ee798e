"""Threads, forks, memory and imports."""

import gc
import multiprocessing
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import factorcov
from conftest import made_up
from factorcov import _declarations as c, _library

INHERITED = {}


def variance_of_inherited():
    return INHERITED["model"].variance({"A0": 1})


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_worker_processes_fit_and_take_models(returns, model, method):
    with multiprocessing.get_context(method).Pool(1) as pool:
        assert pool.apply_async(factorcov.fit, [returns]).get(60).covariance().equals(model.covariance())
        assert pool.apply_async(model.variance, [{"A0": 1}]).get(60) == model.variance({"A0": 1})


def test_a_model_inherited_through_a_fork_says_so(model, monkeypatch):
    monkeypatch.setitem(INHERITED, "model", model)
    with multiprocessing.get_context("fork").Pool(1) as pool, pytest.raises(factorcov.StateError, match="a fork"):
        pool.apply_async(variance_of_inherited).get(60)


def test_other_threads_run_during_a_fit(monkeypatch):
    """With the interpreter never switching by itself, this thread can only run again if the fit lets go of its lock."""
    values, entered, left, native = made_up(500, 2000).to_numpy(), threading.Event(), [], _library.fc.fit

    def watched(*arguments):
        entered.set()
        native(*arguments)
        left.append(True)

    monkeypatch.setattr(_library.fc, "fit", watched)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        with ThreadPoolExecutor(1) as pool:
            pool.submit(factorcov.fit, values)
            assert entered.wait(60) and not left
    finally:
        sys.setswitchinterval(interval)


def test_fits_at_once_give_the_bits_of_fits_in_turn():
    markets = [made_up(assets=40 + seed % 3, seed=seed) for seed in range(24)]

    def covariance(returns):
        return factorcov.fit(returns).covariance()

    with ThreadPoolExecutor(4) as pool:
        assert all(each.equals(covariance(market)) for market, each in zip(markets, pool.map(covariance, markets)))


def test_handles_close_with_their_objects(returns, sectors):
    def open_handles():
        gc.collect()
        return _library.sized(_library.fc.library_describe, c.LibraryInfo).open_handles

    before = open_handles()
    book = factorcov.Book(factorcov.RollingEstimator(returns, window=300, exposures=sectors).refit())
    book.join(pickle.loads(pickle.dumps(book)))
    assert open_handles() > before
    del book
    factorcov.collect()
    assert open_handles() == before


def test_it_needs_only_numpy(tmp_path):
    script = """
import sys
sys.modules.update(pandas=None, sklearn=None, scipy=None)
import numpy, factorcov
model = factorcov.fit(numpy.random.default_rng(0).normal(0, 0.01, (100, 9)))
model.save("model")
book = factorcov.Book(factorcov.load("model"))
book.trade(3, 1.0)
print(book.positions, factorcov.rebalance(model, net=1).weights.shape, factorcov.vector_bits() >= 128)
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True) == "{3: 1.0} (9,) True\n"
