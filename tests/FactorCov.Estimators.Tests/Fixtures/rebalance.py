"""Solves rebalancings with cvxopt, from dense matrices. Reads a JSON problem a line, and writes an answer a line.

The answer is "Infeasible", "Unbounded", "Unknown", or "goal breach penalty value". The breach is the least that soft
rows allow. The value is the least of the goal plus penalty * breach, at a penalty that brings the breach down to that.
The goal is "objective"; or "variance" (over twice its ceiling), if a soft volatility must give way; or "none", if a
hard one decides the breach and so leaves no choice.
The variables x are w, those of u >= |w - h| and v >= |w| that the problem has a use for, and each soft side's breach.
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
        ends = np.c_[p["upper"], p["lower"]]
        soft = np.isfinite(ends) & (p["soft"][:, None] > 0)
        self.used = np.r_[np.full(n, True), (p["costs"] > 0) | turnover, (p["fees"] > 0) | gross, soft.ravel()]
        w, u, v, gives = np.split(np.eye(len(self.used)), [n, 2 * n, 3 * n])
        self.breach = gives.sum(0)[self.used]
        less, equal = [(0 * w[0], 1), *((-give, 0) for give in gives[soft.ravel()])], []
        for sign, i in itertools.product((1, -1), range(n)):
            less += [(sign * w[i] - u[i], sign * p["holdings"][i])] if self.used[n + i] else []
            less += [(sign * w[i] - v[i], 0)] if self.used[2 * n + i] else []
        for k, row in enumerate([*w, *p["rows"] @ w, p["counted"] @ u, p["counted"] @ v]):
            if ends[k, 0] == ends[k, 1] and not soft[k].any():
                equal += [(row, ends[k, 0])]
                continue
            size = np.abs(row).max() or 1
            less += [(s * row - size * gives[2 * k + j], s * ends[k, j])
                     for j, s in enumerate((1, -1)) if np.isfinite(ends[k, j])]
        risky = np.diag(p["covariance"]) > 0
        self.cones = [int(risky.sum()) + 1] if np.isfinite(p["volatility"]) else []
        if self.cones:
            root = np.linalg.cholesky(p["covariance"][risky][:, risky]).T / p["volatility"]
            less += [(0 * w[0], 1), *zip(root @ w[risky], root @ p["benchmark"][risky])]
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


class NoAnswer(Exception):
    """Carries the verdict."""


def optimum(limits, P, q):
    """The least of x' P x / 2 + q' x within the limits, and the breach there."""
    n = len(P)
    P = np.pad(P, (0, len(q) - n))
    unit = max(np.abs(q).max(), np.abs(P).max() / n) or 1

    # cvxopt needs independent equations, and every direction must be constrained or curved.
    left, sizes, right = np.linalg.svd(np.vstack([limits.A, 0 * q]), full_matrices=False)
    A, b = right[sizes > 1e-9], (left.T @ np.r_[limits.b, 0])[sizes > 1e-9] / sizes[sizes > 1e-9]
    curved = np.eye(len(q))[np.diag(P) > 0]
    unseen = null_space(np.vstack([limits.G, A, curved]))
    if np.abs(unseen @ q).max(initial=0) > 1e-9 * unit:
        raise NoAnswer("Unbounded")
    A, b = np.vstack([A, unseen]), np.r_[b, np.zeros(len(unseen))]

    if 0 < len(curved) < n:
        # The quadratic solver cannot tell that cash is unbounded, so look for a ray of length at most 1.
        rays = null_space(np.vstack([A, curved, limits.G[len(limits.h) - sum(limits.cones):]])).T
        G = limits.G @ rays
        box = np.eye(rays.shape[1])
        h = np.r_[np.full(len(G), 1e-12), np.ones(2 * len(box))]
        if len(box):
            ray = minimise(np.zeros(1), q @ rays / unit, np.vstack([G, box, -box]), h, [], box[:0], h[:0])
            if ray["status"] == "optimal" and ray["primal objective"] < -1e-8:
                raise NoAnswer("Unbounded")

    found = minimise(P / unit, q / unit, limits.G, limits.h, limits.cones, A, b)
    if found["status"] != "optimal":
        raise NoAnswer("Unbounded" if found["status"] == "dual infeasible" else "Unknown")
    return unit * found["primal objective"], limits.breach @ np.ravel(found["x"])


def least_soft_breach(limits):
    return optimum(limits, np.zeros((1, 1)), limits.breach)[0] if limits.breach.any() else 0


def penalised(p, limits, least):
    """A penalty that is enough to bring the breach down to its least, and the least objective with it."""
    curvature = p["aversion"] * p["covariance"]
    q = np.r_[-p["alpha"] - p["fees"] / 2 - curvature @ p["benchmark"], p["costs"], p["fees"] / 2]
    q = np.pad(q, (0, len(limits.used) - len(q)))[limits.used]
    for penalty in (max(np.abs(q).max(), np.abs(curvature).max() / len(curvature)) or 1) * 4.0 ** np.arange(1, 10):
        try:
            value, breach = optimum(limits, curvature, q + penalty * limits.breach)
        except NoAnswer as verdict:
            if limits.breach.any():
                last = verdict
                continue
            raise
        if breach <= least + 1e-9:
            return penalty, value + p["benchmark"] @ curvature @ p["benchmark"] / 2
        last = NoAnswer("Unknown")
    raise last


def answer(p):
    limits, uncapped = Limits(p), Limits({**p, "volatility": np.inf})
    hard = uncapped if p["isVolatilitySoft"] else limits
    breach = least_breach(hard)
    if breach is None or breach > 1e-7:
        return "Unknown" if breach is None else "Infeasible"

    try:
        least = least_soft_breach(uncapped)
        if limits.cones and (p["isVolatilitySoft"] or limits.breach.any()):
            nothing = 0 * p["alpha"]
            calmest = {**p, "aversion": 1 / p["volatility"] ** 2, "volatility": np.inf}
            calmest.update(alpha=nothing, costs=nothing, fees=nothing)
            penalty, value = penalised(calmest, Limits(calmest), least)
            if value - penalty * least > 0.5:
                # Cash may be unbounded all the same.
                try:
                    penalised({**p, "aversion": 1}, uncapped, least)
                except NoAnswer as verdict:
                    if str(verdict) == "Unbounded":
                        raise
                if not p["isVolatilitySoft"]:
                    return f"none {least_soft_breach(limits)} 0 0"
                return f"variance {least} {penalty} {value}"
        penalty, value = penalised(p, limits, least)
        return f"objective {least} {penalty} {value}"
    except NoAnswer as verdict:
        return str(verdict)


for line in sys.stdin:
    print(answer({name: np.array(value, dtype=float) for name, value in json.loads(line).items()}), flush=True)
