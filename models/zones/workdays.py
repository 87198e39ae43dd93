"""With a vehicle index, each index is one vehicle's whole day."""

import pyomo.environ as pyo

from ...problems.zones.instance import FleetPlan, MultiZone
from ..block import Block, Effect, Expression, PyomoBlock, PyomoModel
from .circulation import first_zones
from .moves import direct_moves


class OneWorkday(Block):
    """A vehicle leaves the main depot at most once.

    Σ_s new[s, k] ≤ 1
    """

    role = "workday"
    needs = ("vehicle index", "circulation")

    def size(self, instance: MultiZone) -> int:
        """Each vehicle's copy of the moves, which the other blocks count only once."""
        return 6 * instance.most_routes * direct_moves(instance)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        vehicles = m.layers.vehicles if m.zones else []
        b.once = pyo.Constraint(vehicles, rule=lambda _, k: sum(m.circulation.new[s, k] for s in m.zones) <= 1)


class WorkdayOrder(Block):
    """Number the vehicles in the order in which they start, which any solution can be relabelled to do.

    Σ_{t up to s} new[t, k] ≤ Σ_{t up to s} new[t, k - 1]      for each zone s in order of opening, and k > 1
    """

    role = "vehicle-order"
    needs = ("workday",)
    effect = Effect.DOMINANCE

    def size(self, instance: MultiZone) -> int:
        return instance.most_routes * len(instance.supply_points) ** 2

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        def started(s: int, k: int) -> Expression:
            return sum(m.circulation.new[t, k] for t in list(m.zones)[: m.zones.ord(s)])

        later = list(m.layers.vehicles)[1:]
        b.after_previous = pyo.Constraint(m.zones, later, rule=lambda _, s, k: started(s, k) <= started(s, k - 1))

    def conform(self, instance: MultiZone, solution: FleetPlan) -> FleetPlan:
        starts = first_zones(instance, solution)
        order = sorted(starts, key=lambda vehicle: instance.network.served_zones.index(starts[vehicle]))
        routes = (route.model_copy(update={"vehicle": 1 + order.index(route.vehicle)}) for route in solution.routes)
        return FleetPlan(routes=tuple(routes))
