"""Lower bounds by counting. They assume neither symmetry nor the triangle inequality, and ignore time."""

import numpy as np

from ...problems.routing.counting import fewest_routes, least_visits
from ...problems.routing.instance import SLACK, FleetInstance
from ...problems.routing.reach import earliest_from_depot
from ...runtime.budget import Budget


def degree(instance: FleetInstance, budget: Budget) -> float:
    """Half of the two shortest legs at every visit and at every route's ends.

    A leg has two ends, so the cost is half the sum of the legs at all visits and at the depot. A visit's legs go to
    two different customers, or to the depot. The depot has two legs per route, at most two to a customer on a day.
    """
    matrix, visits = instance.matrix, least_visits(instance)
    to_depot = np.minimum(matrix[0], matrix[:, 0])
    total = 0.0
    for node in np.flatnonzero(visits):
        legs = np.minimum(matrix[node], matrix[:, node])
        legs[node] = to_depot[node]
        total += visits[node] * np.partition(legs, 1)[:2].sum()
    routes = max(fewest_routes(np.repeat(instance.nodes.demand, visits), instance.capacity), visits.max())
    depot_legs = np.repeat(np.sort(to_depot[1:]), 2 * len(instance.customers_by_day))
    return float(total + depot_legs[: 2 * routes].sum()) / 2


def radial(instance: FleetInstance, budget: Budget) -> float:
    """Every route goes to its farthest customer and back.

    The customers whose shortest round trip is r or more need as many routes as their load or their most frequent
    visitor asks for, and each of those routes is at least r long. Integrating that count over r bounds the cost.
    """
    visits = least_visits(instance)
    round_trip = earliest_from_depot(instance.matrix) + earliest_from_depot(instance.matrix.T)
    farthest_first = np.argsort(-round_trip)
    load = np.cumsum((visits * instance.nodes.demand)[farthest_first]) / (instance.capacity + SLACK)
    routes = np.maximum(np.ceil(load - 1e-9), np.maximum.accumulate(visits[farthest_first]))
    return float(np.diff(routes, prepend=0) @ round_trip[farthest_first])
