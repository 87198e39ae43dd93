"""The sets and parameters of multi-compartment routing."""

from typing import Any

import pyomo.environ as pyo

from ...problems.compartments.legs import MOST_FOR_ALL_PAIRS, Legs
from ...runtime.errors import Refusal
from ..block import PyomoModel
from ..routing.data import DepotData

NUMBERS = ("fixed_cost", "cost_per_distance", "shift", "speed", "max_trips")


class CompartmentData(DepotData):
    """Adds `demand[i]`, `product[i]`, `products`, `compartments`, `compartment_size[l]`, and the instance's numbers.

    `to_serve` holds the customers who must be visited. With split delivery, `distance` is the shortest way past
    other customers. `instance.value` is the instance, for blocks that list trips.
    """

    def accept(self, instance: Any) -> None:
        if not Legs(instance).exact:
            raise Refusal(f"split delivery on given or rounded distances takes up to {MOST_FOR_ALL_PAIRS} customers")

    def parameters(self, m: PyomoModel) -> None:
        super().parameters(m)
        m.instance = pyo.Param(within=pyo.Any, mutable=True)
        m.to_serve = pyo.Set(dimen=1)
        m.products = pyo.Set(dimen=1)
        m.compartments = pyo.Set(dimen=1)
        m.demand = pyo.Param(m.customers, within=pyo.Any)
        m.product = pyo.Param(m.customers, within=pyo.Any)
        m.compartment_size = pyo.Param(m.compartments, within=pyo.Any)
        for name in NUMBERS:
            m.add_component(name, pyo.Param(within=pyo.NonNegativeReals))

    def values(self, instance: Any) -> dict[str, Any]:
        customers, sizes = dict(enumerate(instance.customers, 1)), dict(enumerate(instance.compartments, 1))
        own = {
            "instance": instance,
            "to_serve": list(instance.to_serve),
            "products": list(instance.products),
            "compartments": list(sizes),
            "demand": {i: customer.demand for i, customer in customers.items()},
            "product": {i: customer.product for i, customer in customers.items()},
            "compartment_size": sizes,
            "distance": {(i, j): d for i, row in enumerate(Legs(instance).matrix.tolist()) for j, d in enumerate(row)},
        }
        return super().values(instance) | own | {name: getattr(instance, name) for name in NUMBERS}
