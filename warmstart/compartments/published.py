"""Lower Bounds 1 and 2 of Taşar (2016), section 3.3. They can exceed the optimum, and serve for comparison only.

Both link the customers among themselves, and then replace the links of the customers nearest to the depot by trips
to the depot. But those customers may all ride on one trip, and the links that are kept may join customers who
cannot share a vehicle.
"""

import numpy as np

from ...problems.compartments.counting import fewest_trips, fewest_vehicles
from ...problems.compartments.instance import MultiCompartment
from ...runtime.arrays import Floats
from ...runtime.budget import Budget
from ...runtime.errors import Refusal


def lower_bound_1(instance: MultiCompartment, budget: Budget) -> float:
    """Each customer is linked to its two nearest neighbours, and keeps two links at most (not a valid bound)."""
    apart = _between_customers(instance)
    nearest = np.argsort(apart, axis=1, kind="stable")[:, : min(2, len(apart) - 1)].tolist()
    links = {(min(one, other), max(one, other)) for one, others in enumerate(nearest) for other in others}
    kept, degree = [], [0] * len(apart)
    for one, other in sorted(links, key=lambda link: (apart[link], link)):
        if degree[one] < 2 and degree[other] < 2:
            kept.append((one, other))
            degree[one] += 1
            degree[other] += 1
    return _with_depot(instance, apart, kept)


def lower_bound_2(instance: MultiCompartment, budget: Budget) -> float:
    """The customers are linked by a least-cost assignment without the depot (not a valid bound)."""
    from scipy.optimize import linear_sum_assignment

    apart = _between_customers(instance)
    return _with_depot(instance, apart, list(zip(*linear_sum_assignment(apart), strict=True)))


def _between_customers(instance: MultiCompartment) -> Floats:
    if len(instance.customers) < 2:
        raise Refusal("it links customers to each other, and so needs two")
    apart = instance.matrix[1:, 1:].copy()
    np.fill_diagonal(apart, np.inf)
    return apart


def _with_depot(instance: MultiCompartment, apart: Floats, links: list[tuple[int, int]]) -> float:
    round_trips = instance.matrix[0, 1:] + instance.matrix[1:, 0]
    nearest = set(np.argsort(round_trips, kind="stable")[: fewest_trips(instance)].tolist())
    distance = sum(round_trips[list(nearest)]) + sum(apart[link] for link in links if nearest.isdisjoint(link))
    return float(instance.fixed_cost * fewest_vehicles(instance) + instance.cost_per_distance * distance)
