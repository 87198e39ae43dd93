"""One zone's routes by PyVRP, whose whole numbers are rounded so that its routes are feasible in the real data."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvrp
from pyvrp.constants import MAX_VALUE

from ...problems.zones.network import END_OF_DAY, TOLERANCE, Network, Trip
from ...runtime.arrays import Floats, Ints
from ...runtime.budget import Budget

# The longest distance in the zone and the capacity each become about this many units.
RESOLUTION = 100_000
ITERATIONS_PER_CUSTOMER = 10
# The default range is made for costs and violations of unlike scale, and takes long to settle from its middle.
PENALTIES = pyvrp.PenaltyParams(solutions_between_updates=50, max_penalty=100)


@dataclass(frozen=True)
class End:
    """Where `vehicles` routes may end. `cost` is that of the last arc, by member of the zone."""

    next_zone: int
    vehicles: int
    cost: Floats


def fixed_ends(network: Network, trips: Sequence[Trip]) -> list[End]:
    """The ends that the trips of one zone have now."""
    members = network.members[trips[0].zone]
    counts = Counter(trip.next_zone for trip in trips)
    return [End(next_zone, count, network.legs[members, next_zone]) for next_zone, count in counts.items()]


def route_zone(network: Network, start: Sequence[Trip], ends: Sequence[End], budget: Budget) -> list[Trip]:
    """Improve the trips of one zone. They are returned as they are if PyVRP has no feasible solution."""
    if budget.expired:
        return list(start)
    zone = start[0].zone
    members = network.members[zone]
    data = _rounded_data(network, zone, ends)
    kind_of = {end.next_zone: kind for kind, end in enumerate(ends)}
    routes = [
        pyvrp.Route(data, np.searchsorted(members, trip.customers).tolist(), kind_of[trip.next_zone]) for trip in start
    ]
    iterations = iter(range(ITERATIONS_PER_CUSTOMER * len(members)))
    result = pyvrp.solve(
        data,
        stop=lambda _: budget.expired or next(iterations, None) is None,
        seed=(budget.seed + zone) % 2**32,
        collect_stats=False,
        params=pyvrp.SolveParams(pyvrp.IteratedLocalSearchParams(history_length=len(members)), PENALTIES),
        initial_solution=pyvrp.Solution(data, routes),
    )
    if not result.is_feasible():
        return list(start)
    return [
        Trip(zone, tuple(int(members[stop.idx]) for stop in route if stop.is_client()), end.next_zone)
        for route in result.best.routes()
        for end in [ends[route.vehicle_type()]]
    ]


def _rounded_data(network: Network, zone: int, ends: Sequence[End]) -> pyvrp.ProblemData:
    """Locations are the supply point, the members and the ends. Uses are rounded up and limits down.

    Service is part of the travel time and windows are on the departure, so that each arc is rounded just once.
    """
    members = network.members[zone]
    nodes = [network.supply(zone), *members]
    departure = network.departure(zone)
    lengths = np.zeros((len(nodes) + len(ends),) * 2)
    lengths[: len(nodes), : len(nodes)] = network.distances(nodes, nodes)
    scale = _scale(max(lengths.max(), network.service[members].max()))
    times = lengths.copy()
    times[:, 1 : len(nodes)] += network.service[members]
    for location, end in enumerate(ends, len(nodes)):
        lengths[1 : len(nodes), location] = end.cost
        times[1 : len(nodes), location] = network.legs[members, end.next_zone]
    np.fill_diagonal(times, 0)

    since_departure = network.service[members] - departure
    due = _down(network.due[members] + since_departure, scale)
    # Where a window is too narrow to hold a whole unit, the wait is made up for on the arcs out of the customer.
    ready = _up(network.ready[members] + since_departure, scale)
    durations = _up(times, scale)
    durations[1 : len(nodes)] = np.minimum(durations[1 : len(nodes)] + (ready > due)[:, None], MAX_VALUE)
    np.fill_diagonal(durations, 0)
    load_scale = _scale(network.capacity)
    demands = _up(network.demand[members], load_scale)
    deadlines = _down(network.opens[[end.next_zone for end in ends]] - departure, scale)
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0)] * len(lengths),
        clients=[
            pyvrp.Client(location, [demand], tw_early=min(early, late), tw_late=late)
            for location, (demand, early, late) in enumerate(zip(demands, ready, due, strict=True), 1)
        ],
        depots=[pyvrp.Depot(0), *(pyvrp.Depot(len(nodes) + kind) for kind in range(len(ends)))],
        vehicle_types=[
            pyvrp.VehicleType(
                end.vehicles,
                capacity=[int(_down(np.array(network.capacity), load_scale))],
                end_depot=1 + kind,
                tw_late=MAX_VALUE if end.next_zone == END_OF_DAY else deadline,
            )
            for kind, (end, deadline) in enumerate(zip(ends, deadlines, strict=True))
        ],
        distance_matrices=[_up(lengths, scale)],
        duration_matrices=[durations],
    )


def _scale(largest: float) -> float:
    """A power of ten, so that data with few decimals stay exact."""
    return float(10.0 ** math.floor(math.log10(RESOLUTION / largest))) if largest > TOLERANCE else 1.0


def _up(values: Floats, scale: float) -> Any:
    return np.ceil(np.clip(values * scale - 1e-9, 0, MAX_VALUE)).astype(np.int64)


def _down(values: Floats, scale: float) -> Ints:
    return np.floor(np.clip(values * scale + 1e-9, 0, MAX_VALUE - 1)).astype(np.int64)
