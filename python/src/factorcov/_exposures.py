"""The user's own description of assets."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _arguments as arguments, _declarations as c
from ._axis import Axis, is_keyed
from ._errors import ArgumentError, FitWarning, warn
from ._library import Handle, fc, strings
from ._tables import floats, is_pandas


class Exposures:
    """Columns of labels, such as sector, and of numbers, such as size, by asset.

    Whatever takes ``exposures`` also takes the table itself. Make this first only to save reading it at each call.

    Args:
        table: A DataFrame indexed by asset, a named Series, or a dict of columns that are each a dict or Series. For
            a model of an array, a column may be a list.

    Attributes:
        names: The exposures: ``"size"`` for a column of numbers, ``"sector=Energy"`` for each label, and
            ``"sector=(none)"`` for the assets that have none. Text, booleans and categories are labels.
    """

    def __init__(self, table: Any) -> None:
        if is_pandas(table, "Series") and table.name is not None:
            table = {table.name: table}
        if not (isinstance(table, Mapping) or is_pandas(table, "DataFrame")):
            raise TypeError("exposures must be a DataFrame, a Series with a name, or a dict of columns.")
        self._columns = {str(name): _read(column, f"exposures[{name!r}]") for name, column in table.items()}
        if len(self._columns) < len(list(table)):
            raise ArgumentError("The exposures have some column twice.")
        assets = list({asset: None for column, _ in self._columns.values() for asset in column})
        self._handle = Handle(fc.exposures_create, *arguments.texts(assets))
        for name, (column, is_numbers) in self._columns.items():
            entries = [column.get(asset) for asset in assets]
            if is_numbers:
                fc.exposures_add_numbers(self._handle, arguments.text(name), *arguments.vector(floats(entries, name)))
            else:
                labels = [None if label is None else arguments.text(label) for label in entries]
                fc.exposures_add_labels(self._handle, arguments.text(name), *arguments.array(c.text, labels))
        self.names: list[str] = strings(self._handle, "exposure_names")
        self._checked: Axis | None = None

    def __repr__(self) -> str:
        return f"<Exposures: {len(self.names)}, from {', '.join(self._columns) or 'no columns'}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Exposures, ({name: column for name, (column, _) in self._columns.items()},)

    @staticmethod
    def _of(table: Any, assets: Axis) -> Exposures:
        """Those of some assets. Keys that match none are a mistake, and what stands in for a gap is said aloud."""
        exposures = table if isinstance(table, Exposures) else Exposures(table)
        for name, (column, is_numbers) in exposures._columns.items() if exposures._checked is not assets else ():
            missing = [asset for asset in assets.names if asset not in column or (is_numbers and column[asset] is None)]
            if not any(asset in column for asset in assets.names):
                raise ArgumentError(f"exposures[{name!r}] names none of the assets, such as {assets.labels[0]!r}.")
            if missing:
                stand_in = "0" if is_numbers else f"'{name}=(none)'"
                message = f"Assets with no {name!r} count as {stand_in}: {len(missing):,}, such as {missing[0]!r}."
                warn(FitWarning(message, "missing_exposure", assets.label(missing[0])))
        exposures._checked = assets
        return exposures


def _read(column: Any, name: str) -> tuple[dict[str, Any], bool]:
    """A column by asset name, as floats or as text with None for a gap, and whether it is of floats."""
    is_category = str(getattr(column, "dtype", "")) == "category"
    if is_pandas(column, "Series"):
        items = list(zip(column.index, column.astype(object).where(column.notna(), None)))
    else:
        items = list(column.items() if is_keyed(column) else enumerate(column))
    given = {str(asset): None if entry is None or entry != entry else entry for asset, entry in items}
    if len(given) < len(items):
        raise ArgumentError(f"{name} has some asset twice.")
    kinds = {isinstance(entry, (str, bool, np.bool_)) for entry in given.values() if entry is not None}
    if len(kinds) > 1 and not is_category:
        raise ArgumentError(f"{name} mixes labels and numbers. Make them all text, or all numbers.")
    is_numbers = kinds == {False} and not is_category
    return {
        asset: None if entry is None else arguments.real(entry, name) if is_numbers else str(entry)
        for asset, entry in given.items()
    }, is_numbers
