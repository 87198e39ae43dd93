"""The shared branch-and-price engine on the trip-column formulation."""

from ...models.zones.trip_columns import TripColumns
from ...problems.zones.check import trips_of
from ...problems.zones.instance import FleetPlan, MultiZone
from ..pricing.engine import Engine
from ..search import Search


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
        engine = Engine(columns.program, search, lambda routes, _: network.plan(columns.trips(routes)))
        if search.solution is not None and search.settings.warm_start:
            engine.add_routes(columns.routes(trips_of(search.instance, search.solution)))
    return engine
