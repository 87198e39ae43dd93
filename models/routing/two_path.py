"""Cuts for sets of customers that no vehicle has the time to serve in a row."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np

from ...problems.routing.instance import SLACK
from ...problems.routing.reach import earliest_from_depot
from ...runtime.arrays import Ints
from ..block import Block, Effect, PyomoBlock, PyomoModel
from ..routes import RouteStructure
from ..separator import Cut, Point, Separator
from .flows import Flow, day_flows

LARGEST_SET = 11

InTime = Callable[[frozenset[int]], bool]


class TwoPathCuts(RouteStructure, Block):
    """If no order of the customers S is in time, their links cannot form one path (Kohl et al. 1999).

    x(E(S)) ≤ |S| - 2

    The test lets a vehicle reach S and go home by the quickest ways, so it needs no triangle inequality. The cut
    also holds if a customer of S is not visited, since the others then have at most |S| - 2 links.
    """

    role = "two-path"
    needs = ("timing", "degree")
    effect = Effect.CUT

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        flows, in_time = day_flows(m), time_test(instance)
        return [Separator(self.role, lambda point: (c for f in flows for c in _cuts(f, point, in_time)), lazy=False)]


def time_test(instance: Any) -> InTime:
    """A cached test of whether some route may serve a set of customers in a row."""
    nodes, matrix = instance.nodes, instance.matrix
    earliest = earliest_from_depot(matrix, nodes.service, nodes.ready)
    way_home = nodes.service + earliest_from_depot(matrix.T, nodes.service)
    latest = np.minimum(nodes.due, nodes.due[0] - way_home) + 2 * SLACK

    @cache
    def in_time(customers: frozenset[int]) -> bool:
        from .path_kernel import some_order_is_in_time

        members = np.array(list(customers))
        steps = nodes.service[members, None] + matrix[np.ix_(members, members)]
        return some_order_is_in_time(steps, earliest[members], latest[members])

    return in_time


def _cuts(flow: Flow, point: Point, in_time: InTime) -> Iterator[Cut]:
    """From each customer, grow a set while it is nearly a path, and stop at the first that is not in time."""
    support = flow.support(point)
    support[0] = support[:, 0] = 0
    cut_off = set()
    for seed in range(1, len(support)):
        members, attached, links = [seed], support[seed].copy(), 0.0
        while len(members) < min(LARGEST_SET, len(support) - 1):
            attached[members] = -1
            members.append(int(attached.argmax()))
            links += attached[members[-1]]
            attached += support[members[-1]]
            if links < len(members) - 2 + 0.05:
                break
            if not in_time(frozenset(flow.nodes[members].tolist())):
                cut_off.add(tuple(sorted(members)))
                break
    return (_two_paths(flow, np.array(members)) for members in sorted(cut_off))


def _two_paths(flow: Flow, members: Ints) -> Cut:
    within = flow.variables[np.isin(flow.tails, members) & np.isin(flow.heads, members)].tolist()
    return Cut(within, [1.0] * len(within), upper=len(members) - 2)
