"""Time: the customers' windows, and the fixed times at which trips start."""

from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from ...problems.zones.instance import MultiZone
from ...problems.zones.network import END_OF_DAY
from ..block import Block, Expression, PyomoBlock, PyomoModel
from ..routes import Graph, RouteStructure
from ..routing.time_windows import TimeWindows


class ZoneWindows(TimeWindows):
    """The shared time windows, (10) and (11) or (32) and (33). Only pricing differs: it counts from the departure."""

    def restrict(self, graph: Any, instance: MultiZone) -> Any:
        return graph.with_windows(instance.network)


class SynchronisedArrival(RouteStructure, Block):
    """A trip leaves when loading ends, and its vehicle is at the next supply point by the time that it opens.

    start[i, t] ≥ departs[t] + distance[0, i]                                        (9), (31)
    start[i, t] ≤ U - Σ max(0, U + service[i] + length - opens[s]) · move[i, s, ·]     (12) to (15), (34)

    U is the upper bound of start[i, t]. The first row needs no arc, by the triangle inequality. The second holds
    all moves from i at once, since at most one is made.
    """

    role = "arrival"
    needs = ("zone arcs", "timing")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        start = m.timing.start
        hurry: dict[int, list[Expression]] = defaultdict(list)
        for layer, (i, s, _, length), variable in m.network.exits:
            if s != END_OF_DAY and (gain := start[i, layer.day].ub + m.service[i] + length - m.opens[s]) > 0:
                hurry[i].append(gain * variable)
        b.after_loading = pyo.Constraint(m.stops, rule=lambda _, i, t: start[i, t] >= m.departs[t] + m.distance[0, i])
        b.by_opening = pyo.Constraint(
            [(i, t) for i, t in m.stops if i in hurry],
            rule=lambda _, i, t: start[i, t] <= start[i, t].ub - sum(hurry[i]),
        )

    def restrict(self, graph: Any, instance: MultiZone) -> Graph:
        return graph.with_deadlines(instance.network)  # type: ignore[no-any-return]
