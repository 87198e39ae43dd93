"""The rules of multi-compartment routing, recomputed from the input alone. No model or heuristic shares this code."""

from collections import defaultdict

from ..base import require
from ..routing.check import require_each_once, visit_counts
from ..routing.instance import SLACK
from .instance import Deliveries, MultiCompartment, Trip


def check(instance: MultiCompartment, solution: Deliveries) -> float:
    """The fixed costs, the cost of distance and the cost of overtime."""
    if instance.split_delivery:
        visit_counts(instance, solution.routes)
    else:
        require_each_once(instance, solution.routes)
    received: dict[int, float] = defaultdict(float)
    for number, trip in enumerate(solution.routes, 1):
        for node, amount in _checked_stops(instance, trip, f"route {number}"):
            received[node] += amount
    for node, customer in enumerate(instance.customers, 1):
        require(
            abs(received[node] - customer.demand) <= SLACK + 1e-12 * customer.demand,
            f"{instance.describe(node)} receives {received[node]:.10g}, and ordered {customer.demand:.10g}",
        )
    return sum((_cost_of_day(instance, vehicle, trips) for vehicle, trips in solution.by_vehicle().items()), 0.0)


def _checked_stops(instance: MultiCompartment, trip: Trip, name: str) -> list[tuple[int, float]]:
    require(trip.customers, f"{name} is empty")
    orders = [instance.customers[node - 1] for node in trip.customers]
    amounts = [order.demand for order in orders] if trip.amounts is None else trip.amounts
    require(len(amounts) == len(orders), f"{name} has {len(orders)} customers and {len(amounts)} amounts")
    loads: dict[int | str, float] = defaultdict(float)
    for order, amount in zip(orders, amounts, strict=True):
        loads[order.product] += amount
    carried = ", ".join(f"{load:.10g} of product {product}" for product, load in loads.items())
    require(
        _can_be_loaded(list(loads.values()), instance.compartments),
        f"{name} carries {carried}, which does not fit the compartments",
    )
    return list(zip(trip.customers, amounts, strict=True))


def _can_be_loaded(loads: list[float], compartments: tuple[float, ...]) -> bool:
    """Follow every way of giving the compartments to products, as the loads that are then left over."""
    ways = {tuple(sorted(load for load in loads if load > SLACK))}
    sizes = sorted(compartments, reverse=True)
    for used, size in enumerate(sizes):
        if () in ways:
            return True
        room = sum(sizes[used:])
        ways = {
            tuple(sorted(load for load in (*left[:at], left[at] - size, *left[at + 1 :]) if load > SLACK))
            for left in ways
            if len(left) <= len(sizes) - used and sum(left) <= room + SLACK * len(left)
            for at in range(len(left))
        }
    return () in ways


def _cost_of_day(instance: MultiCompartment, vehicle: int, trips: list[Trip]) -> float:
    require(
        len(trips) <= instance.max_trips,
        f"vehicle {vehicle} makes {len(trips)} trips, but max_trips is {instance.max_trips}",
    )
    distance = sum(instance.route_length(trip.customers) for trip in trips)
    minutes = distance / instance.speed
    require(
        instance.overtime or minutes <= instance.shift + SLACK,
        f"vehicle {vehicle} drives for {minutes:.10g} minutes, beyond the shift of {instance.shift:.10g}",
    )
    late = max(0.0, minutes - instance.shift) if instance.overtime else 0.0
    return instance.fixed_cost * (1 + late / instance.shift) + instance.cost_per_distance * distance
