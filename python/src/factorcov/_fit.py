"""The ways to come by a model."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _arguments as arguments, _declarations as c
from ._arguments import FilePath, vector
from ._axis import Axis, Vector
from ._errors import ArgumentError
from ._library import Handle, fc, strings
from ._mistakes import check_empty_columns, check_history
from ._model import Model
from ._options import fit_options
from ._tables import Table, is_pandas


def fit(
    returns: ArrayLike,
    factors: ArrayLike | None = None,
    forecast: int | None = 21,
    *,
    threads: int = 1,
    intercept: bool = True,
    minimum_history: int | None = None,
    eigenvalue_floor: float | None = None,
    memory_budget: int | None = None,
    exposures: Any = None,
    links: Mapping[Any, Mapping[Any, float]] | None = None,
    spread_volatilities: Mapping[Any, float] | None = None,
    latent_factors: int | None = None,
    latent_basis: Literal["correlation", "covariance"] = "correlation",
    half_life: float | None = None,
    rule: Literal["adaptive_lasso", "hard", "soft", "scad"] = "adaptive_lasso",
    scale: Literal["adaptive", "correlation"] = "adaptive",
    constant: float | None = None,
    omega: float | None = None,
    cross_validate: bool = False,
    repair: Literal["shrink", "raise", "none"] = "shrink",
) -> Model:
    """Fits a model. Other Python threads run meanwhile, and what looks wrong in the data is issued as ``FitWarning``.

    Args:
        returns: Days by assets, oldest first, such as 0.01 for 1%. NaN marks a gap. A DataFrame's dates are used.
        factors: Observed factors, days by factors. DataFrames are joined by date.
        forecast: The periods ahead to forecast for, or None for the average of the days given. The model is per
            period either way.
        threads: The threads to fit on. The result has the same bits for any number.
        intercept: Whether each asset's regression has one.
        minimum_history: The fewest returns with which the average model keeps an asset: 60, or half the days.
        eigenvalue_floor: The least eigenvalue of the residual correlations: 0.02.
        memory_budget: The bytes that the Cholesky factor may take, past which solves are iterative: 1 GiB.

    For a forecast:
        exposures: Sectors, signals and the like, each of which gets a risk of its own. See ``Exposures``.
        links: ``{asset: {parent: weight}}``, for an asset that is a basket of others plus a spread.
        spread_volatilities: ``{asset: volatility}``, to declare such a spread's risk in place of measuring it.

    For the average model:
        latent_factors: Their number. By default, those that stand out from noise.
        latent_basis: The matrix that they come from.
        half_life: The age in days at which a day counts half. By default all count alike.
        rule, scale: How residual covariances are cut.
        constant: C in the cut, omega = C sqrt(ln p / T): 1.25. Or give ``omega`` itself, or ``cross_validate``.
        repair: What is done if the floor is broken.

    Raises:
        ArgumentError: The data cannot be fitted, or an option is out of range.
    """
    options = {name: value for name, value in locals().items() if name not in ("returns", "factors")}
    table, assets, observed, factor_axis = read_history(returns, factors)
    handle = Handle(fc.fit, table.panel(assets.names), None if factors is None else observed.panel(factor_axis.names),
                    fit_options(options, assets))
    model = Model(handle, assets, factor_axis)
    model._issue_warnings()
    if forecast is not None:
        check_empty_columns(table, assets, () if links is None else links.keys())
    return model


def read_history(returns: ArrayLike, factors: ArrayLike | None) -> tuple[Table, Axis, Table, Axis]:
    """The returns and their assets, and on the same days the factors, of which there may be none, and their names."""
    if isinstance(factors, (int, np.integer)):
        raise TypeError(f"factors must be a table, not {factors}. Name the option: forecast or latent_factors.")
    table = Table.of(returns, "returns")
    check_history(table)
    given = np.empty((len(table.values), 0)) if factors is None else factors
    observed = Table.of(given, "factors", prefix="factor").on_days_of(table)
    return table, Axis(table.columns, "asset"), observed, Axis(observed.columns, "factor")


def load(path: FilePath, *, frames: bool | None = None) -> Model:
    """Opens a model that Python, C, C# or the tool saved. A file holds labels as text; a pickle keeps their types.

    Args:
        frames: Whether its parts are pandas objects. By default they are if its assets have names and pandas is
            installed.
    """
    handle = Handle(fc.model_load, arguments.path(path))
    return Model(handle, Axis.of_saved(strings(handle, "assets"), "asset", frames), Axis([], "factor"))


def from_parts(
    loadings: ArrayLike,
    factor_covariance: ArrayLike,
    residual_variances: Vector,
    residual_covariances: Mapping[tuple[Hashable, Hashable], float] | None = None,
    *,
    degrees_of_freedom: float = math.inf,
) -> Model:
    """Makes a model from B, F and S, such as a vendor's. It answers every query that a fitted one does.

    Args:
        loadings: B, assets by factors. A DataFrame names both, and the other parts are then matched by label.
        factor_covariance: F.
        residual_variances: The diagonal of S.
        residual_covariances: The rest of S, as ``{(asset, other): covariance}``. Either order sets both.
        degrees_of_freedom: Those of its Student-t tail. The default is the normal.
    """
    table = Table.of(loadings, "loadings", prefix="factor")
    assets = Axis(range(len(table.values)) if table.days is None else table.days, "asset")
    factors = Axis(table.columns, "factor")
    square: Any = factor_covariance
    covariance = factors.bind(square, "factor_covariance", np.nan)
    if is_pandas(square, "DataFrame"):
        rows = square.index.astype(str).tolist()
        if sorted(rows) != sorted(factors.names):
            raise ArgumentError("factor_covariance must have one row for each column of the loadings.")
        covariance = covariance[[rows.index(name) for name in factors.names]]
    pairs = [c.Pair(assets.place(asset), assets.place(other), arguments.real(value, "A residual covariance"))
             for (asset, other), value in ({} if residual_covariances is None else residual_covariances).items()]
    handle = Handle(
        fc.model_from_parts, *arguments.texts(assets.names), *arguments.texts(factors.names),
        c.ENUMS["layout"].index("row_major"), *vector(np.ascontiguousarray(table.values)), *vector(covariance),
        *vector(assets.bind_one(residual_variances, "residual_variances", np.nan)), *arguments.array(c.Pair, pairs),
        arguments.real(degrees_of_freedom, "degrees_of_freedom"))
    model = Model(handle, assets, factors)
    model._issue_warnings()
    return model
