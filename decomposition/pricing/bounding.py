"""The work at one node: price, reduce and cut, for as long as that pays."""

from math import inf

from ..labelling.tables import LARGEST_NEIGHBOURHOOD
from ..labelling.workspace import TooHard
from .context import Context
from .cutting import Cutting
from .generation import Generation
from .integer import is_integral, solve_over, whole_routes
from .master import Relaxation
from .node import Node
from .reduction import Reduction

# Cutting stops after this many rounds that each close less than this share of the gap.
SLOW_ROUNDS, SLOW_SHARE = 2, 0.03
# Without an incumbent, the gap is taken to be this share of the bound.
ASSUMED_GAP = 0.02
QUICK_CUT_ROUNDS = 30
USUAL_NEIGHBOURHOOD = 16
# Beyond this many steps of exact pricing, nothing is added that makes it harder.
HARD_WORK = 100_000_000
POOL_FOR_MIP = 1500
MIP_SECONDS = 5


class Bounding:
    def __init__(self, context: Context) -> None:
        self.context, self.master = context, context.master
        self.generation, self.cutting, self.reduction = Generation(context), Cutting(context), Reduction(context)
        self.last: Relaxation | None = None
        self._pool_for_mip = POOL_FOR_MIP

    def run(self, node: Node, *, cuts: bool = True, finish: bool = True) -> Relaxation | None:
        """Raise the node's bound. Return the point to branch on, or None if the node needs or allows no branching.

        Without `finish`, routes are not enumerated, so the bound is that of the relaxation.
        """
        if not self.reduction.settle(node):
            node.bound = inf
            return None
        self.master.load(node)
        try:
            if self.last is None:
                self.generation.warm_up(node)
            return self._rounds(node, cuts, finish)
        finally:
            self.save(node)

    def save(self, node: Node) -> None:
        """Let the node, and its children, start from the master as it is."""
        node.paths = self.master.paths
        node.cuts = tuple(row for row in self.master.rows.added if row not in node.decisions)

    def _rounds(self, node: Node, cuts: bool, finish: bool) -> Relaxation | None:
        context, slow, before = self.context, 0, -inf
        while (relaxation := self._converge(node, cuts)) is not None:
            if is_integral(relaxation):
                if self._repair(relaxation):
                    continue
                if (paths := whole_routes(relaxation)) is not None:
                    if context.offer(paths, relaxation.point) and _meet(node, relaxation):
                        node.bound = max(node.bound, context.cutoff)
                    return None
            if not cuts:
                return relaxation
            if self._reduce(node, finish):
                slow, before = 0, -inf
                continue
            if context.prunes(node.bound) or (finish and self._finish(node)):
                return None
            gap = context.cutoff - before if context.cutoff < inf else ASSUMED_GAP * abs(node.bound)
            slow += before > -inf and node.bound - before <= SLOW_SHARE * gap
            before = node.bound
            self.cutting.drop_idle_cuts(node, relaxation)
            if slow >= SLOW_ROUNDS or not self._tighten(node, relaxation):
                return relaxation
        return None

    def _converge(self, node: Node, cuts: bool) -> Relaxation | None:
        """Cuts that leave pricing as it is are separated first, after heuristic pricing alone."""
        while True:
            try:
                for _ in range(QUICK_CUT_ROUNDS if cuts else 0):
                    relaxation = self.generation.estimate(node)
                    if relaxation is None:
                        return None
                    if not (self.cutting.add_rules(relaxation, False) | self.cutting.add_cuts(relaxation)):
                        break
                relaxation = self.generation.converge(node)
                self.last = relaxation or self.last
                return relaxation
            except TooHard:
                self.generation.exact_work = inf
                if not self.cutting.drop_subset_rows():
                    raise

    def _repair(self, relaxation: Relaxation) -> bool:
        """Cut off an integral point that is no solution."""
        if self.cutting.add_rules(relaxation, True):
            return True
        return self.cutting.forbid_cycles(relaxation, LARGEST_NEIGHBOURHOOD)

    def _reduce(self, node: Node, finish: bool) -> bool:
        """Say whether the node has just been given a pool."""
        proof, work = self.generation.proof, self.generation.exact_work
        assert proof is not None
        self.reduction.fix(node, proof, work)
        return finish and not self.context.prunes(node.bound) and self.reduction.enumerate(node, proof, work)

    def _finish(self, node: Node) -> bool:
        """Hand a small pool to the MIP solver, and say whether that leaves nothing to branch for."""
        if node.pool is None or len(node.pool) > self._pool_for_mip:
            return False
        if not self.master.lp.admits(len(node.lower) + len(node.pool), self.master.lp.rows):
            return False
        if node.depth == 0:
            self.context.search.statistics.setdefault("root_bound", node.bound / self.context.network.scale)
        bound, finished = solve_over(self.context, node.pool, self.context.budget.within(MIP_SECONDS))
        node.bound = max(node.bound, bound)
        if not finished:
            self._pool_for_mip = len(node.pool) // 2
        return finished or self.context.prunes(node.bound)

    def _tighten(self, node: Node, relaxation: Relaxation) -> bool:
        changed = self.cutting.add_rules(relaxation, False) | self.cutting.add_cuts(relaxation)
        if node.pool is None and self.generation.exact_work > HARD_WORK:
            return changed
        changed |= self.cutting.forbid_cycles(relaxation, USUAL_NEIGHBOURHOOD)
        return self.cutting.add_subset_rows(node, relaxation) | changed


def _meet(node: Node, relaxation: Relaxation) -> bool:
    """Whether the proven bound is the master's value, but for the solver's tolerance."""
    return relaxation.value - node.bound <= 1e-5 + 1e-8 * abs(relaxation.value)
