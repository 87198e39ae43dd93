"""No trip is longer than a shift."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from ...block import Block, Expression, PyomoBlock, PyomoModel
from ...routes import Graph, Resource, RouteStructure
from ...separator import Point, Separator


class TripLength(RouteStructure, Block):
    """missing(r) ≥ 1 for each trip r that takes longer than the shift, added on demand."""

    role = "trip-length"
    needs = ("degree",)
    uses = ("shift",)

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        def separate(point: Point) -> Iterator[Expression]:
            for trip in trips_at(m, point):
                if instance.route_length(trip) > instance.longest_day:
                    yield missing(m, trip) >= 1

        return [Separator(self.role, separate)]

    def restrict(self, graph: Graph, instance: Any) -> Graph:
        lengths = instance.matrix[graph.nodes[graph.tails], graph.nodes[graph.heads]]
        return graph.with_resource(Resource("length", use=lengths, latest=instance.longest_day))


def trips_at(m: PyomoModel, point: Point) -> list[tuple[int, ...]]:
    """The trips of an integral point; none for a fractional one."""
    flows = m.network.flows.values() if point.integral else ()
    return [trip for flow in flows for trip in flow.routes(point.of(flow.variables))[0]]


def missing(m: PyomoModel, trip: tuple[int, ...]) -> Expression:
    """0 if a solution makes the trip, and at least 1 if it does not.

    On edges, the degree rows keep the two depot edges plus twice the inner ones to 2 · stops. The inner edges count
    a third time, so that trips to the first and last customer alone, whose edges are 2, do not pass for this one.
    """
    use, legs = m.network.use, list(pairwise((0, *trip, 0)))
    if any(flow.directed for flow in m.network.flows.values()):
        return len(legs) - sum(use[i, j, 1] for i, j in legs)
    inner = sum(use[min(leg), max(leg), 1] for leg in pairwise(trip))
    return 3 * len(trip) - 1 - 3 * inner - sum(use[0, end, 1] for end in {trip[0], trip[-1]})
