"""A solution as tables: trips, the loading plan, the deliveries and the vehicles."""

import math
from collections import Counter
from collections.abc import Sequence

from ...formats.table import Cell, Table
from ...problems.compartments.instance import Deliveries, MultiCompartment, Trip
from ...problems.compartments.loading import loading_plan


def tables(instance: MultiCompartment, solution: Deliveries) -> list[Table]:
    trips: list[Sequence[Cell]] = []
    loading: list[Sequence[Cell]] = []
    stops: list[Sequence[Cell]] = []
    vehicles: list[Sequence[Cell]] = []
    for vehicle, day in solution.by_vehicle().items():
        for number, trip in enumerate(day, 1):
            delivered = _delivered(instance, trip)
            names = ", ".join(_stop(instance, node, amount) for node, amount in delivered)
            trips.append([vehicle, number, names, sum(amount for _, amount in delivered), _distance(instance, [trip])])
            for place, (size, product, amount) in enumerate(loading_plan(instance, trip), 1):
                loading.append([vehicle, number, place, size, "empty" if product is None else str(product), amount])
            for node, amount in delivered:
                stops.append([vehicle, number, instance.label(node), str(instance.customers[node - 1].product), amount])
        distance = _distance(instance, day)
        cost = instance.vehicle_cost(min(distance, instance.longest_day))
        vehicles.append([vehicle, len(day), distance, distance / instance.speed, _overtime(instance, day), cost])
    return [
        Table("Trips", ["vehicle", "trip", "customers", "load", "distance"], trips),
        Table("Loading plan", ["vehicle", "trip", "compartment", "size", "product", "amount"], loading),
        Table("Deliveries", ["vehicle", "trip", "customer", "product", "amount"], stops),
        Table("Vehicles", ["vehicle", "trips", "distance", "minutes", "overtime", "cost"], vehicles),
    ]


def measures(instance: MultiCompartment, solution: Deliveries) -> dict[str, float]:
    days = solution.by_vehicle().values()
    parts = Counter(node for trip in solution.routes for node, amount in _delivered(instance, trip) if amount)
    return {
        "vehicles": len(days),
        "trips": len(solution.routes),
        "distance": _distance(instance, solution.routes),
        "overtime": sum(_overtime(instance, day) for day in days),
        "split_orders": sum(count > 1 for count in parts.values()),
    }


def _delivered(instance: MultiCompartment, trip: Trip) -> list[tuple[int, float]]:
    return list(zip(trip.customers, trip.amounts or (instance.demand[node] for node in trip.customers), strict=True))


def _stop(instance: MultiCompartment, node: int, amount: float) -> str:
    whole = instance.demand[node]
    return instance.label(node) + ("" if math.isclose(amount, whole) else f" ({amount:g} of {whole:g})")


def _distance(instance: MultiCompartment, trips: Sequence[Trip]) -> float:
    return sum(instance.route_length(trip.customers) for trip in trips)


def _overtime(instance: MultiCompartment, day: Sequence[Trip]) -> float:
    return max(0.0, _distance(instance, day) / instance.speed - instance.shift) if instance.overtime else 0.0
