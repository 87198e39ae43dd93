"""What each problem offers, as plain data."""

from typing import Any

from ..runtime.errors import Refusal
from ..runtime.lazy import summary
from .catalogue import PROBLEMS, offer_for
from .offer import Offer


def catalogue(problem: str | None = None) -> dict[str, dict[str, Any]]:
    """By problem: its formulations with their blocks, optional blocks, methods, switches, heuristics and bounds."""
    return {name: _described(offer_for(name)) for name in ([problem] if problem else PROBLEMS)}


def _described(offer: Offer) -> dict[str, Any]:
    sample = offer.generate()
    methods = {name: summary(method.run) for name, method in offer.methods.items()}
    return {
        "summary": offer.summary,
        "formulations": {
            name: {"summary": summary(compose), "blocks": _blocks(compose, sample)}
            for name, compose in offer.formulations.items()
        },
        "optional_blocks": {name: summary(make) for name, make in offer.optional_blocks.items()},
        "methods": {"auto": "The fastest method that takes the instance and the formulation."}
        | methods
        | {"heuristic": "The heuristics and the quick bounds alone."},
        "switches": {name: list(method.switches) for name, method in offer.methods.items() if method.switches},
        "heuristics": {name: summary(heuristic.run) for name, heuristic in offer.heuristics.items()},
        "bounds": {
            name: ("" if bound.proven else "NOT PROVEN, never used in a solve. ") + summary(bound.run)
            for name, bound in offer.bounds.items()
        },
    }


def _blocks(compose: Any, sample: Any) -> dict[str, str]:
    """The blocks for the generator's default instance; other variants add their own."""
    try:
        return {block.role: type(block).__name__ for block in compose(sample).blocks}
    except Refusal:
        return {}
