"""The covariance of thousands of assets from a few hundred days of returns.

    model = factorcov.fit(returns)                    # days by assets: a DataFrame or an array
    model.covariance()
    model.volatility({"AAPL": 0.6, "MSFT": 0.4})

``factorcov.sklearn.FactorCovariance`` is the same as a scikit-learn estimator.
"""

import typing as _typing

from ._book import Book, Decision, Order
from ._errors import (
    ArgumentError, DamagedFileError, Error, FitWarning, HeldBackError, InfeasibleError, StateError, UnboundedError,
)
from ._exposures import Exposures
from ._fit import fit, from_parts, load
from ._library import collect, vector_bits
from ._model import Day, Model
from ._rebalance import Limit, Portfolio, Rebalancer, rebalance
from ._rolling import RollingEstimator

__all__ = [
    "ArgumentError", "Book", "DamagedFileError", "Day", "Decision", "Error", "Exposures", "FitWarning",
    "HeldBackError", "InfeasibleError", "Limit", "Model", "Order", "Portfolio", "Rebalancer", "RollingEstimator",
    "StateError", "UnboundedError", "collect", "fit", "from_parts", "load", "rebalance", "vector_bits",
]

# Pickles and tracebacks then name these by their public path, which will not change.
for _name in __all__:
    globals()[_name].__module__ = __name__

__version__: str
if not _typing.TYPE_CHECKING:  # A checker that saw this would pass any misspelt name.
    def __getattr__(name: str) -> str:
        if name != "__version__":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib.metadata import version  # Slower to import than this whole package.
        return version(__name__)
