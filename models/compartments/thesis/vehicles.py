"""The vehicles that make the trips in the slots."""

from typing import Any

import pyomo.environ as pyo

from ....problems.compartments.amounts import amounts_within
from ....problems.compartments.instance import Deliveries, deliveries_of
from ....problems.compartments.legs import Legs
from ....problems.compartments.listing import ListedTrip
from ...block import Block, Effect, PyomoBlock, PyomoModel


class MultipleTrips(Block):
    """A vehicle is used if its first trip is, and makes a trip only after the one before. With one trip, no row.

    used[k, r] ≤ used[k, r − 1]     (24)
    """

    role = "vehicles"
    needs = ("trips", "loading")
    provides = ("vehicle groups", "vehicle slots")
    uses = ("multiple trips",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        slots, used = m.slots.all, m.slots.used
        b.in_turn = pyo.Constraint(
            [(k, r) for k, r in slots if r > 1], rule=lambda _, k, r: used[k, r] <= used[k, r - 1]
        )
        b.groups = [k for k, r in slots if r == 1]
        b.used = {k: used[k, 1] for k in b.groups}
        b.distance = {k: sum(m.trips.distance[slot] for slot in slots if slot[0] == k) for k in b.groups}
        b.count = pyo.Expression(expr=sum(b.used.values()))
        b.trips = pyo.Expression(expr=sum(used.values()))

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        b.filled = {k: [pyo.value(distance)] for k, distance in b.distance.items()}

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Deliveries:
        trips = dict(sorted(m.trips.customers_of().items()))
        days = [[slot for slot in trips if slot[0] == k] for k in b.groups]
        if not instance.split_delivery:
            return deliveries_of([trips[slot] for slot in day] for day in days)
        shares = {
            slot: [(i, m.demand[i] * m.orders.share[i, *slot].value) for i in trip] for slot, trip in trips.items()
        }
        rooms = [ListedTrip(trip, 0.0, _room(m, slot)) for slot, trip in trips.items()]
        stops = dict(zip(trips, amounts_within(instance, rooms, near=list(shares.values())), strict=True))
        return Legs(instance).deliveries([stops[slot] for slot in day] for day in days)


class FirstVehiclesFirst(Block):
    """used[k] ≤ used[k − 1], which any solution can be relabelled to obey."""

    role = "vehicle-order"
    needs = ("vehicle slots",)
    effect = Effect.DOMINANCE

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        used = m.vehicles.used
        b.in_order = pyo.Constraint(m.vehicles.groups[1:], rule=lambda _, k: used[k] <= used[k - 1])


def _room(m: PyomoModel, slot: tuple[int, int]) -> tuple[float, ...]:
    holds, size = m.loading.holds, m.compartment_size
    return tuple(float(sum(size[place] * holds[place, p, *slot].value for place in size)) for p in m.products)
