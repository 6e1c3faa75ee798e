"""FactorCov as a scikit-learn covariance estimator. Only this module needs scikit-learn."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.covariance import EmpiricalCovariance
from sklearn.utils.validation import check_is_fitted

from ._arguments import Floats
from ._axis import pandas
from ._errors import ArgumentError
from ._fit import fit
from ._tables import floats, is_pandas

__all__ = ["FactorCovariance"]


class FactorCovariance(EmpiricalCovariance):
    """Stands in for ``LedoitWolf``. Rows are days, oldest first, and NaN marks a missing return.

    Args:
        forecast: The periods ahead to forecast for. Give None if the rows are in no order, or are not returns.
        store_precision: Whether ``fit`` forms ``precision_``. ``score`` does not need it.
        assume_centered: Whether the means are known to be 0.
        latent_factors, half_life, constant, threads: As for ``factorcov.fit``.
        options: Any of its other keywords.

    Attributes:
        covariance_, precision_, location_: Arrays, as for ``LedoitWolf``.
        model_: The ``factorcov.Model``.
    """

    def __init__(
        self, *, forecast: int | None = 21, store_precision: bool = True, assume_centered: bool = False,
        latent_factors: int | None = None, half_life: float | None = None, constant: float | None = None,
        threads: int = 1, options: dict[str, Any] | None = None,
    ) -> None:
        super().__init__(store_precision=store_precision, assume_centered=assume_centered)
        self.forecast = forecast
        self.latent_factors = latent_factors
        self.half_life = half_life
        self.constant = constant
        self.threads = threads
        self.options = options

    def fit(self, X: ArrayLike, y: object = None) -> FactorCovariance:
        """Fits days by assets. ``y`` is not used."""
        given: Any = X
        values, is_framed = floats(given, "X"), is_pandas(given, "DataFrame")
        table = pandas().DataFrame(values, given.index, given.columns, copy=False) if is_framed else given
        if is_framed and self.forecast is None and self.half_life is None and not table.index.is_monotonic_increasing:
            table = table.reset_index(drop=True)  # Shuffled, as by cross-validation. The average needs no order.
        model = fit(
            table, forecast=self.forecast, intercept=not self.assume_centered, latent_factors=self.latent_factors,
            half_life=self.half_life, constant=self.constant, threads=self.threads, **(self.options or {}))
        if len(model.assets) < values.shape[1]:
            short = next(warning for warning in model.warnings if warning.kind == "short_history")
            raise ArgumentError(f"Every column needs a place in covariance_, but {short} Drop it, or forecast.")

        self.precision_ = np.asarray(model.precision()) if self.store_precision else None
        self.covariance_ = np.asarray(model.covariance())
        self.model_ = model
        self.n_features_in_ = values.shape[1]
        means = np.nansum(values, axis=0) / np.maximum(np.isfinite(values).sum(axis=0), 1)
        self.location_ = np.zeros_like(means) if self.assume_centered else means
        self.__dict__.pop("feature_names_in_", None)
        if is_framed and all(isinstance(asset, str) for asset in model.assets):
            self.feature_names_in_ = np.array(model.assets, dtype=object)
        return self

    def get_precision(self) -> Floats:
        """The inverse of ``covariance_``."""
        check_is_fitted(self, "model_")
        return np.asarray(self.model_.precision() if self.precision_ is None else self.precision_)

    def score(self, X_test: ArrayLike, y: object = None) -> float:
        """The mean normal log-likelihood of the rows, which may have no gaps. ``y`` is not used."""
        check_is_fitted(self, "model_")
        rows = X_test if self.model_._assets.framed else np.asarray(X_test)
        centred = self.model_._assets.bind(rows, "X_test", np.nan) - self.location_
        return float(np.mean(self.model_.log_likelihood(centred)))
