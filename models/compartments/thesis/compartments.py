"""Each compartment of a trip holds one product."""

from typing import Any

import pyomo.environ as pyo

from ....problems.compartments.instance import Trip
from ....problems.compartments.loading import loading_plan
from ...block import Block, Expression, PyomoBlock, PyomoModel


class SlotCompartments(Block):
    """holds[l, p, s] says that compartment l carries product p on the trip in slot s. Sizes may differ.

    Σ_{i orders p} demand[i] · share[i, s] ≤ Σ_l size[l] · holds[l, p, s]     (3), (3′)
    Σ_p holds[l, p, s] ≤ used[s]                                              (4)
    """

    role = "loading"
    needs = ("orders",)
    uses = ("compartments",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        def held(_: PyomoBlock, p: int | str, *s: int) -> Expression:
            load = sum(m.demand[i] * m.orders.share[i, *s] for i in m.to_serve if m.product[i] == p)
            return load <= sum(m.compartment_size[place] * b.holds[place, p, *s] for place in m.compartments)

        def one_product(_: PyomoBlock, place: int, *s: int) -> Expression:
            return sum(b.holds[place, p, *s] for p in m.products) <= m.slots.used[s]

        b.holds = pyo.Var(m.compartments, m.products, m.slots.all, within=pyo.Binary)
        b.held = pyo.Constraint(m.products, m.slots.all, rule=held)
        b.one_product = pyo.Constraint(m.compartments, m.slots.all, rule=one_product)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        b.holds.set_values(dict.fromkeys(b.holds, 0))
        for slot, stops in m.slots.filled.items():
            trip = Trip(vehicle=1, customers=tuple(i for i, _ in stops), amounts=tuple(amount for _, amount in stops))
            for place, filling in enumerate(loading_plan(instance, trip), 1):
                if filling.product is not None:
                    b.holds[place, filling.product, *slot].set_value(1)
