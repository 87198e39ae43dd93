"""A route carries at most the capacity: as one row per vehicle, or as cuts."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...problems.routing.instance import SLACK
from ..block import Block, Effect, PyomoBlock, PyomoModel
from ..routes import Graph, Resource, RouteStructure
from ..separator import Cut, Point, Separator
from .cut_sets import capacity_cuts
from .flows import day_flows


class Capacity(RouteStructure, Block):
    """What all blocks of this role share: a customer too large for a vehicle is not visited, and in each layer

    Σ_i demand[i] · visit[i] ≤ capacity · routes     (3.5)
    """

    role = "loading"

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.fleet_load = pyo.Constraint(pyo.Any)
        capacity = usable_capacity(m)
        for layer in m.layers.all:
            carried = sum(m.demand[i] * visit for i, visit in layer.visit.items())
            b.fleet_load[layer.key] = carried <= capacity * m.fleet.routes[layer.key]
        too_large = {i for i in m.customers if m.demand[i] > m.capacity + SLACK}
        links = [(i, j, t) for i, j, t in m.network.use if i in too_large or j in too_large] if too_large else []
        b.too_large = pyo.Constraint(links, rule=lambda _, *link: m.network.use[link] <= 0)

    def restrict(self, graph: Graph, instance: Any) -> Graph:
        return with_load(graph, instance)


class VehicleCapacity(Capacity):
    """With a vehicle index, row (3.5) is the whole rule.

    Σ_i demand[i] · z[i, t, k] ≤ capacity · routes[t, k]     (3.5)
    """

    needs = ("vehicle index", "degree")


class RoundedCapacity(Capacity):
    """Without a vehicle index: on each day, a set S of customers is entered by as many vehicles as its load needs.

    x(δ(S)) ≥ 2 · ⌈Σ_{i in S} demand[i] · y[i, t] / capacity⌉

    `cut_sets.capacity_cut` gives the linear form, which implies (3.17) with r(S) rounded up.
    """

    needs = ("degree",)

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        return [capacity_separator(m, "capacity", lazy=True)]


class CapacityCuts(RouteStructure, Block):
    """The cuts of RoundedCapacity, to tighten a formulation that has the rule in another form."""

    role = "capacity-cuts"
    needs = ("loading", "degree")
    effect = Effect.CUT

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        return [capacity_separator(m, "rounded-capacity", lazy=False)]


def usable_capacity(m: PyomoModel) -> float:
    """The capacity, or all demand if that is less: a huge number for "no limit" would upset a solver as a big M."""
    return float(min(m.capacity, sum(m.demand[i] for i in m.customers) or 1))


def capacity_separator(m: PyomoModel, name: str, *, lazy: bool) -> Separator:
    flows = [(flow, np.array([0.0, *(m.demand[i] for i in flow.nodes[1:].tolist())])) for flow in day_flows(m)]

    def separate(point: Point) -> Iterator[Cut]:
        for flow, demand in flows:
            for cut in capacity_cuts(flow.support(point), flow.visited(point), demand, m.capacity, point.integral):
                yield flow.entered(*cut)

    return Separator(name, separate, lazy)


def with_load(graph: Graph, instance: Any) -> Graph:
    demand = np.array([0.0, *(instance.customers[i - 1].demand for i in graph.nodes[1:])])
    return graph.with_resource(Resource("load", use=demand[graph.heads], latest=instance.capacity + SLACK))
