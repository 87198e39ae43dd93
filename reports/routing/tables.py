"""Routes as tables, for every problem on a FleetInstance."""

from collections.abc import Sequence
from typing import Any

from ...formats.table import Cell, Table
from ...problems.routing.check import timetable
from ...problems.routing.instance import FleetInstance


def tables(instance: FleetInstance, solution: Any) -> list[Table]:
    """The routes, then the stops. Days, vehicles and times are shown where the solution or instance has them."""
    labels = [name for name in ("day", "vehicle") if any(getattr(route, name, None) for route in solution.routes)]
    timed = instance.has_windows or instance.has_duration or bool(instance.nodes.service.any())
    routes: list[Sequence[Cell]] = []
    stops: list[Sequence[Cell]] = []
    in_order = sorted(solution.routes, key=lambda route: [getattr(route, name) or 0 for name in labels])
    for number, route in enumerate(in_order, 1):
        which = [*(getattr(route, name) for name in labels), number]
        *starts, back = timetable(instance, route.customers)
        demands = [instance.customers[node - 1].demand for node in route.customers]
        names = [instance.label(node) for node in route.customers]
        routes.append([*which, ", ".join(names), sum(demands), instance.route_length(route.customers), *[back] * timed])
        for position, (name, demand, start) in enumerate(zip(names, demands, starts, strict=True), 1):
            stops.append([*which, position, name, demand, *[start] * timed])
    return [
        Table("Routes", [*labels, "route", "customers", "load", "distance", *["returns"] * timed], routes),
        Table("Stops", [*labels, "route", "stop", "customer", "demand", *["starts"] * timed], stops),
    ]


def measures(instance: FleetInstance, solution: Any) -> dict[str, float]:
    return {"routes": len(solution.routes), "visits": sum(len(route.customers) for route in solution.routes)}
