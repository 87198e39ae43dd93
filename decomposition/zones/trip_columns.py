"""The shared branch-and-price engine on the trip-column formulation."""

from ...heuristics.zones.prices import trips_around
from ...models.zones.trip_columns import TripColumns
from ...problems.zones.check import trips_of
from ...problems.zones.instance import FleetPlan, MultiZone
from ..pricing.engine import Engine
from ..search import Search
from .grid_labeller import GridLabeller


def trip_columns(search: Search[MultiZone]) -> None:
    """Branch-and-price over trips, with one pricing graph per zone, built from arrays so that any size is quick."""
    if search.instance.customers:
        _engine(search).solve(search.budget)
    else:
        search.offer(FleetPlan(routes=()), "trip-columns")
        search.raise_bound(0, "trip-columns")


def root_bound(search: Search[MultiZone]) -> float:
    return _engine(search).root_bound(search.budget) if search.instance.customers else 0.0


def _engine(search: Search[MultiZone]) -> Engine:
    network = search.instance.network
    with search.timed("build"):
        columns = TripColumns(network)
        engine = Engine(
            columns.program, search, lambda routes, _: network.plan(columns.trips(routes)), labeller=GridLabeller
        )
        if search.solution is not None and search.settings.warm_start:
            start = trips_of(search.instance, search.solution)
            engine.add_routes(columns.routes(trips_around(network, start, search.budget.within(share=0.1))))
    return engine
