"""Solves rebalancings with cvxopt, from dense matrices. Reads a JSON problem a line, and writes an answer a line.

The answer is the least objective, or "Infeasible", "Unbounded" or "Unknown".
The variables x are w, then those of u >= |w - h| and v >= |w| that the problem has a use for.
"""
import itertools
import json
import sys

import numpy as np
from cvxopt import matrix, solvers


class Limits:
    """G x <= h and A x = b. If there is a ceiling on the volatility, the last rows of G are a second-order cone."""

    def __init__(self, p):
        n = len(p["alpha"])
        turnover, gross = np.isfinite(p["upper"][-2:])
        self.used = np.r_[np.full(n, True), (p["costs"] > 0) | turnover, np.full(n, gross)]
        w, u, v = np.split(np.eye(3 * n), 3)
        less, equal = [(np.zeros(3 * n), 1)], []
        for sign, i in itertools.product((1, -1), range(n)):
            less += [(sign * w[i] - u[i], sign * p["holdings"][i])] if self.used[n + i] else []
            less += [(sign * w[i] - v[i], 0)] if gross else []
        for row, lower, upper in zip([*w, *p["rows"] @ w, u.sum(0), v.sum(0)], p["lower"], p["upper"]):
            equal += [(row, upper)] if lower == upper else []
            less += [(s * row, s * end) for s, end in ((1, upper), (-1, lower)) if lower < upper and np.isfinite(end)]
        self.cones = [n + 1] if np.isfinite(p["volatility"]) else []
        if self.cones:
            root = np.linalg.cholesky(p["covariance"]).T / p["volatility"]
            less += [(np.zeros(3 * n), 1), *zip(root @ w, root @ p["benchmark"])]
        self.G, self.h = self.stack(less)
        self.A, self.b = self.stack(equal)

    def stack(self, pairs):
        rows = np.reshape([row for row, _ in pairs], (len(pairs), len(self.used)))
        return rows[:, self.used], np.array([side for _, side in pairs], dtype=float)


def minimise(P, q, G, h, cones, A, b):
    """cvxopt can lose its way past the accuracy that a problem allows, so the request is eased until it is met."""
    given = (matrix(q), matrix(G), matrix(h), {"l": len(h) - sum(cones), "q": cones, "s": []}, matrix(A), matrix(b))
    for tolerance, method in itertools.product((1e-11, 1e-10, 1e-9), ("ldl", None)):
        options = {"abstol": tolerance, "reltol": tolerance, "feastol": 10 * tolerance, "maxiters": 50}
        settings = {"kktsolver": method, "options": {"show_progress": False, **options}}
        try:
            found = solvers.coneqp(matrix(P), *given, **settings) if P.any() else solvers.conelp(*given, **settings)
        except (ArithmeticError, ValueError):
            continue
        if found["status"] != "unknown":
            return found
    return {"status": "unknown"}


def least_breach(limits):
    """The least s >= 0 by which every limit must give."""
    G = np.vstack([0 * limits.G[0], limits.A, -limits.A, limits.G])
    give = np.r_[np.ones(len(G) - sum(limits.cones)), np.eye(1, sum(limits.cones))[0]]
    G, h = np.c_[G, -give], np.r_[0, limits.b, -limits.b, limits.h]
    unseen = null_space(G)
    found = minimise(np.zeros(1), np.eye(G.shape[1])[-1], G, h, limits.cones, unseen, np.zeros(len(unseen)))
    return found["primal objective"] if found["status"] == "optimal" else None


def null_space(rows):
    _, sizes, right = np.linalg.svd(rows)
    return right[np.count_nonzero(sizes > 1e-9):]


def answer(p):
    limits = Limits(p)
    breach = least_breach(limits)
    if breach is None or breach > 1e-7:
        return "Unknown" if breach is None else "Infeasible"

    n, curvature = len(p["alpha"]), p["aversion"] * p["covariance"]
    P = np.pad(curvature, (0, limits.used.sum() - n))
    q = np.r_[-p["alpha"] - curvature @ p["benchmark"], p["costs"], np.zeros(n)][limits.used]
    unit = max(np.abs(q).max(), np.abs(P).max() / n) or 1

    # cvxopt needs independent equations, and a linear program must constrain every direction.
    left, sizes, right = np.linalg.svd(np.vstack([limits.A, 0 * q]), full_matrices=False)
    A, b = right[sizes > 1e-9], (left.T @ np.r_[limits.b, 0])[sizes > 1e-9] / sizes[sizes > 1e-9]
    if not P.any():
        unseen = null_space(np.vstack([limits.G, A]))
        if np.abs(unseen @ q).max(initial=0) > 1e-9 * unit:
            return "Unbounded"
        A, b = np.vstack([A, unseen]), np.r_[b, np.zeros(len(unseen))]

    found = minimise(P / unit, q / unit, limits.G, limits.h, limits.cones, A, b)
    if found["status"] != "optimal":
        return "Unbounded" if found["status"] == "dual infeasible" else "Unknown"
    return float(unit * found["primal objective"] + p["benchmark"] @ curvature @ p["benchmark"] / 2)


for line in sys.stdin:
    print(answer({name: np.array(value, dtype=float) for name, value in json.loads(line).items()}), flush=True)
