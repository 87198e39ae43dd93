"""The rules of routing, recomputed from the input alone. Nothing here is shared with a model or a heuristic."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from ..base import require
from .instance import SLACK, FleetInstance, Route, RoutingInstance, RoutingSolution
from .network import DepotInstance
from .periodic import PeriodicInstance, PeriodicRoute, PeriodicSolution


def check_routing(instance: RoutingInstance, solution: RoutingSolution) -> float:
    """The total distance."""
    require_each_once(instance, solution.routes)
    return check_routes(instance, solution.routes)


def check_periodic(instance: PeriodicInstance, solution: PeriodicSolution) -> float:
    """The total distance over all days."""
    visit_counts(instance, solution.routes)
    routes_on: dict[int, list[PeriodicRoute]] = defaultdict(list)
    days_of: dict[int, list[int]] = defaultdict(list)
    for route in sorted(solution.routes, key=lambda route: route.day):
        require(route.day <= instance.days, f"a route is on day {route.day}, but days is {instance.days}")
        routes_on[route.day].append(route)
        for node in route.customers:
            days_of[node].append(route.day)
    for node, customer in enumerate(instance.customers, 1):
        require(
            tuple(days_of[node]) in customer.patterns,
            f"{instance.describe(node)} is visited on days {days_of[node]}, which is none of its patterns",
        )
    for day, routes in routes_on.items():
        for vehicle, count in Counter(route.vehicle for route in routes if route.vehicle).items():
            require(count == 1, f"day {day}: vehicle {vehicle} has {count} routes")
            require(vehicle <= (instance.vehicles or vehicle), f"day {day}: there is no vehicle {vehicle}")
    return sum((check_routes(instance, routes, f"day {day}: ") for day, routes in routes_on.items()), 0.0)


def visit_counts(instance: DepotInstance, routes: Iterable[Route]) -> Counter[int]:
    """How often each customer is visited; every number must be a customer's."""
    counts = Counter(node for route in routes for node in route.customers)
    highest = max(counts, default=0)
    require(highest <= len(instance.customers), f"there is no customer {highest}")
    return counts


def require_at_most_once(instance: DepotInstance, routes: Iterable[Route]) -> set[int]:
    """The customers that are visited."""
    counts = visit_counts(instance, routes)
    for node, count in counts.items():
        require(count == 1, f"{instance.describe(node)} is visited {count} times")
    return set(counts)


def require_each_once(instance: DepotInstance, routes: Iterable[Route]) -> None:
    visited = require_at_most_once(instance, routes)
    for node in range(1, len(instance.customers) + 1):
        require(node in visited, f"{instance.describe(node)} is not visited")


def check_routes(instance: FleetInstance, routes: Sequence[Route], where: str = "") -> float:
    """The length of one day's routes, under the rules on fleet, load and time."""
    visit_counts(instance, routes)
    require(
        instance.vehicles is None or len(routes) <= instance.vehicles,
        f"{where}there are {len(routes)} routes, but vehicles is {instance.vehicles}",
    )
    for number, route in enumerate(routes, 1):
        breach = route_breach(instance, route.customers)
        require(breach is None, f"{where}route {number} {breach}")
    return sum((instance.route_length(route.customers) for route in routes), 0.0)


def route_breach(instance: FleetInstance, customers: Sequence[int]) -> str | None:
    """The first rule that one route breaks, or None."""
    if not customers:
        return "is empty"
    if len(customers) == 1 and not instance.single_customer_routes:
        return "has one customer, but single_customer_routes is false"
    load = sum(instance.customers[node - 1].demand for node in customers)
    if load > instance.capacity + SLACK:
        return f"carries {load:.10g}, over the capacity of {instance.capacity:.10g}"
    times = timetable(instance, customers)
    for node, time in zip((*customers, 0), times, strict=True):
        due = (instance.customers[node - 1] if node else instance.depot).due
        if due is not None and time > due + SLACK:
            return f"reaches {instance.describe(node)} at {time:.10g}, after its due time of {due:.10g}"
    duration = times[-1] + instance.depot.service - instance.depot.ready
    if instance.max_duration is not None and duration > instance.max_duration + SLACK:
        return f"takes {duration:.10g}, over the max_duration of {instance.max_duration:.10g}"
    return None


def timetable(instance: FleetInstance, customers: Sequence[int]) -> list[float]:
    """The earliest start of service at each customer, and last the return to the depot."""
    clock, times = instance.depot.ready, []
    for start, end in pairwise((0, *customers, 0)):
        stop = instance.customers[end - 1] if end else instance.depot
        clock = max(clock + instance.distance(start, end), stop.ready)
        times.append(clock)
        clock += stop.service
    return times
