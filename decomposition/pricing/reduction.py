"""Ruling out variables, arcs and routes by their reduced costs.

A solution that uses a route, or moves a variable from its best end, costs at least the proof's bound plus the reduced
cost of doing so. What takes that to the cutoff is of no interest anywhere below the node.
"""

from contextlib import suppress
from functools import cached_property
from math import inf

import numpy as np
from scipy import sparse

from ...runtime.arrays import Ints
from ..labelling.labeller import Allowance
from ..labelling.tables import Bits
from ..labelling.workspace import TooHard
from .context import COST_NOISE, Context
from .generation import Proof
from .network import NO_PATHS
from .node import Node
from .rows import Rows
from .subset_rows import SubsetRow

# Each is tried again once the gap has shrunk to this share of what it was.
FIXING_AGAIN, ENUMERATION_AGAIN = 0.85, 0.7
AFTER_FAILURE = 0.7
LARGEST_POOL = 60_000
WIDEST_GUESS, NARROWINGS = 0.02, 6
# Each may take a few times the steps of exact pricing.
WORK_PER_PRICING, LEAST_WORK, MOST_WORK = 10, 100_000_000, 1_500_000_000


class Reduction:
    def __init__(self, context: Context) -> None:
        self.context, self.network = context, context.network
        self._random = np.random.default_rng(0)

    def fix(self, node: Node, proof: Proof, pricing_work: float) -> None:
        """Tighten the node, and the master with it."""
        context, gap = self.context, self._gap(proof)
        if gap == inf or not context.uses("arc-fixing"):
            return
        if node.pool is not None:
            node.pool = node.pool[proof.duals.of_routes(node.pool, below=gap) < gap]
            context.master.keep_routes(proof.duals.of_routes(context.master.paths) < gap)
            node.allowed = np.bincount(node.pool[node.pool >= 0], minlength=len(node.allowed)) > 0
            node.allowed[-1] = True
        elif gap < FIXING_AGAIN * node.fixed_at:
            node.fixed_at = gap * AFTER_FAILURE
            with suppress(TooHard), context.search.timed("arc fixing"):
                node.allowed = context.pricer.useful_arcs(node, proof.duals, gap, self._allowance(pricing_work))
                node.fixed_at = gap
        self._fix_own_variables(node, proof, gap)
        if not self.settle(node):
            node.bound = inf
            return
        context.master.restrict(node)

    def settle(self, node: Node) -> bool:
        """Draw the consequences of the node's bounds and arcs. False if no solution is left."""
        feasible = self.context.propagator.tighten(node)
        if feasible and node.pool is not None:
            node.pool = node.pool[node.allowed[node.pool].all(axis=1)]
        return feasible

    def enumerate(self, node: Node, proof: Proof, pricing_work: float) -> bool:
        """Try to give the node a pool, and its master only routes from there."""
        context, gap = self.context, self._gap(proof)
        promising = gap < ENUMERATION_AGAIN * node.listed_at
        if node.pool is not None or not promising or not self.network.exclusive or not context.uses("enumeration"):
            return False
        node.listed_at = gap
        if (pool := self._listed(node, proof, gap, LARGEST_POOL, pricing_work)) is None:
            return False
        context.counts["enumerations"] += 1
        master, start = context.master, np.argsort(proof.duals.of_routes(pool), kind="stable")
        node.pool, node.paths = pool, pool[start[: 2 * master.lp.rows]]
        cuts = (row for row in master.rows.added if row not in node.decisions)
        node.cuts = tuple(cut.with_full_memory() if isinstance(cut, SubsetRow) else cut for cut in cuts)
        master.load(node)
        return True

    def best_routes(self, node: Node, proof: Proof, most: int, pricing_work: float, gap: float = inf) -> Ints:
        """For a heuristic: up to `most` elementary routes of least reduced cost, from a gap narrowed to list them."""
        pool, gap = node.pool, min(gap, self._gap(proof), WIDEST_GUESS * abs(proof.bound))
        for _ in range(NARROWINGS):
            gap /= 2
            pool = self._listed(node, proof, gap, 10 * most, pricing_work) if pool is None else pool
        return NO_PATHS if pool is None else pool[np.argsort(proof.duals.of_routes(pool), kind="stable")[:most]]

    def _listed(self, node: Node, proof: Proof, gap: float, most: int, pricing_work: float) -> Ints | None:
        context = self.context
        allowance = self._allowance(pricing_work)
        with suppress(TooHard), context.search.timed("enumeration"):
            return context.pricer.good_routes(node, proof.duals, gap, self._signature(node), most, allowance)
        return None

    def _allowance(self, pricing_work: float) -> Allowance:
        return Allowance(self.context.budget, float(np.clip(WORK_PER_PRICING * pricing_work, LEAST_WORK, MOST_WORK)))

    def _gap(self, proof: Proof) -> float:
        return self.context.cutoff - proof.bound + COST_NOISE

    def _fix_own_variables(self, node: Node, proof: Proof, gap: float) -> None:
        own = self.network.own
        reduced = proof.duals.reduced[own]
        moves = np.floor(gap / np.maximum(np.abs(reduced), COST_NOISE))
        priced = self.network.program.integer[own] & (np.abs(reduced) > COST_NOISE)
        upper = np.where(priced & (reduced > 0), np.minimum(node.upper, node.lower + moves), node.upper)
        node.lower = np.where(priced & (reduced < 0), np.maximum(node.lower, node.upper - moves), node.lower)
        node.upper = upper

    def _signature(self, node: Node) -> Bits:
        """By arc: two routes with equal sums have the same coefficients in the programme's rows and the decisions."""
        signature = self._rules_signature + self._hashed(Rows(self.network, node.decisions).added_matrix)
        return np.asarray(signature[self.network.column[:-1]])

    @cached_property
    def _rules_signature(self) -> Bits:
        """Lazy rows are not known beforehand, so with them only routes over the same variables are alike."""
        program = self.network.program
        return self._numbers(program.columns) if self.context.separate else self._hashed(program.matrix)

    def _hashed(self, matrix: sparse.csr_array) -> Bits:
        """A random combination of the rows, modulo 2⁶⁴. A coefficient that is no multiple of ½ is like no other."""
        entries, signature = matrix.tocoo(), np.zeros(matrix.shape[1], np.uint64)
        halves = 2 * entries.data
        whole = (halves == np.round(halves)) & (np.abs(halves) < 2**31)
        terms = (
            np.where(whole, halves, 0).astype(np.int64).view(np.uint64) * self._numbers(matrix.shape[0])[entries.row]
        )
        terms[~whole] = self._numbers(int((~whole).sum()))
        np.add.at(signature, entries.col, terms)
        return signature

    def _numbers(self, count: int) -> Bits:
        return self._random.integers(0, 2**64, count, dtype=np.uint64)
