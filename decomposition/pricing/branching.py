"""Strong branching.

Candidates are picked by their history and by how fractional they are, ranked by the restricted master alone, and
the best few again after heuristic pricing.
"""

from collections.abc import Hashable
from dataclasses import replace
from math import inf

import numpy as np

from ...runtime.arrays import Floats
from ...runtime.program import FEASIBILITY
from ..labelling.workspace import TooHard
from .bounding import Bounding
from .candidates import Candidate, Sums, variables
from .context import Context
from .master import Relaxation
from .node import Inequality, Node

PROBED, PRICED, PRICING_ROUNDS = 16, 3, 6


class Branching:
    def __init__(self, context: Context, bounding: Bounding) -> None:
        self.context, self.network, self.bounding = context, context.network, bounding
        self._history: dict[Hashable, float] = {}
        self._sums = Sums(self.network)

    def children(self, node: Node, relaxation: Relaxation) -> list[Node]:
        """Two nodes, or none if nothing is fractional."""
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
        first = np.asarray(network.branch_first, int)
        if fractional[first].any():
            return self._picked(variables(first[fractional[first]], point), PROBED)
        decisions = variables(np.flatnonzero(fractional & ~network.is_arc), point)
        # A number of routes that a variable has for its value is taken to be that variable.
        by_value = {round(each.value, 9): each for each in decisions if each.value > 1}
        counts = [by_value.get(round(each.value, 9), each) for each in self._sums.route_counts(point)]
        picked = self._picked(list(dict.fromkeys(counts)), PROBED // 4)
        decisions = [each for each in decisions if each not in picked] or self._sums.visits(point)
        picked += self._picked(decisions, (PROBED - len(picked)) * 2 // 3)
        picked += self._picked(self._sums.between_clusters(point), (PROBED - len(picked)) // 2)
        arcs = variables(np.flatnonzero(fractional & network.is_arc), point)
        return picked + self._picked(arcs, PROBED - len(picked))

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
