"""Vehicles pass from zone to zone."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from ...problems.zones.instance import FleetPlan, MultiZone
from ..block import Block, Expression, PyomoBlock, PyomoModel
from ..routes import BranchFirst


class FleetCirculation(BranchFirst, Block):
    """Each trip of zone s takes a vehicle that has moved there, or a `new` one from the main depot.

    new[s] + Σ move[·, s, ·] = routes[s]      (27); with a vehicle index, for each vehicle: (5)
    vehicles = Σ_s new[s]
    cost = fixed_cost · vehicles              (1), (24)

    The balance at the main depot, (6) or (28), follows from these rows.
    """

    role = "circulation"
    needs = ("zone arcs", "fleet")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        keys = [layer.key for layer in m.layers.all]
        arriving = defaultdict(list)
        for layer, move, variable in m.network.exits:
            arriving[move.zone, *layer.key[1:]].append(variable)
        b.new = pyo.Var(keys, within=pyo.NonNegativeIntegers, bounds=(0, m.most_routes))
        b.vehicles = pyo.Var(within=pyo.NonNegativeIntegers, bounds=(0, m.most_routes))
        b.balance = pyo.Constraint(keys, rule=lambda _, *key: b.new[key] + sum(arriving[key]) == m.fleet.routes[key])
        b.count = pyo.Constraint(expr=b.vehicles == sum(b.new.values()))

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return m.fixed_cost * b.vehicles

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiZone, solution: FleetPlan) -> None:
        starts = first_zones(instance, solution)
        counts = Counter([*((zone,) for zone in starts.values()), *((zone, k) for k, zone in starts.items())])
        for layer in m.layers.all:
            b.new[layer.key].set_value(counts[layer.key])
        b.vehicles.set_value(len(starts))

    def branch_first(self, b: PyomoBlock, m: PyomoModel) -> Iterable[Any]:
        return [b.vehicles]


def first_zones(instance: MultiZone, solution: FleetPlan) -> dict[int, int]:
    """The zone in which each vehicle starts its day."""
    latest_first = sorted(solution.routes, key=lambda route: -instance.network.opens[route.zone])
    return {route.vehicle: route.zone for route in latest_first}
