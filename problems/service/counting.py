"""What counting alone proves about the visits that an instance calls for."""

import math
from collections.abc import Iterable

import numpy as np

from ...runtime.arrays import Floats
from ..routing.counting import overloaded, unservable
from ..routing.instance import SLACK
from .instance import SelectiveInstance, ServiceLevelInstance

Group = tuple[Floats, Floats, float]
"""The demands and weights of its customers, and its quota."""


def infeasibility(instance: SelectiveInstance) -> str | None:
    """Why the required customers, or the levels, cannot be served."""
    needed = instance.indispensable
    visits = np.isin(np.arange(len(instance.sites)), needed).astype(int)
    if reason := unservable(instance, needed) or overloaded(instance, visits):
        by_level = any(not instance.customers[node - 1].required for node in needed)
        return f"among the customers that {'the levels call for' if by_level else 'are required'}, {reason}"
    return _levels_out_of_reach(instance) if isinstance(instance, ServiceLevelInstance) else None


def least_cover(costs: Floats, weights: Floats, needed: float) -> float:
    """The least Σ costs · y with Σ weights · y ≥ needed and 0 ≤ y ≤ 1; if the weights fall short, all are taken."""
    free = costs <= 0
    useful = ~free & (weights > 0)
    order = np.argsort(costs[useful] / weights[useful], kind="stable")
    price, weight = costs[useful][order], weights[useful][order]
    missing = needed - weights[free].sum() - (np.cumsum(weight) - weight)
    return float(costs[free].sum() + price @ np.clip(missing / weight, 0, 1))


def fewest_visits(weights: Floats, quota: float) -> int:
    """How many of the heaviest it takes to reach a positive quota."""
    return 1 + int((np.cumsum(np.sort(weights)[::-1]) < quota * (1 - 1e-12)).sum())


def least_routes(groups: Iterable[Group], capacity: float) -> int:
    """A lower bound on the routes that bring these groups, each with a positive quota, up to their levels."""
    load = sum(least_cover(demands, weights, quota) for demands, weights, quota in groups)
    return max(1, math.ceil(load / (capacity + SLACK) - 1e-9))


def _levels_out_of_reach(instance: ServiceLevelInstance) -> str | None:
    groups = []
    for group, (members, quota) in enumerate(zip(instance.groups, instance.quotas, strict=True), 1):
        demands, weights = instance.nodes.demand[list(members)], instance.weights[list(members)]
        fitting = weights[demands <= instance.capacity + SLACK].sum()
        if fitting < quota * (1 - 1e-12):
            return f"group {group} needs a weight of {quota:g}, and its orders that fit a vehicle weigh {fitting:g}"
        if quota:
            groups.append((demands, weights, quota))
    if groups and (needed := least_routes(groups, instance.capacity)) > instance.most_routes:
        return (
            f"the levels call for at least {needed} routes of capacity {instance.capacity:g}, "
            f"and there can be at most {instance.most_routes}"
        )
    return None
