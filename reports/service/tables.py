"""The routes, who is left out, and how each group stands to its level."""

from ...formats.table import Cell, Table
from ...problems.routing.instance import RoutingSolution
from ...problems.service.check import group_weights
from ...problems.service.instance import SelectiveInstance, ServiceLevelInstance
from ..routing import tables as routing


def tables(instance: SelectiveInstance, solution: RoutingSolution) -> list[Table]:
    routes, stops = routing.tables(instance, solution)
    visited = _visited(solution)
    left_out: list[list[Cell]] = [
        [instance.label(node), customer.demand, customer.profit]
        for node, customer in enumerate(instance.customers, 1)
        if node not in visited
    ]
    groups = [_groups(instance, visited)] if isinstance(instance, ServiceLevelInstance) else []
    return [routes, *groups, stops, Table("Not visited", ["customer", "demand", "profit"], left_out)]


def measures(instance: SelectiveInstance, solution: RoutingSolution) -> dict[str, float]:
    collected = float(instance.profits[sorted(_visited(solution))].sum())
    return routing.measures(instance, solution) | {
        "distance": sum(instance.route_length(route.customers) for route in solution.routes),
        "collected profit": collected,
        "lost profit": float(instance.profits.sum()) - collected,
    }


def _visited(solution: RoutingSolution) -> set[int]:
    return {node for route in solution.routes for node in route.customers}


def _groups(instance: ServiceLevelInstance, visited: set[int]) -> Table:
    groups = zip(instance.groups, instance.service_levels, group_weights(instance, visited), strict=True)
    rows = [
        [group, len(members), len(visited.intersection(members)), total, level, reached / total if total else None]
        for group, (members, level, (reached, total)) in enumerate(groups, 1)
    ]
    return Table("Groups", ["group", "customers", "visited", "weight", "level", "reached"], rows)
