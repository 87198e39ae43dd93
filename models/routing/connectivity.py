"""Every visit is on a route from the depot."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from ..block import Block, PyomoBlock, PyomoModel
from ..routes import RouteStructure
from ..separator import Cut, Point, Separator
from .cut_sets import connectivity_cuts
from .flows import Flow, day_flows


class Connectivity(RouteStructure, Block):
    """In each layer, a set S of customers that holds a visit is entered and left. Separated by minimum cuts.

    x(δ(S)) ≥ 2 · visit[i]      for i in S      (3.7)
    """

    role = "connectivity"
    needs = ("degree",)

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        return [Separator(self.role, partial(_separate, list(m.network.flows.values())))]


class DayConnectivity(RouteStructure, Block):
    """The same for all vehicles of a day together.

    Σ_k x[·, t, k](δ(S)) ≥ 2 · y[i, t]      for i in S      (3.12)
    """

    role = "day-connectivity"
    needs = ("degree",)

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        return [Separator(self.role, partial(_separate, day_flows(m)))]


def _separate(flows: list[Flow], point: Point) -> Iterator[Cut]:
    for flow in flows:
        for cut in connectivity_cuts(flow.support(point), flow.visited(point), point.integral):
            yield flow.entered(*cut)
