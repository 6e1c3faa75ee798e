"""Python's part in LanguageTests.cs: same.py write|read FORECAST LANGUAGE."""

import sys

import numpy as np

import factorcov


def write(language, forecast):
    import pandas as pd

    dates = np.fromfile("times.bin", dtype="datetime64[ns]")
    by_row = np.ascontiguousarray(np.fromfile("returns.bin").reshape(-1, len(dates)).T)
    returns = pd.DataFrame(by_row, dates).add_prefix("A")
    model = factorcov.fit(returns, forecast=forecast, threads=2)
    model.save(f"{language}.fcov")
    factorcov.RollingEstimator(returns, window=200, forecast=forecast).save(f"{language}.fces")
    book = factorcov.Book(model)
    for k, asset in enumerate(model.assets[:20]):
        book.trade(asset, k - 7.5)
        book.record(k, asset, 2.5 - k)
    book.save(f"{language}.fcbk")


def read(language, forecast):
    model = factorcov.load(f"{language}.fcov", frames=False)
    refitted = factorcov.RollingEstimator.load(f"{language}.fces", frames=False, forecast=forecast).refit(guarded=False)
    book = factorcov.Book.load(f"{language}.fcbk", model, value_at_risk=1000)
    x = (np.arange(len(model.assets)) % 7 - 3) / 128
    book.follow(model.measure_day(x, 0.5))
    best = factorcov.rebalance(model, x, minimum_weight=-1, maximum_weight=1)
    np.hstack([
        model.multiply(x), model.solve(x), best.weights, refitted.variances(), model.variance(x),
        book.worst_volatility, book.check(model.assets[0], -1e9).largest,
    ]).tofile("figures.bin")


if __name__ == "__main__":
    {"write": write, "read": read}[sys.argv[1]](sys.argv[3], int(sys.argv[2]) or None)
