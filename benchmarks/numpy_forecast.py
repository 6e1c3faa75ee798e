"""Times the heavy steps of the forecast as a careful NumPy user would write them.

usage: numpy_forecast.py PRICES [FIRST_DATE]

It finds scores, loadings, twins and residual correlations, cross-fits, and factors S. It is given every advantage:
the products of pairs are in single precision and in blocks that stay in the cache, gaps are zeros, and it neither
checks the data, nor synchronises, nor repairs. So its time is a floor for the whole method in NumPy.
"""

import sys
import timeit
from typing import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy import sparse  # type: ignore[import]
from scipy.linalg import eigh, solve  # type: ignore[import]
from scipy.sparse.linalg import splu  # type: ignore[import]
from scipy.special import ndtri  # type: ignore[import]

Array = NDArray[np.float64]
Indices = NDArray[np.int64]

BLOCK_DAYS = 32
BLOCK_ASSETS = 512


def read(path: str, first_date: str = "") -> Array:
    """Assets by days, with NaN for gaps. Rows on which few assets have a price are no trading days."""
    rows = np.loadtxt(path, dtype=str, delimiter=",", skiprows=1)
    rows = rows[(rows != "").mean(axis=1) > 0.1]
    prices = np.where(rows[:, 1:] == "", "nan", rows[:, 1:]).astype(float)
    return np.ascontiguousarray((prices[1:] / prices[:-1] - 1)[rows[1:, 0] >= first_date].T)


def unit(series: Array) -> Array:
    result: Array = series / np.sqrt(np.einsum("it,it->i", series, series) + 1e-300)[:, None]
    return result


def clipped(series: Array, roots: Array) -> Array:
    return unit(np.clip(unit(series), -2.5 * roots, 2.5 * roots))


def pairs(series: Array, gains: Array, cut: float, adaptive: bool) -> Iterator[tuple[Indices, Indices, Array]]:
    """The pairs whose product reaches the cut, from one triangle."""
    single = series.astype(np.float32)
    squares = (series * series * gains * cut).astype(np.float32)
    for first in range(0, len(series), BLOCK_ASSETS):
        block = slice(first, first + BLOCK_ASSETS)
        products = single[block] @ single[first:].T
        sizes = products * products
        rows, columns = np.nonzero(sizes > squares[block] @ squares[first:].T if adaptive else sizes > cut * cut)
        later = columns > rows
        yield first + rows[later], first + columns[later], products[rows[later], columns[later]]


def link_twins(series: Array, residuals: Array, roots: Array) -> None:
    """Replaces each near-twin by its spread, in place."""
    tamed = clipped(residuals, roots)
    folded = np.pad(tamed, ((0, 0), (0, -len(roots) % 128))).reshape(len(tamed), -1, 128).sum(axis=1)
    for parents, children, _ in pairs(unit(folded), np.ones(128), 0.3, adaptive=False):
        strong = np.abs(np.einsum("it,it->i", tamed[parents], tamed[children])) > 0.7
        parents, children = parents[strong], children[strong]
        own = residuals[parents]
        ratios = (np.einsum("it,it->i", own, residuals[children]) / np.einsum("it,it->i", own, own))[:, None]
        series[children] -= ratios * series[parents]
        residuals[children] -= ratios * own


def cross_fit(series: Array, scores: Array, residuals: Array, weights: Array) -> Array:
    """The residuals of each block's regression across assets, on loadings that have not seen it."""
    loadings, result = series @ scores, np.empty_like(series)
    for first in range(0, series.shape[1], BLOCK_DAYS):
        days = slice(first, first + BLOCK_DAYS)
        rest = 1.01 * np.eye(scores.shape[1]) - scores[days].T @ scores[days]
        design = loadings - residuals[:, days] @ solve(rest, scores[days].T).T
        weighted = design * weights[:, None]
        slopes = solve(weighted.T @ design, weighted.T @ series[:, days], assume_a="pos")
        result[:, days] = series[:, days] - design @ slopes
    return result


def forecast(returns: Array) -> object:
    known = np.nan_to_num(returns)
    known = known[(np.isfinite(returns).sum(axis=1) >= 60) & known.any(axis=1)]
    assets, days = known.shape
    sizes = np.maximum(np.minimum(days * unit(known) ** 2, 25).mean(axis=0), 0.1)
    weights = 0.5 ** (np.arange(days)[::-1] / 252) / np.sqrt(sizes)
    weights /= weights.sum()
    roots, effective = np.sqrt(weights), 1 / (weights @ weights)
    series = known * roots

    scaled = clipped(series, roots)
    edge = (1 + (assets / effective) ** 0.5) ** 2
    scores = eigh(scaled.T @ scaled, subset_by_value=(edge, np.inf), check_finite=False)[1]
    residuals = series - series @ scores @ scores.T
    link_twins(series, residuals, roots)

    cut = -ndtri(1 / assets) / effective**0.5
    found = list(pairs(clipped(residuals, roots), 1 / roots, cut, adaptive=True))
    rows, columns, values = (np.concatenate([part[k] for part in found]) for k in range(3))
    precisions = 1 / np.maximum(np.einsum("it,it->i", residuals, residuals), 1e-12)
    specific = (cross_fit(series, scores, residuals, precisions) ** 2).sum(axis=1)
    upper = sparse.coo_matrix((0.3 * values, (rows, columns)), (assets, assets))
    correlation = (upper + upper.T + sparse.identity(assets)).tocsc()
    return specific, splu(correlation, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


if __name__ == "__main__":
    data = read(*sys.argv[1:3])
    fastest = min(timeit.repeat(lambda: forecast(data), number=1, repeat=7))
    print(f"{len(data)} assets over {data.shape[1]} days: {1000 * fastest:.0f} ms")
