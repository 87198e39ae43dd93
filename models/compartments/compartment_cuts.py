"""The compartments as cuts on the network."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...problems.compartments.counting import fewest_trips
from ...problems.compartments.instance import MultiCompartment
from ...problems.compartments.loading import fits
from ...problems.routing.instance import SLACK
from ...runtime.errors import Refusal
from ..block import Block, Effect, PyomoBlock, PyomoModel
from ..routes import Compartments, Graph, Resource, RouteStructure
from ..routing.flows import Flow
from ..separator import Cut, Point, Separator
from .short_sets import short_sets

MOST_CUTS = 30


class CompartmentSets(RouteStructure, Block):
    """x(δ(S)) ≥ 2 · k(S) for every set S of customers, where k(S) trips are needed to carry its orders.

    k(S) is the fleet bound of S, and at least 2 if the orders do not fit one vehicle, which makes it the whole rule.
    """

    role = "loading"
    needs = ("degree",)
    uses = ("compartments",)

    def accept(self, instance: Any) -> None:
        if instance.split_delivery:
            raise Refusal("it carries each order whole; for split delivery use thesis or set-partitioning")

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        return (
            [Separator("compartments", partial(_separate, instance, *m.network.flows.values()))] if m.to_serve else []
        )

    def restrict(self, graph: Graph, instance: Any) -> Graph:
        demand, product = np.array(instance.demand)[graph.nodes], np.array(instance.product)[graph.nodes]
        most = instance.capacity + SLACK * len(instance.sizes)
        loaded = graph.with_resource(Resource("load", use=demand[graph.heads], latest=most))
        return replace(loaded, compartments=Compartments(product, demand, instance.sizes))


class CompartmentCuts(CompartmentSets):
    """The same cuts, to tighten a formulation that has the rule in another form."""

    role = "compartment-cuts"
    effect = Effect.CUT

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        return [replace(each, name="compartment-capacity", lazy=False) for each in super().separators(b, m, instance)]


def _separate(instance: MultiCompartment, flow: Flow, point: Point) -> Iterator[Cut]:
    if point.integral:
        sets: Iterable[Iterable[int]] = flow.routes(point.of(flow.variables))[0]
    else:
        sets = (members for members, _ in short_sets(instance, flow.support(point), MOST_CUTS))
    for members in map(list, sets):
        trips = max(fewest_trips(instance, members), 1 if fits(instance.loads(members), instance.sizes) else 2)
        yield flow.entered(np.isin(flow.nodes, members), trips, np.zeros(len(flow.nodes)))
