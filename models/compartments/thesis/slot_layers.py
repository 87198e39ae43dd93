"""A network for each slot, as split delivery needs."""

from collections.abc import Iterable, Sequence
from typing import Any

import pyomo.environ as pyo

from ....runtime.errors import Refusal
from ...block import Block, PyomoBlock, PyomoModel
from ...routes import Graph
from ...routing.flows import routes_in
from ...routing.layers import Layer
from ...routing.network import Arcs, length


class SlotLayers(Block):
    """One layer for each slot, so the block Degree states (6′), (7′) and (25)."""

    role = "layers"
    needs = ("slots",)
    provides = ("slot layers",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.slot_of = {
            Layer(1, number, {i: m.slots.visit[i, *slot] for i in m.to_serve}, most_routes=1): slot
            for number, slot in enumerate(m.slots.all, 1)
        }
        b.all = list(b.slot_of)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        made = {slot: [[i for i, _ in stops]] for slot, stops in m.slots.filled.items()}
        b.filled = {layer: made.get(slot, []) for layer, slot in b.slot_of.items()}


class SlotArcs(Arcs):
    """The arcs u[i, j, 1, k] of each layer k, where several layers may visit one customer."""

    def graphs(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[tuple[Graph, Sequence[Any]]]:
        raise Refusal(f"block {self.label} lets several trips visit a customer; use --method amount-pricing or mip")


class LayerTrips(Block):
    """routes[k] = used[s] for the layer k of slot s, (8) and (9). `distance[s]` is that of its arcs, (15′) to (17′)."""

    role = "trips"
    needs = ("slot layers", "degree")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.departures = pyo.ConstraintList()
        for layer, slot in m.layers.slot_of.items():
            b.departures.add(m.fleet.routes[layer.key] == m.slots.used[slot])
        b.distance = {slot: length(m, layer) for layer, slot in m.layers.slot_of.items()}
        b.customers_of = lambda: {m.layers.slot_of[layer]: trip for layer, trip in routes_in(m)}
