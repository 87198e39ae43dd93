"""The shared branch-and-price engine on the trip-column formulation."""

from ...heuristics.zones.prices import FULL_SIZE, search_at_prices, trips_around
from ...models.zones.trip_columns import TripColumns
from ...problems.zones.check import trips_of
from ...problems.zones.instance import FleetPlan, MultiZone
from ...runtime.errors import OutOfTime, Refusal
from ..pricing.engine import Engine
from ..search import Search

ARCS_PER_MEGABYTE = 1500
# Of the time that is left.
SEEDING_SHARE, ANNEALING_SHARE = 0.1, 0.6


def trip_columns(search: Search[MultiZone]) -> None:
    """Branch-and-price over trips, with one pricing graph per zone, built from arrays so that any size is quick."""
    instance, network = search.instance, search.instance.network
    if not instance.customers:
        search.offer(FleetPlan(routes=()), "trip-columns")
        search.raise_bound(0, "trip-columns")
        return
    columns, engine = _set_up(search)
    if _has_start(search) and max(map(len, network.members)) >= FULL_SIZE:
        # A tree seldom finds better solutions for such zones, but the root's prices guide the annealing to them.
        engine.root_bound(search.budget, cuts=False)
        if search.done or search.stop_reason:
            return
        with search.timed("heuristics"):
            start, prices = trips_of(instance, search.solution), columns.vehicle_prices(engine.duals)
            trips = search_at_prices(network, start, prices, search.budget.within(share=ANNEALING_SHARE))
            search.offer(network.plan(trips), "root prices")
    engine.solve(search.budget)


def root_bound(search: Search[MultiZone]) -> float:
    if not search.instance.customers:
        return 0.0
    return _set_up(search)[1].root_bound(search.budget)


def _set_up(search: Search[MultiZone]) -> tuple[TripColumns, Engine]:
    """One solution's routes alone make a degenerate master with wild duals, so it starts with many around them."""
    network, budget = search.instance.network, search.budget
    arcs = sum(len(members) * (len(members) + len(network.zones) // 2) for members in network.members)
    if arcs > ARCS_PER_MEGABYTE * budget.megabytes:
        raise Refusal(
            f"the pricing graphs would have about {arcs:,} arcs and need about {arcs // ARCS_PER_MEGABYTE:,} MB; "
            "use --method heuristic, or raise --memory-limit"
        )
    with search.timed("build"):
        columns = TripColumns(network)
        if budget.expired:
            raise OutOfTime("the time ran out while the pricing graphs were built")
        engine = Engine(columns.program, search, lambda routes, _: network.plan(columns.trips(routes)))
        if _has_start(search):
            start = trips_of(search.instance, search.solution)
            engine.add_routes(columns.routes(trips_around(network, start, budget.within(share=SEEDING_SHARE))))
    return columns, engine


def _has_start(search: Search[MultiZone]) -> bool:
    return search.solution is not None and search.settings.warm_start
