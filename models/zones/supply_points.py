"""Trips from each zone's supply point."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ...problems.base import require
from ...problems.zones.check import workdays
from ...problems.zones.instance import FleetPlan, MultiZone
from ...problems.zones.network import END_OF_DAY, TOLERANCE
from ..block import Expression, PyomoBlock, PyomoModel
from ..routes import Graph
from ..routing.flows import Flow
from ..routing.layers import Layer
from ..routing.network import Arcs
from .graph import ZoneGraph
from .moves import DIRECT


class SupplyPoints(Arcs):
    """A trip of zone t leaves its supply point, node 0, visits customers of t, and ends with one of the `moves`.

    x[0, j, t] and x[i, j, t]       the report's A^SD, and A^DD: where ready[i] + service[i] + distance ≤ due[j]
    move[i, s, w, t]                from last customer i to zone s by station w; s = 0 ends the day, w = 0 is direct
    cost = Σ distance · x + Σ length · move       (1), (24)

    With a vehicle index each variable has a last index k. To the routing blocks the moves are parallel arcs back to
    node 0, so `use[i, 0, t]` is their sum. `exits` lists each as (layer, Move, variable).
    """

    needs = ("layers", "moves")  # type: ignore[assignment]
    provides = ("arcs", "zone arcs")  # type: ignore[assignment]

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.move = pyo.Var(pyo.Any, dense=False, within=pyo.Binary)
        b.exits = []
        super().declare(b, m)

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        return super().cost(b, m) + self.rate * sum(move.length * variable for _, move, variable in b.exits)

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: MultiZone, solution: FleetPlan) -> None:
        super().fill(b, m, instance, solution)
        made = {
            (trip.route.customers[-1], trip.next, (trip.move and trip.route.station) or DIRECT)
            for day in workdays(instance, solution).values()
            for trip in day
        }
        for _, move, variable in b.exits:
            if move[:3] not in made:
                variable.set_value(0)
        require(sum(variable.value for variable in b.move.values()) == len(made), "a move is not in the model")

    def graphs(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[tuple[Graph, Sequence[Any]]]:
        for layer, flow in b.flows.items():
            moves = [move for i in layer.visit for move in m.moves.after[i]]
            lengths = [m.distance[i, j] for i, j, _ in flow.links() if j]
            graph = ZoneGraph(
                flow.nodes,
                flow.tails,
                flow.heads,
                period=layer.day,
                most_routes=min(layer.most_routes, len(layer.visit)),
                next_zones=np.array([END_OF_DAY] * len(lengths) + [move.zone for move in moves]),
                lengths=np.array(lengths + [move.length for move in moves]),
            )
            yield graph, flow.variables.tolist()

    def _flow(self, b: PyomoBlock, layer: Layer) -> Flow:
        m, vertex = b.parent_block(), {node: position for position, node in enumerate(layer.nodes)}
        arcs = [(i, j, b.x[i, j, *layer.key]) for i in vertex for j in layer.visit if _may_follow(m, i, j)]
        for move in (move for i in layer.visit for move in m.moves.after[i]):
            variable = b.move[*move[:3], *layer.key]
            arcs.append((move.customer, 0, variable))
            b.exits.append((layer, move, variable))
        variables = np.fromiter((variable for _, _, variable in arcs), dtype=object)
        tails, heads = np.array([(vertex[i], vertex[j]) for i, j, _ in arcs]).T
        return Flow(np.array(layer.nodes), tails, heads, variables, [0, *layer.visit.values()], directed=True)


def _may_follow(m: PyomoModel, i: int, j: int) -> bool:
    return i == 0 or (i != j and m.ready[i] + m.service[i] + m.distance[i, j] <= m.due[j] + TOLERANCE)
