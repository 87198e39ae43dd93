"""The vehicle index."""

from typing import Any

import pyomo.environ as pyo

from ...problems.base import require
from ..block import Block, PyomoBlock, PyomoModel
from .layers import Layer, customer_pairs, day_of, visits_by_day


class ByVehicle(Block):
    """One layer, with at most one route, for each day t and vehicle k. z[i, t, k] says that it visits i.

    Σ_k z[i, t, k] = y[i, t]    (3.4)
    """

    role = "layers"
    needs = ("visits",)
    provides = ("vehicle index",)

    def size(self, instance: Any) -> int:
        """The further copies of the network, which the blocks on top count only once."""
        return int(5 * max(0, instance.most_routes - 1) * customer_pairs(instance))

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.vehicles = pyo.RangeSet(max(1, m.most_routes))
        b.z = pyo.Var(m.stops, b.vehicles, within=pyo.Binary)
        b.one_vehicle = pyo.Constraint(
            m.stops, rule=lambda _, i, t: sum(b.z[i, t, k] for k in b.vehicles) == m.visits.y[i, t]
        )
        b.all = [
            Layer(t, k, {i: b.z[i, t, k] for i in customers}, most_routes=1)
            for t, customers in visits_by_day(m).items()
            for k in b.vehicles
        ]

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        """Routes that name no vehicle take the free ones, in the order of their lowest customers."""
        route_of = {}
        for route in sorted(solution.routes, key=lambda route: (_vehicle(route) is None, min(route.customers))):
            t = day_of(route)
            k = _vehicle(route) or next((k for k in b.vehicles if (t, k) not in route_of), 0)
            require(k in b.vehicles and (t, k) not in route_of, f"no vehicle of the model is free for {route}")
            route_of[t, k] = route.customers
        b.filled = {layer: [route_of[layer.key]] if layer.key in route_of else [] for layer in b.all}
        for (i, t, k), z in b.z.items():
            z.set_value(int(i in route_of.get((t, k), ())))


def _vehicle(route: Any) -> int | None:
    return getattr(route, "vehicle", None)
