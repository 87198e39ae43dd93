"""A lower bound by counting. It assumes neither symmetry nor the triangle inequality, and ignores time."""

import numpy as np

from ...problems.routing.instance import SLACK
from ...problems.routing.reach import earliest_from_depot
from ...problems.service.counting import least_cover
from ...problems.service.instance import SelectiveInstance, ServiceLevelInstance
from ...runtime.arrays import Floats
from ...runtime.budget import Budget


def knapsack(instance: SelectiveInstance, budget: Budget) -> float:
    """Charge each visit a share of the distance, and choose the visits as in a fractional knapsack.

    Routes are at least as long as the sum of either charge over their visits. One is half the shortest leg in and
    half the shortest leg out. The other is the shortest round trip times the customer's share of a full load: a
    route is as long as its longest round trip, and the shares add up to at most 1.
    """
    matrix, nodes = instance.matrix, range(len(instance.sites))
    if len(nodes) == 1:
        return 0.0
    legs = np.array([np.delete(matrix[node], node).min() + np.delete(matrix[:, node], node).min() for node in nodes])
    round_trip = earliest_from_depot(matrix) + earliest_from_depot(matrix.T)
    radial = round_trip * instance.nodes.demand / (instance.capacity + SLACK)
    constant = 0.0 if instance.maximises else float(instance.profits.sum())
    return constant + max(_cheapest_choice(instance, charge - instance.profits) for charge in (legs / 2, radial))


def _cheapest_choice(instance: SelectiveInstance, costs: Floats) -> float:
    """The better of two relaxations: with the fleet's total capacity alone, and with the levels alone."""
    demand, needed = instance.nodes.demand, list(instance.indispensable)
    optional = ~np.isin(np.arange(len(costs)), [0, *needed])
    too_much = demand.sum() - instance.most_routes * (instance.capacity + SLACK)
    best = costs[optional].sum() + least_cover(-costs[optional], demand[optional], too_much)
    if isinstance(instance, ServiceLevelInstance):
        by_levels, weights = 0.0, instance.weights
        for group, quota in zip(instance.groups, instance.quotas, strict=True):
            members = np.array(group, dtype=int)
            free, given = members[optional[members]], members[~optional[members]]
            by_levels += least_cover(costs[free], weights[free], quota - weights[given].sum())
        best = max(best, by_levels)
    return float(costs[needed].sum() + best)
