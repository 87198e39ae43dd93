"""The one table of problems."""

from difflib import get_close_matches
from typing import Any, cast

from ..runtime.errors import InputError
from ..runtime.lazy import Lazy, loaded
from .offer import Offer

PROBLEMS: dict[str, Offer | Lazy] = {
    "multi-plant": Lazy("solving.offers.plants:MULTI_PLANT"),
    "routing": Lazy("solving.offers.routing:ROUTING"),
    "periodic": Lazy("solving.offers.routing:PERIODIC"),
    "profitable-tour": Lazy("solving.offers.service:PROFITABLE_TOUR"),
    "service-level": Lazy("solving.offers.service:SERVICE_LEVEL"),
    "multi-compartment": Lazy("solving.offers.compartments:MULTI_COMPARTMENT"),
    "multi-zone": Lazy("solving.offers.zones:MULTI_ZONE"),
}


def offer_for(problem: str) -> Offer:
    return cast(Offer, loaded(PROBLEMS[known("problem", problem, PROBLEMS)]))


def known(kind: str, name: Any, names: Any) -> str:
    """`name`, if it is one of `names`; else an error that lists them."""
    if isinstance(name, str) and name in names:
        return name
    close = get_close_matches(str(name).lower(), list(names), 1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise InputError(f"unknown {kind} {name!r}.{hint} Choose from: {', '.join(names) or '(none)'}")
