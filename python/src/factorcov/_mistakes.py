"""What goes wrong between a file and a table. The library checks the returns themselves, but never sees the labels."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from ._axis import Axis
from ._errors import ArgumentError, FitWarning, warn
from ._tables import Table, is_date, is_pandas

# 20240131, 202401, 2024-01, 31/01/2024, 31-Jan-24 and the like.
_UNREAD_DATE = re.compile(r"(19|20)\d\d(-?[01]\d)([0-3]\d)?$|\d+[-/.]\w+[-/.]\d")

# Returns that can fall do so within this many days, but for a chance of about one in a million.
_DAYS_TO_FALL = 20


def check_history(returns: Table) -> None:
    """Looks for a table on its side, dates that were left as text or numbers, and prices in place of returns."""
    if returns.days is not None and len(returns.days) > 0 and not is_date(returns.days[0]):
        if len(returns.columns) > 0 and is_date(returns.columns[0]) and not is_pandas(returns.days, "RangeIndex"):
            raise ArgumentError("The returns have dates across, but each row must be a day. Give returns.T.")
        if _UNREAD_DATE.match(str(returns.days[0])):
            warn(FitWarning(f"Labels such as {returns.days[0]} are not read as dates, so the rows are taken as days "
                            "in order. Convert them with pandas.to_datetime and their format.", "unread_dates"))

    values = returns.values
    if not any((day < 0).any() for day in values) and (values > 0).any(axis=1).sum() >= _DAYS_TO_FALL:
        warn(FitWarning("No return is negative. If these are prices, give prices.pct_change(fill_method=None). If "
                        "they are ratios of prices, take 1 off.", "no_losses"))


def check_empty_columns(returns: Table, assets: Axis, linked: Iterable[object]) -> None:
    """A forecast takes one for a new listing. From a join, it is as often a misspelt name."""
    unquoted, known = np.flatnonzero(np.isnan(returns.values[-1])), set(map(str, linked))
    empty = [assets.labels[k] for k in unquoted[np.isnan(returns.values[:, unquoted]).all(axis=0)]
             if assets.names[k] not in known]
    if empty:
        warn(FitWarning(f"Assets with no return at all get the risk of their peers: {len(empty):,}, such as "
                        f"{empty[0]!r}.", "no_history", empty[0]))
