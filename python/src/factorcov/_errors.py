"""Exceptions and warnings."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Hashable
from types import FrameType


class Error(Exception):
    """The base of FactorCov's exceptions. A file that cannot be reached raises ``OSError`` instead."""


class ArgumentError(Error, ValueError):
    """An argument, or the data, cannot be used. The message names the asset, day or option."""


class StateError(Error, RuntimeError):
    """The object cannot do that as it stands, as when a model has no inverse or a book has no limits."""


class DamagedFileError(Error, ValueError):
    """A saved file is damaged, is of another kind, or is from a newer release."""


class HeldBackError(Error):
    """The latest day's feed looks broken, so there was no refit. The last good model stays in service."""


class InfeasibleError(Error):
    """The limits of a rebalancing cannot all hold. The message names some that conflict."""


class UnboundedError(Error):
    """The expected return of a rebalancing can grow without end."""


class FitWarning(UserWarning):
    """Something in the data that was left out, repaired, assumed or found suspect.

    ``kind`` is a word such as ``"bad_tick"``, and ``subject`` is the asset or factor, or None.
    """

    def __init__(self, message: str, kind: str = "", subject: Hashable = None) -> None:
        super().__init__(message)
        self.kind = kind
        self.subject = subject


def warn(warning: FitWarning) -> None:
    """Issues a warning from the first line outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
