"""The rules of profitable tours and service levels, recomputed from the input alone."""

from ..base import require
from ..routing.check import check_routes, require_at_most_once
from ..routing.instance import RoutingSolution
from .instance import ProfitableTourInstance, SelectiveInstance, ServiceLevelInstance, weight_slack


def check_profitable_tour(instance: ProfitableTourInstance, solution: RoutingSolution) -> float:
    """The profits of the visited customers less the distance."""
    profit = sum(instance.customers[node - 1].profit for node in sorted(_visited(instance, solution)))
    return profit - check_routes(instance, solution.routes)


def check_service_level(instance: ServiceLevelInstance, solution: RoutingSolution) -> float:
    """The distance plus the profits of the unvisited customers."""
    visited = _visited(instance, solution)
    for group, (reached, total) in enumerate(group_weights(instance, visited), 1):
        needed = instance.service_levels[group - 1] * total
        require(
            reached >= needed - weight_slack(total),
            f"group {group} has a visited weight of {reached:.10g}, and its level needs {needed:.10g}",
        )
    lost = sum(customer.profit for node, customer in enumerate(instance.customers, 1) if node not in visited)
    return lost + check_routes(instance, solution.routes)


def group_weights(instance: ServiceLevelInstance, visited: set[int]) -> list[tuple[float, float]]:
    """For each group, its visited weight and its total weight."""
    reached, total = [0.0] * len(instance.service_levels), [0.0] * len(instance.service_levels)
    for node, customer in enumerate(instance.customers, 1):
        total[customer.group - 1] += customer.weight
        reached[customer.group - 1] += customer.weight * (node in visited)
    return list(zip(reached, total, strict=True))


def _visited(instance: SelectiveInstance, solution: RoutingSolution) -> set[int]:
    visited = require_at_most_once(instance, solution.routes)
    for node, customer in enumerate(instance.customers, 1):
        require(node in visited or not customer.required, f"{instance.describe(node)} is required, but not visited")
    return visited
