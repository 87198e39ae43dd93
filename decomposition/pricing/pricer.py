"""Routes of low reduced cost from all graphs of a node: by labelling, or by inspection once they are enumerated."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from math import inf
from typing import NamedTuple, TypeVar

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.budget import Budget
from ...runtime.errors import OutOfTime
from ..labelling.labeller import EXACT, Allowance, Effort, Labeller, Prices
from ..labelling.tables import Bits
from ..labelling.workspace import TooHard, Workspace
from .network import Network, stacked_paths
from .node import Node
from .rows import Duals

Answer = TypeVar("Answer")

SHARE_OF_MEMORY = 0.4
ROUTES_PER_GRAPH = 60
ROUTES_FROM_POOL = 150
NEGATIVE = -1e-7
PATHS_PER_ROUTE = 6


class Priced(NamedTuple):
    """`least` is by graph: the least reduced cost of a route, or 0. If not `exact`, only the least found."""

    paths: Ints
    least: Floats
    exact: bool


class Pricer:
    """`work` counts the labelling steps of the last call, and `total_work` those of all."""

    def __init__(self, network: Network, budget: Budget, labeller: type[Labeller]) -> None:
        self.network, self.threads = network, min(budget.threads, len(network.graphs))
        workspace = Workspace(SHARE_OF_MEMORY * budget.megabytes / max(1, self.threads))
        cost = network.by_arc(network.program.cost)
        self.labellers = {
            number: labeller(graph, network.column[span], cost[span], workspace)
            for number, (graph, span) in enumerate(zip(network.graphs, network.spans, strict=True))
            if len(graph.tails)
        }
        self._workers = ThreadPoolExecutor(self.threads) if self.threads > 1 else None
        self.work = self.total_work = 0

    @property
    def usable(self) -> Bools:
        """By arc, whether the resources let any route take it."""
        return _with_padding([labeller.usable for labeller in self.labellers.values()])

    def cheapest(self, node: Node, duals: Duals, effort: Effort, allowance: Allowance) -> Priced:
        """Exact if the effort is, or if the node has a pool."""
        least = np.zeros(len(self.network.graphs))
        if node.pool is not None:
            reduced = duals.of_routes(node.pool, below=0)
            negative = np.flatnonzero(reduced < 0)
            np.minimum.at(least, self.network.graph_of[node.pool[negative, 0]], reduced[negative])
            best = negative[np.argsort(reduced[negative], kind="stable")[:ROUTES_FROM_POOL]]
            return Priced(node.pool[best[reduced[best] < NEGATIVE]], least, True)
        found = self._ask(
            node,
            duals,
            allowance,
            lambda _, graph, prices: graph.cheapest(prices, ROUTES_PER_GRAPH, effort, allowance),
        )
        least[list(found)] = [cost for _, cost in found.values()]
        paths = stacked_paths(
            [self._renumbered(number, paths) for number, (paths, cost) in found.items() if cost < NEGATIVE]
        )
        return Priced(paths, least, effort == EXACT)

    def useful_arcs(self, node: Node, duals: Duals, gap: float, allowance: Allowance) -> Bools:
        found = self._ask(node, duals, allowance, lambda _, graph, prices: graph.useful_arcs(prices, gap, allowance))
        return _with_padding(list(found.values())) & node.allowed

    def good_routes(
        self, node: Node, duals: Duals, gap: float, signature: Bits, most: int, allowance: Allowance
    ) -> Ints:
        """All routes below the gap that are needed; TooHard if they are more than `most`."""
        left = most

        def listed(number: int, graph: Labeller, prices: Prices) -> Ints:
            nonlocal left
            own = signature[self.network.spans[number]]
            paths = graph.good_routes(prices, gap, own, PATHS_PER_ROUTE * max(left, 1), allowance)
            left -= len(paths)
            if left < 0:
                raise TooHard
            return self._renumbered(number, paths)

        return stacked_paths(list(self._ask(node, duals, allowance, listed).values()))

    def _renumbered(self, number: int, paths: Ints) -> Ints:
        return np.where(paths >= 0, paths + self.network.spans[number].start, -1)

    def _ask(
        self, node: Node, duals: Duals, allowance: Allowance, question: Callable[[int, Labeller, Prices], Answer]
    ) -> dict[int, Answer]:
        cost, penalty, tables = np.where(node.allowed, duals.by_arc, inf), duals.penalty, duals.rows.cut_tables

        def answer(number: int) -> Answer:
            if allowance.budget.expired:
                raise OutOfTime
            prices = Prices(
                cost[self.network.spans[number]], *tables.for_labelling(self.network.items[number], penalty)
            )
            return question(number, self.labellers[number], prices)

        for labeller in self.labellers.values():
            labeller.work = 0
        try:
            if self._workers is None:
                return {number: answer(number) for number in self.labellers}
            futures = {number: self._workers.submit(answer, number) for number in self.labellers}
            wait(futures.values())
            return {number: future.result() for number, future in futures.items()}
        finally:
            self.work = sum(labeller.work for labeller in self.labellers.values())
            self.total_work += self.work


def _with_padding(by_graph: list[Bools]) -> Bools:
    return np.concatenate([*by_graph, np.ones(1, bool)])
