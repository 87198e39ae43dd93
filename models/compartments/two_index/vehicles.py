"""The number of vehicles, without an index for them."""

from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from ....problems.compartments.instance import Deliveries, MultiCompartment, deliveries_of
from ....problems.compartments.workdays import Sharing, cheapest_days, share_out
from ...block import Block, PyomoBlock, PyomoModel
from ...routes import BranchFirst
from ...routing.flows import routes_in
from ...routing.network import length

ALL = 1


class VehicleCount(BranchFirst, Block):
    """count ≤ trips ≤ max_trips · count. All vehicles form one group, so the shift holds for them only on average."""

    role = "vehicles"
    needs = ("network", "fleet")
    provides = ("vehicle groups", "vehicle count")
    uses = ("multiple trips",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.count = pyo.Var(within=pyo.NonNegativeIntegers, bounds=(0, len(m.customers)))
        b.trips = pyo.Expression(expr=sum(m.fleet.routes.values()))
        b.enough = pyo.Constraint(expr=b.trips <= max(1, min(m.max_trips, len(m.customers))) * b.count)
        b.all_busy = pyo.Constraint(expr=b.count <= b.trips)
        b.groups, b.used = [ALL], {ALL: b.count}
        b.distance = {ALL: sum(length(m, layer) for layer in m.layers.all)}
        b.given = []

    def branch_first(self, b: PyomoBlock, m: PyomoModel) -> Iterable[Any]:
        return [b.count]

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        b.given = [[trip.customers for trip in day] for day in solution.by_vehicle().values()]
        b.count.set_value(len(b.given))
        b.filled = {ALL: [sum(map(instance.route_length, day)) for day in b.given]}

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Deliveries:
        trips = [trip for _, trip in routes_in(m)]
        days, excess, _ = shared_out(m, instance, trips, round(b.count.value))
        if excess and not instance.overtime:
            days = cheapest_days(instance, [instance.route_length(trip) for trip in trips])
        return deliveries_of([trips[number] for number in day] for day in days)


def shared_out(m: PyomoModel, instance: MultiCompartment, trips: list[tuple[int, ...]], vehicles: int) -> Sharing:
    """The best sharing that is found; if the trips are those of the start, no worse than the start's own."""
    lengths = [instance.route_length(trip) for trip in trips]
    limit = instance.reach if instance.overtime else instance.longest_day
    number_of = {frozenset(trip): number for number, trip in enumerate(trips)}
    given = [[number_of.get(frozenset(trip), -1) for trip in day] for day in m.vehicles.given]
    same = len(given) == vehicles and sorted(number for day in given for number in day) == list(range(len(trips)))
    return share_out(lengths, vehicles, instance.max_trips, limit, start=given if same else None)
