"""The variables that say where vehicles go: edges or arcs, in each layer."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
import pyomo.environ as pyo

from ...runtime.arrays import Ints
from ...runtime.errors import Refusal
from ..block import Block, Expression, PyomoBlock, PyomoModel
from ..routes import Graph, RouteStructure
from .flows import Flow
from .layers import Layer, customer_pairs


@dataclass(frozen=True)
class Network(RouteStructure, Block):
    """x[i, j, t], or x[i, j, t, k] with a vehicle index, counts the trips between nodes i and j.

    cost = rate · Σ distance[i, j] · x[i, j, ·]     (3.1), (3.13)

    `use[i, j, t]` is x summed over the vehicles, so a row on it fits every formulation. `flows[layer]` holds a
    layer's variables as a graph.
    """

    role = "network"
    needs = ("layers",)
    directed: ClassVar[bool]

    rate: float = 1.0

    def size(self, instance: Any) -> int:
        return customer_pairs(instance) * (2 if self.directed else 1)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.x = pyo.Var(pyo.Any, dense=False, within=pyo.Integers, bounds=(0, 1))
        b.flows = {layer: self._flow(b, layer) for layer in m.layers.all}
        b.use = {}
        for layer, flow in b.flows.items():
            for i, j, x in flow.links():
                link = (i, j, layer.day)
                b.use[link] = b.use[link] + x if link in b.use else x

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return self.rate * sum(length(m, layer) for layer in b.flows)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        for layer, flow in b.flows.items():
            legs = Counter(leg for route in m.layers.filled[layer] for leg in pairwise((0, *route, 0)))
            for i, j, x in flow.links():
                x.set_value(legs[i, j] + (0 if self.directed else legs[j, i]))

    def graphs(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[tuple[Graph, Sequence[Any]]]:
        for layer, flow in b.flows.items():
            tails, heads, variables = flow.tails, flow.heads, flow.variables.tolist()
            if not self.directed:
                tails, heads, variables = np.append(tails, heads), np.append(heads, tails), variables * 2
            yield Graph(flow.nodes, tails, heads, period=layer.day, most_routes=layer.most_routes), variables

    def _flow(self, b: PyomoBlock, layer: Layer) -> Flow:
        nodes, key = layer.nodes, layer.key
        tails, heads = self._pairs(len(nodes))
        variables = np.empty(len(tails), dtype=object)
        for link, (tail, head) in enumerate(zip(tails.tolist(), heads.tolist(), strict=True)):
            variables[link] = x = b.x[nodes[tail], nodes[head], *key]
            if tail == 0 and not self.directed:
                x.setub(2)
        return Flow(np.array(nodes), tails, heads, variables, [0, *layer.visit.values()], self.directed)

    def _pairs(self, vertices: int) -> tuple[Ints, Ints]:
        joined = ~np.eye(vertices, dtype=bool)
        tails, heads = np.nonzero(joined if self.directed else np.triu(joined))
        return tails, heads


class Edges(Network):
    """One variable for each i < j. A depot edge may be 2, which is a route to one customer and back."""

    provides = ("edges",)
    directed = False

    def accept(self, instance: Any) -> None:
        if not instance.symmetric:
            i, j = np.argwhere(instance.matrix != instance.matrix.T)[0].tolist()
            raise Refusal(
                f"edges have no direction, but the distance from {instance.describe(i)} to {instance.describe(j)} "
                "differs from the distance back; use the block Arcs"
            )


class Arcs(Network):
    """One binary variable for each i ≠ j, for asymmetric distances, time windows and flows."""

    provides = ("arcs",)
    directed = True


def length(m: PyomoModel, layer: Layer) -> Expression:
    """The distance that the layer's routes cover."""
    return sum(m.distance[i, j] * x for i, j, x in m.network.flows[layer].links())
