"""The sets and parameters of routing problems, and the way from a solved model back to a solution."""

from typing import Any

import pyomo.environ as pyo

from ...problems.routing.instance import FleetInstance, Route, RoutingSolution
from ...problems.routing.network import DepotInstance
from ...problems.routing.periodic import PeriodicRoute, PeriodicSolution
from ..block import DataBlock, PyomoBlock, PyomoModel
from .flows import routes_in

NODE_DATA = ("demand", "ready", "due", "service")


class DepotData(DataBlock):
    """`customers`, `nodes` (with the depot, 0), `days`, `distance[i, j]` and `most_routes` per day.

    `stops` holds the pairs (i, t) such that customer i may be visited on day t. A problem without days has day 1.
    """

    def parameters(self, m: PyomoModel) -> None:
        m.customers = pyo.Set(dimen=1)
        m.nodes = pyo.Set(dimen=1)
        m.days = pyo.Set(dimen=1)
        m.stops = pyo.Set(dimen=2)
        m.distance = pyo.Param(m.nodes, m.nodes, within=pyo.Any)
        m.most_routes = pyo.Param(within=pyo.NonNegativeIntegers)

    def values(self, instance: DepotInstance) -> dict[str, Any]:
        nodes, by_day = list(range(len(instance.sites))), instance.customers_by_day
        return {
            "customers": nodes[1:],
            "nodes": nodes,
            "days": list(by_day),
            "stops": [(i, t) for t, customers in by_day.items() for i in customers],
            "distance": {(i, j): d for i, row in enumerate(instance.matrix.tolist()) for j, d in enumerate(row)},
            "most_routes": instance.most_routes,
        }

    def size(self, instance: DepotInstance) -> int:
        return len(instance.sites) ** 2 // 2


class RoutingData(DepotData):
    """Adds `capacity`, and `demand`, `ready`, `due` and `service` by node.

    Routes leave at time 0, and `due[0]` is their latest return. A `due` without a limit is infinite.
    """

    def parameters(self, m: PyomoModel) -> None:
        super().parameters(m)
        m.capacity = pyo.Param(within=pyo.PositiveReals)
        for name in NODE_DATA:
            m.add_component(name, pyo.Param(m.nodes, within=pyo.Any))

    def values(self, instance: Any) -> dict[str, Any]:
        by_node = {name: dict(enumerate(getattr(instance.nodes, name).tolist())) for name in NODE_DATA}
        return super().values(instance) | by_node | {"capacity": instance.capacity}

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: FleetInstance) -> Any:
        return RoutingSolution(routes=tuple(Route(customers=customers) for _, customers in routes_in(m)))


class PeriodicData(RoutingData):
    """Adds `patterns[i]`, the tuples of days on which customer i may be visited."""

    def parameters(self, m: PyomoModel) -> None:
        super().parameters(m)
        m.patterns = pyo.Param(m.customers, within=pyo.Any)

    def values(self, instance: Any) -> dict[str, Any]:
        patterns = {i: list(dict.fromkeys(customer.patterns)) for i, customer in enumerate(instance.customers, 1)}
        return super().values(instance) | {"patterns": patterns}

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: FleetInstance) -> PeriodicSolution:
        return PeriodicSolution(
            routes=tuple(
                PeriodicRoute(day=layer.day, vehicle=layer.vehicle, customers=customers)
                for layer, customers in routes_in(m)
            )
        )
