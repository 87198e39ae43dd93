"""Capacity cuts over the whole period."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...problems.routing.instance import SLACK
from ..block import Block, Effect, PyomoBlock, PyomoModel
from ..routes import RouteStructure
from ..separator import Cut, Point, Separator
from .cut_sets import capacity_cuts
from .flows import Flow


class PeriodCapacityCuts(RouteStructure, Block):
    """Whichever days are chosen, the routes that enter a set S of customers bring all that it orders in the period.

    Σ_t x[·, t](δ(S)) ≥ 2 · ⌈Σ_{i in S} frequency[i] · demand[i] / capacity⌉

    A day's own cuts are weak while its visits are fractional; these do not depend on them. Customers whose
    patterns differ in length are left out of S.
    """

    role = "period-capacity"
    needs = ("loading", "degree")
    effect = Effect.CUT

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        if len(m.days) < 2 or not m.network.flows:
            return []
        lengths = [{0}, *({len(pattern) for pattern in m.patterns[i]} for i in m.customers)]
        frequency = np.array([min(each) if len(each) == 1 else 0 for each in lengths])
        ordered, regular = frequency * np.array([m.demand[i] for i in m.nodes]), frequency > 0
        flow = _all_days(m, frequency.tolist())

        def separate(point: Point) -> Iterator[Cut]:
            for cut in capacity_cuts(flow.support(point), regular.astype(float), ordered, m.capacity, point.integral):
                inside = cut.inside & regular
                routes = math.ceil(ordered @ inside / (m.capacity + SLACK) - 1e-9)
                yield flow.entered(inside, routes, np.zeros(len(inside)))

        return [Separator(self.role, separate, lazy=False)]


def _all_days(m: PyomoModel, visits: list[int]) -> Flow:
    parts: list[Flow] = list(m.network.flows.values())
    return Flow(
        nodes=np.arange(len(visits)),
        tails=np.concatenate([part.nodes[part.tails] for part in parts]),
        heads=np.concatenate([part.nodes[part.heads] for part in parts]),
        variables=np.concatenate([part.variables for part in parts]),
        visits=visits,
        directed=parts[0].directed,
    )
