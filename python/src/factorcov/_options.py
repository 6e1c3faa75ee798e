"""The keywords of a fit as the library's struct."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from . import _arguments as arguments, _declarations as c
from ._axis import Axis, is_keyed
from ._errors import ArgumentError
from ._exposures import Exposures
from ._library import fc, sized
from ._tables import Kept

_CHOICES = {"latent_basis": "basis", "rule": "rule", "scale": "scale", "repair": "repair"}
_FLAGS = {"intercept", "cross_validate"}
_KEYWORDS = {name for name, _ in c.FitOptions._fields_} - {"size", "link_count"} | {"spread_volatilities"}


def fit_options(options: Mapping[str, Any], assets: Axis) -> Kept:
    """None leaves an option at its default, but for ``forecast``, where it asks for the average model."""
    struct = sized(fc.fit_options_init, c.FitOptions)
    exposures = None
    for name, value in options.items():
        if name not in _KEYWORDS:
            raise TypeError(f"There is no option {name!r}.")
        if name == "forecast":
            struct.forecast = _horizon(value)
        elif value is None or name in ("links", "spread_volatilities"):
            continue
        elif name == "exposures":
            exposures = Exposures._of(value, assets)
            struct.exposures = exposures._handle._as_parameter_
        elif name in _CHOICES:
            setattr(struct, name, arguments.choice(value, c.ENUMS[_CHOICES[name]], name))
        else:
            arguments.assign(struct, name, bool(value) if name in _FLAGS else value)
            if getattr(struct, name) == c.AUTO:
                raise ArgumentError(f"{name} cannot be {value}.")
    struct.links, struct.link_count = _links(options.get("links"), options.get("spread_volatilities"))
    return Kept(struct, exposures)


def _horizon(forecast: Any) -> int:
    if forecast is not None and (isinstance(forecast, bool) or arguments.integer(forecast, "forecast") < 1):
        raise ArgumentError(f"forecast must be 1 or more periods, or None for the average model, not {forecast}.")
    return int(forecast or 0)


def _links(links: Any, spreads: Any) -> tuple[Any, int]:
    baskets, spreads = ({} if each is None else dict(each.items()) for each in (links, spreads))
    for asset, spread in spreads.items():
        if asset not in baskets or arguments.real(spread, "A spread's volatility") < 0:
            raise ArgumentError(f"spread_volatilities[{asset!r}] must be 0 or more, and of an asset in links.")
    if not all(map(is_keyed, baskets.values())):
        raise TypeError("links must be of the form {asset: {parent: weight}}.")
    return arguments.array(c.Link, [
        c.Link(arguments.text(asset), arguments.text(parent), arguments.real(weight, "A link's weight"),
               spreads.get(asset, c.AUTO))
        for asset, basket in baskets.items() for parent, weight in basket.items()])
