"""The trips that the model may make."""

from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from ....problems.base import require
from ....problems.compartments.legs import Legs
from ...block import Block, Effect, PyomoBlock, PyomoModel

Slot = tuple[int, int]


@dataclass(frozen=True)
class Slots(Block):
    """Slot (k, r) is trip r of vehicle k. used[k, r] says that it is made, and visit[i, k, r] that it visits i.

    visit[i, k, r] ≤ used[k, r]          (2), customer by customer
    used[k, r] ≤ Σ_i visit[i, k, r]      missing from the thesis

    Vehicles with more trips come first, so vehicle k has at most one k-th of all trips. `fill` puts each slot's
    (customer, amount) pairs in `filled`.
    """

    role = "slots"

    def of(self, instance: Any) -> list[Slot]:
        trips = instance.most_routes
        return [(k, r) for k in range(1, trips + 1) for r in range(1, min(instance.max_trips, trips // k) + 1)]

    def size(self, instance: Any) -> int:
        """For all the blocks on top too, which have some rows for each slot and arc."""
        return 12 * len(self.of(instance)) * len(instance.sites) ** 2

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.all = pyo.Set(initialize=self.of(m.instance.value), dimen=2)
        b.used = pyo.Var(b.all, within=pyo.Binary)
        b.visit = pyo.Var(m.to_serve, b.all, within=pyo.Binary)
        b.only_if_used = pyo.Constraint(m.to_serve, b.all, rule=lambda _, i, k, r: b.visit[i, k, r] <= b.used[k, r])
        b.not_empty = pyo.Constraint(
            b.all, rule=lambda _, k, r: b.used[k, r] <= sum(b.visit[i, k, r] for i in m.to_serve)
        )

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        legs = Legs(instance)
        days = sorted(solution.by_vehicle().values(), key=len, reverse=True)
        b.filled = {(k, r): legs.stops(trip) for k, day in enumerate(days, 1) for r, trip in enumerate(day, 1)}
        require(all(slot in b.all for slot in b.filled), "it has more trips than the model has slots")
        for slot, used in b.used.items():
            used.set_value(int(slot in b.filled))
            visited = dict(b.filled.get(slot, ()))
            for i in m.to_serve:
                b.visit[i, *slot].set_value(int(i in visited))


@dataclass(frozen=True)
class FewSlots(Slots):
    """Slots for only so many vehicles, where more are known to cost more than some solution does."""

    effect = Effect.DOMINANCE

    vehicles: int

    def of(self, instance: Any) -> list[Slot]:
        return [(k, r) for k, r in super().of(instance) if k <= self.vehicles]

    def fallback(self) -> Block:
        return Slots()
