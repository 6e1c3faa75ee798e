"""Times the average model, with the soft rule and no repair, as a careful NumPy user would write it.

usage: numpy_rival.py [ASSETS ...]            simulated markets, with no latent factors
       numpy_rival.py PRICES FRENCH_FACTORS   a real one, with latent factors; gaps are taken as zeros
"""

import re
import sys
import timeit

import numpy as np
from scipy.linalg import eigh
from scipy.linalg.lapack import dpotrf

DAYS = 500


def market(assets):
    """The same distribution as SimulatedMarket.Sectors."""
    random = np.random.default_rng(1)
    factors = random.normal(0, (0.015, 0.006, 0.008), (DAYS, 3))
    loadings = random.normal((1, 0.1, 0), 0.3, (assets, 3))
    sectors = np.repeat(random.normal(0, 0.3**0.5, (DAYS, assets // 10 + 1)), 10, axis=1)
    noise = sectors[:, random.permutation(assets)] + random.normal(0, 0.7**0.5, (DAYS, assets))
    return factors @ loadings.T + noise * random.uniform(0.005, 0.02, assets), factors


def real_market(prices_path, factors_path):
    rows = np.genfromtxt(prices_path, dtype=str, delimiter=",", skip_header=1)
    prices = np.where(rows[:, 1:] == "", "nan", rows[:, 1:]).astype(float)
    returns = np.nan_to_num(prices[1:] / prices[:-1] - 1)
    with open(factors_path) as file:
        by_date = {line[:8]: line.split(",")[1:4] for line in file if re.match(r"\d{8},", line)}
    return returns[:, returns.any(0)], np.array([by_date[date.replace("-", "")] for date in rows[1:, 0]], float)


def remove_latent(residuals):
    days, assets = residuals.shape
    scaled = residuals / np.linalg.norm(residuals, axis=0)
    scores = eigh(scaled @ scaled.T, subset_by_value=((1 + (assets / days) ** 0.5) ** 2, np.inf), check_finite=False)[1]
    residuals -= scores @ (scores.T @ residuals)


def fit(returns, factors, latent=False):
    days = len(returns)
    basis = np.linalg.qr(np.column_stack((np.ones(days), factors)))[0]
    residuals = (returns - basis @ (basis.T @ returns)) / days**0.5
    if latent:
        remove_latent(residuals)
    squares = residuals**2 * days**0.5
    covariance, cut = residuals.T @ residuals, squares.T @ squares

    # In place, because each temporary is a p x p matrix.
    cut -= covariance**2
    np.sqrt(cut, out=cut)
    cut *= 1.25 * (np.log(len(cut)) / days) ** 0.5
    np.fill_diagonal(cut, 0)
    covariance -= np.clip(covariance, -cut, cut, out=cut)
    return dpotrf(covariance.T, lower=True, overwrite_a=True, clean=False)


def report(name, *data):
    print(f"{name}: {1000 * min(timeit.repeat(lambda: fit(*data), number=1, repeat=9)):.1f} ms")


if all(word.isdigit() for word in sys.argv[1:]):
    for size in sys.argv[1:] or (500, 2000, 5000):
        report(f"{size} assets", *market(int(size)))
else:
    report(sys.argv[1], *real_market(*sys.argv[1:]), True)
