"""The report's heuristic (section 4), with PyVRP in the place of its tabu search."""

import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from pyvrp.exceptions import PenaltyBoundWarning

from ...problems.zones.instance import FleetPlan, MultiZone
from ...problems.zones.network import END_OF_DAY, TOLERANCE, Network, Trip
from ...runtime.budget import Budget
from ...runtime.errors import Refusal
from .circulation import linked
from .nearest import nearest_trips
from .zone_routing import End, fixed_ends, route_zone

BYTES_PER_ARC = 80


def two_phase(instance: MultiZone, budget: Budget) -> FleetPlan:
    """The report's method: route each zone with a free last arc, circulate, and improve with fixed end points."""
    return _decompose(instance, budget, _free_end)


def two_phase_nearest(instance: MultiZone, budget: Budget) -> FleetPlan:
    """The report's method with its other last arc: the distance to the nearest supply point that is in reach."""
    return _decompose(instance, budget, _end_at_nearest_supply_point)


def two_phase_fewest(instance: MultiZone, budget: Budget) -> FleetPlan:
    """The report's method, but its first phase also saves routes: each costs the zone's longest round trip."""
    return _decompose(instance, budget, _charged_end)


def _decompose(instance: MultiZone, budget: Budget, end_of: Callable[[Network, int], End]) -> FleetPlan:
    network = instance.network
    largest = max(map(len, network.members))
    megabytes = budget.threads * BYTES_PER_ARC * largest**2 / 2**20
    if megabytes > budget.megabytes:
        raise Refusal(f"a zone of {largest:,} customers takes PyVRP about {megabytes:,.0f} MB; raise --memory-limit")

    def open_ends(trips: Sequence[Trip]) -> list[End]:
        return [end_of(network, trips[0].zone)]

    trips = _zone_by_zone(network, nearest_trips(instance), open_ends, budget.within(share=0.5))
    trips = linked(network, trips, budget)
    improved = _zone_by_zone(network, trips, lambda trips: fixed_ends(network, trips), budget)
    # PyVRP may leave out a route whose vehicle is expected elsewhere, so the circulation is solved once more.
    return network.plan(min(linked(network, improved, budget), trips, key=network.cost))


def _zone_by_zone(
    network: Network, trips: Sequence[Trip], ends_of: Callable[[Sequence[Trip]], list[End]], budget: Budget
) -> list[Trip]:
    """Threads serve, since PyVRP searches without the interpreter's lock; they also work in a daemon process."""
    zones = sorted(network.served_zones, key=lambda zone: -len(network.members[zone]))
    sizes = [len(network.members[zone]) for zone in zones]

    def solve(position: int) -> list[Trip]:
        own = [trip for trip in trips if trip.zone == zones[position]]
        share = min(1.0, budget.threads * sizes[position] / sum(sizes[position:]))
        return route_zone(network, own, ends_of(own), budget.within(share=share))

    # PyVRP warns when its search stays infeasible for long, but the start is a solution whatever it finds.
    with (
        warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning),
        ThreadPoolExecutor(budget.threads) as pool,
    ):
        return [trip for routes in pool.map(solve, range(len(zones))) for trip in routes]


def _free_end(network: Network, zone: int) -> End:
    members = network.members[zone]
    return End(END_OF_DAY, len(members), np.zeros(len(members)))


def _charged_end(network: Network, zone: int) -> End:
    members = network.members[zone]
    round_trip = 2 * network.distances([network.supply(zone)], members).max()
    return End(END_OF_DAY, len(members), np.full(len(members), round_trip))


def _end_at_nearest_supply_point(network: Network, zone: int) -> End:
    """It is free from a customer that can reach no supply point before it opens."""
    members, later = network.members[zone], network.later_zones(zone)
    distances = network.distances(members, [network.supply(each) for each in later])
    in_time = (network.ready + network.service)[members, None] + distances <= network.opens[later] + TOLERANCE
    nearest = distances.min(axis=1, where=in_time, initial=np.inf)
    return End(END_OF_DAY, len(members), np.where(in_time.any(axis=1), nearest, 0))
