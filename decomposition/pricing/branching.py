"""Strong branching on numbers of routes, the master's integer variables, visits and arc variables.

Candidates are picked by their history and by how fractional they are, ranked by the restricted master alone, and
the best few again after heuristic pricing.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from math import ceil, floor, inf

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.program import FEASIBILITY
from ..labelling.workspace import TooHard
from .bounding import Bounding
from .context import Context
from .master import Relaxation
from .node import Inequality, Node

PROBED, PRICED, PRICING_ROUNDS = 16, 3, 6


@dataclass(frozen=True, eq=False)
class Candidate:
    """A sum of columns that is whole in every solution, and its present value."""

    key: Hashable
    columns: Ints
    coefficients: Floats
    value: float

    @property
    def fractionality(self) -> float:
        return abs(self.value - round(self.value))

    @property
    def rows(self) -> tuple[Inequality, Inequality]:
        down = Inequality(self.columns, -self.coefficients, -floor(self.value))
        return down, Inequality(self.columns, self.coefficients, ceil(self.value))


class Branching:
    def __init__(self, context: Context, bounding: Bounding) -> None:
        self.context, self.network, self.bounding = context, context.network, bounding
        self._history: dict[Hashable, float] = {}
        network = self.network
        at_depot = (network.tail_item[:-1] < 0) | (network.head_item[:-1] < 0)
        self._depot_columns = [np.unique(network.column[span][at_depot[span]]) for span in network.spans]

    def children(self, node: Node, relaxation: Relaxation) -> list[Node]:
        """None if nothing is fractional."""
        candidates = self._candidates(relaxation.point)
        if not candidates:
            return []
        if len(candidates) > 1 and self.context.uses("strong-branching"):
            candidates = self._strongest(node, relaxation, candidates)
        self.bounding.save(node)
        return [self._child(node, candidates[0], row) for row in candidates[0].rows]

    def _candidates(self, point: Floats) -> list[Candidate]:
        network = self.network
        fractional = network.program.integer & (np.abs(point - np.round(point)) > FEASIBILITY)

        def variables(columns: Ints) -> list[Candidate]:
            return [Candidate(at, np.array([at]), np.ones(1), float(point[at])) for at in columns.tolist()]

        first = np.asarray(network.branch_first, int)
        if fractional[first].any():
            return self._picked(variables(first[fractional[first]]), PROBED)
        decisions = variables(np.flatnonzero(fractional & ~network.is_arc)) or self._visits(point)
        picked = self._picked(self._route_counts(point), PROBED // 4)
        picked += self._picked(decisions, (PROBED - len(picked)) * 2 // 3)
        return picked + self._picked(variables(np.flatnonzero(fractional & network.is_arc)), PROBED - len(picked))

    def _route_counts(self, point: Floats) -> list[Candidate]:
        """Every route has two arcs at vertex 0."""
        groups = dict(enumerate(self._depot_columns))
        if len(groups) > 1:
            groups = {-1: np.concatenate(self._depot_columns), **groups}
        counts = [_half_sum(("routes", graph), columns, point) for graph, columns in groups.items()]
        return [count for count in counts if count.fractionality > 1e-4]

    def _visits(self, point: Floats) -> list[Candidate]:
        """A visit to a vertex of one graph has two arcs."""
        visits = []
        for number, (graph, span) in enumerate(zip(self.network.graphs, self.network.spans, strict=True)):
            columns = self.network.column[span]
            flow = point[columns] / np.bincount(columns)[columns]
            ends = np.bincount(np.append(graph.tails, graph.heads), np.append(flow, flow)) / 2
            for vertex in np.flatnonzero(np.abs(ends - np.round(ends))[1:] > 1e-4) + 1:
                incident = np.unique(columns[(graph.tails == vertex) | (graph.heads == vertex)])
                visits.append(_half_sum(("visit", number, int(vertex)), incident, point))
        return visits

    def _picked(self, candidates: list[Candidate], count: int) -> list[Candidate]:
        """Up to half of them by their history, the others for being fractional."""
        candidates = sorted(candidates, key=lambda each: -round(each.fractionality, 6))
        known = [each for each in candidates if each.key in self._history and each.fractionality > 0.1]
        proven = sorted(known, key=lambda each: -self._history[each.key])[: count // 2]
        fresh = [each for each in candidates if each not in proven]
        fresh.sort(key=lambda each: each.key in self._history or each.fractionality < 0.25)
        return (proven + fresh)[:count]

    def _strongest(self, node: Node, relaxation: Relaxation, candidates: list[Candidate]) -> list[Candidate]:
        context = self.context
        with context.search.timed("strong branching"):
            probed = {
                each: self._score(relaxation, [context.master.probe(row, context.budget) for row in each.rows])
                for each in candidates
            }
            for each, score in probed.items():
                self._history[each.key] = (self._history.get(each.key, score) + score) / 2
            best = sorted(candidates, key=lambda each: -probed[each])[:PRICED]
            priced = {each: self._score(relaxation, [self._estimate(node, row) for row in each.rows]) for each in best}
        return sorted(best, key=lambda each: -priced[each])

    def _estimate(self, node: Node, row: Inequality) -> float:
        master = self.context.master
        rows = master.rows.added
        master.set_rows([*rows, row])
        try:
            relaxation = self.bounding.generation.estimate(replace(node), PRICING_ROUNDS)
        except TooHard:
            return node.bound
        finally:
            master.set_rows(rows)
        return inf if relaxation is None else relaxation.value

    def _score(self, relaxation: Relaxation, values: list[float]) -> float:
        """The geometric mean of the two gains, each of which counts up to a little beyond the cutoff."""
        most = min(1.5 * (self.context.cutoff - relaxation.value), 1e9)
        down, up = (max(1e-4, min(value - relaxation.value, most)) for value in values)
        return float((down * up) ** 0.5)

    def _child(self, node: Node, candidate: Candidate, row: Inequality) -> Node:
        child, network = replace(node, depth=node.depth + 1), self.network
        rising = row.coefficients[0] > 0
        if not network.is_arc[candidate.columns[0]]:
            place = np.searchsorted(network.own, candidate.columns[0])
            child.lower, child.upper = node.lower.copy(), node.upper.copy()
            (child.lower if rising else child.upper)[place] = row.side if rising else -row.side
        elif row.side == 0 and not rising:
            child.allowed = node.allowed & np.append(~np.isin(network.column[:-1], row.columns), True)
        else:
            child.decisions = (*node.decisions, row)
        return child


def _half_sum(key: Hashable, columns: Ints, point: Floats) -> Candidate:
    return Candidate(key, columns, np.full(len(columns), 0.5), float(point[columns].sum() / 2))
