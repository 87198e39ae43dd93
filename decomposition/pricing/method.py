"""Branch-and-price on a composed model."""

from typing import Any

from ..search import Search
from .derivation import Derivation, require_routes
from .engine import Engine


def branch_and_price(search: Search[Any]) -> None:
    """Routes as columns in place of the route-structure blocks; every other block stays in the master."""
    _engine(search).solve(search.budget)


def root_bound(search: Search[Any]) -> float:
    """The bound of the route master with its cuts, before any branching."""
    return _engine(search).root_bound(search.budget)


def _engine(search: Search[Any]) -> Engine:
    assert search.formulation is not None
    require_routes(search.formulation)
    model = search.model
    with search.timed("build"):
        derived = Derivation(model, search.settings.without)
        engine = Engine(derived.problem, search, derived.solution_of, derived.separate, derived.tighten)
        if search.solution is not None and search.settings.warm_start:
            engine.start_from(derived.routes_of(search.solution))
    return engine
