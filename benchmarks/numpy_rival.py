"""Times the estimator (no latent factors, soft rule) as a careful NumPy user would write it.

usage: numpy_rival.py [ASSETS ...]
"""

import sys
import timeit

import numpy as np
from scipy.linalg import cho_factor

DAYS = 500


def market(assets):
    """The same distribution as SimulatedMarket.Sectors."""
    random = np.random.default_rng(1)
    factors = random.normal(0, (0.015, 0.006, 0.008), (DAYS, 3))
    loadings = random.normal((1, 0.1, 0), 0.3, (assets, 3))
    sectors = np.repeat(random.normal(0, 0.3**0.5, (DAYS, assets // 10 + 1)), 10, axis=1)
    noise = sectors[:, random.permutation(assets)] + random.normal(0, 0.7**0.5, (DAYS, assets))
    return factors @ loadings.T + noise * random.uniform(0.005, 0.02, assets), factors


def fit(returns, factors):
    basis = np.linalg.qr(np.column_stack((np.ones(DAYS), factors)))[0]
    residuals = (returns - basis @ (basis.T @ returns)) / DAYS**0.5
    squares = residuals**2 * DAYS**0.5
    covariance, cut = residuals.T @ residuals, squares.T @ squares

    # In place, because each temporary is a p x p matrix.
    cut -= covariance**2
    np.sqrt(cut, out=cut)
    cut *= 1.25 * (np.log(len(cut)) / DAYS) ** 0.5
    np.fill_diagonal(cut, 0)
    covariance -= np.clip(covariance, -cut, cut, out=cut)
    return cho_factor(covariance.T, lower=True, overwrite_a=True, check_finite=False)


for size in sys.argv[1:] or (500, 2000, 5000):
    data = market(int(size))
    print(f"{size} assets: {1000 * min(timeit.repeat(lambda: fit(*data), number=1, repeat=9)):.1f} ms")
