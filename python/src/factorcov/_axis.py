"""Labels in and out: the library has names and positions, and the user has labels of any type."""

from __future__ import annotations

import functools
import importlib.util
from collections.abc import Hashable, Mapping, Sequence, Set
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import Floats
from ._errors import ArgumentError
from ._tables import floats, is_pandas

# An array in the model's order, or a dict or Series by label.
Vector = Union[ArrayLike, Mapping[Any, float]]

# An array, dict, Series or DataFrame, by the kind that was given.
Labelled = Any


def is_keyed(values: object) -> bool:
    return isinstance(values, Mapping) or is_pandas(values, "Series")


def pandas() -> Any:
    return importlib.import_module("pandas")


class Axis:
    """Assets, factors or exposures, in the library's order. Results along a framed one are pandas objects."""

    def __init__(self, labels: Any, noun: str, framed: bool | None = None) -> None:
        self.noun = noun
        self.left_out: Set[str] = frozenset()
        self.framed = is_pandas(labels, "Index") if framed is None else framed
        self.labels: list[Hashable] = labels.tolist() if is_pandas(labels, "Index") else list(labels)
        self.names = list(map(str, self.labels))
        if is_pandas(labels, "Index"):
            self.index = labels

    @staticmethod
    def of_saved(names: list[str], noun: str, framed: bool | None) -> Axis:
        """Names that count from 0 came from an array. Any others are framed, if there is a pandas."""
        if names == [str(k) for k in range(len(names))]:
            return Axis(range(len(names)), noun, bool(framed))
        return Axis(names, noun, importlib.util.find_spec("pandas") is not None if framed is None else framed)

    def __len__(self) -> int:
        return len(self.names)

    def __getstate__(self) -> tuple[Any, str, bool]:
        return self.index if self.framed else self.labels, self.noun, self.framed

    def __setstate__(self, state: tuple[Any, str, bool]) -> None:
        Axis.__init__(self, *state)

    @functools.cached_property
    def index(self) -> Any:
        return pandas().Index(self.labels)

    @functools.cached_property
    def places(self) -> dict[str, int]:
        return dict(zip(self.names, range(len(self))))

    def place(self, label: object) -> int:
        if str(label) not in self.places:
            raise ArgumentError(self._lacks(label))
        return self.places[str(label)]

    def _lacks(self, label: object) -> str:
        why = " The fit left it out: see model.warnings." if str(label) in self.left_out else ""
        return f"There is no {self.noun} {label!r}.{why}"

    def label(self, name: str) -> Hashable:
        return self.labels[self.places[name]] if name in self.places else name

    def named(self, names: list[str]) -> Axis:
        """The library's own list, with these labels where it has their names."""
        if self.framed and all(name in self.places for name in names):
            return Axis(self.index[[self.places[name] for name in names]], self.noun)
        return Axis(map(self.label, names), self.noun, self.framed)

    def bind(self, values: Any, name: str, missing: float = 0.0, others: bool = False) -> Floats:
        """Puts a vector, or each row of a table, in this order.

        What is not named gets ``missing``. An unknown label is refused, unless ``others`` are allowed.
        """
        labels: Any
        if isinstance(values, Mapping):
            labels, given = list(values), floats(list(values.values()), name)
        else:
            labels, given = getattr(values, "axes", [None])[-1], floats(values, name)
        if labels is None or (is_pandas(labels, "Index") and labels.equals(self.index)):
            if given.ndim not in (1, 2) or given.shape[-1] != len(self):
                raise ArgumentError(f"{name} has the shape {given.shape}, but there are {len(self)} {self.noun}s.")
            return np.ascontiguousarray(given)

        places = np.array([self.places.get(str(label), -1) for label in labels], dtype=np.intp)
        known = places >= 0
        if not known.all() and not (others and known.any()):
            raise ArgumentError(f"{name}: {self._lacks(labels[int(np.argmin(known))])}")
        counts = np.bincount(places[known], minlength=1)
        if counts.max() > 1:
            raise ArgumentError(f"{name}: The {self.noun} {self.labels[int(counts.argmax())]!r} is given twice.")
        bound = np.full((*given.shape[:-1], len(self)), missing)
        bound[..., places[known]] = given[..., known]
        return bound

    def bind_one(self, values: Any, name: str, missing: float = 0.0, others: bool = False) -> Floats:
        bound = self.bind(values, name, missing, others)
        if bound.ndim != 1:
            raise ArgumentError(f"{name} must be one vector, but its shape is {bound.shape}.")
        return bound

    def vector(self, values: Floats, like: object = None) -> Labelled:
        """A result of the same kind as an argument, or with none, of the kind that the model was made from."""
        if is_pandas(like, "Series") or (like is None and self.framed):
            return pandas().Series(values, index=self.index)
        return dict(zip(self.labels, values.tolist())) if isinstance(like, Mapping) else values

    def keyed(self, labels: Sequence[Hashable], values: Sequence[Any], like: object = None) -> Labelled:
        """A result for some labels, which an array cannot be."""
        if is_pandas(like, "Series") or (self.framed and not isinstance(like, Mapping)):
            return pandas().Series(values, index=pandas().Index(labels), dtype=None if len(values) else float)
        return dict(zip(labels, values))

    def matrix(self, values: Floats, columns: Axis) -> Labelled:
        if not self.framed:
            return values
        return pandas().DataFrame(values, index=self.index, columns=columns.index, copy=False)
