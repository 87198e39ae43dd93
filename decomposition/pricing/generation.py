"""Column generation at one node."""

from dataclasses import dataclass
from math import inf

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.errors import SolverError
from ..labelling.labeller import EXACT, Allowance, Effort
from .context import Context
from .master import Relaxation
from .network import stacked_paths
from .node import Node
from .pricer import NEGATIVE
from .rows import Duals

HEURISTIC_EFFORTS = (Effort(10, False), Effort(8, True), Effort(0, False))
# A heuristic that finds fewer routes than this for each graph is followed at once by the next.
FEW_ROUTES = 5
# Exact pricing of fewer steps than this costs less than the solve of the master that a heuristic's miss would add.
CHEAP_WORK = 1_000_000
# Exact pricing of more steps than this is given up, if there are subset-row cuts to drop.
HOPELESS_WORK = 3_000_000_000
SMOOTHING = 0.5
WARM_UP_PENALTIES, WARM_UP_ROUNDS = (0.02, 0.04, 0.08, 0.16, 0.3), 10
PENALTIES = (1, 30, 1e3, 1e5, 1e7, 1e9)
# Phase one proves infeasibility by a Lagrangian bound above this on the use of artificial columns.
INFEASIBLE = 1e-7


@dataclass(frozen=True)
class Proof:
    """Duals, and the bound that exact pricing has shown for them."""

    duals: Duals
    bound: float


class Generation:
    """`proof` is the last one found, and `exact_work` the steps that it took."""

    def __init__(self, context: Context) -> None:
        self.context, self.master = context, context.master
        self.proof: Proof | None = None
        self.exact_work = inf
        self._centre: Proof | None = None
        self._exact_due = context.budget

    def start(self) -> None:
        """Exact pricing is due whenever a third of the time left has passed, so that a time limit finds a bound."""
        self._exact_due = self.context.budget.within(share=1 / 3)

    def estimate(self, node: Node, rounds: int | None = None) -> Relaxation | None:
        """The master after heuristic pricing, whose value is no bound. None if the node is pruned."""
        return self._generate(node, False, rounds)

    def warm_up(self, node: Node) -> None:
        """First routes, priced at duals in a small box that widens. A degenerate master's own are far too large."""
        plentiful = len(self.master.paths) >= 2 * self.master.lp.rows
        for penalty in WARM_UP_PENALTIES if self.context.uses("stabilisation") and not plentiful else ():
            self.master.set_objective(1, penalty)
            relaxation = self._generate(node, False, WARM_UP_ROUNDS)
            if relaxation is None or not relaxation.artificial:
                break
        self.master.set_objective(1, 1)

    def converge(self, node: Node) -> Relaxation | None:
        """The optimum of the full master, free of artificial columns. None if the node is pruned."""
        feasible = False
        for penalty in PENALTIES:
            self.master.set_objective(1, penalty)
            relaxation = self._generate(node, True)
            if relaxation is None or not relaxation.artificial:
                return relaxation
            if not feasible and (penalty > 1 or self.context.cutoff == inf):
                if self._infeasible(node):
                    return None
                feasible = True
        raise SolverError("branch-and-price cannot tell whether the model is feasible; rescale its rows")

    def _infeasible(self, node: Node) -> bool:
        """Phase one: with no costs but those of the artificial columns, a positive bound is a Farkas proof."""
        self.master.set_objective(0, 1)
        try:
            return self._generate(node, True) is None
        finally:
            self.master.set_objective(1, 1)

    def _generate(self, node: Node, exact: bool, rounds: int | None = None) -> Relaxation | None:
        self._centre = None
        while True:
            with self.context.search.timed("master"):
                relaxation = self.master.solve(self.context.budget)
            if relaxation is None:
                node.bound = inf
                return None
            if rounds == 0 or (relaxation.duals.weight == 0 and not relaxation.artificial):
                return relaxation
            rounds = rounds and rounds - 1
            self.context.counts["pricing_rounds"] += 1
            improved = self._improve(node, relaxation, exact)
            if self.context.prunes(node.bound):
                return None
            if not improved:
                return relaxation

    def _improve(self, node: Node, relaxation: Relaxation, exact: bool) -> bool:
        """Add routes of negative reduced cost, and say whether there were any.

        The first effort goes to duals smoothed towards the most promising so far (Wentges 1997).
        """
        efforts, duals = self._efforts(node, exact), relaxation.duals
        trials = [(duals, effort) for effort in efforts]
        if self._centre and node.pool is None and self.context.uses("stabilisation"):
            trials[:0] = [(duals.towards(self._centre.duals, SMOOTHING), efforts[0])]
        found: list[Ints] = []
        for prices, effort in trials:
            count = sum(map(len, found))
            if count >= (1 if effort == EXACT else FEW_ROUTES * max(1, len(self.context.pricer.labellers))):
                break
            paths = self._price(node, prices, relaxation, effort)
            if self.context.prunes(node.bound):
                return False
            found.append(self.master.unknown(paths[duals.of_routes(paths) < NEGATIVE]))
        paths = stacked_paths(found)
        if len(paths):
            with self.context.search.timed("columns"):
                self.master.make_room(duals, len(paths))
                self.master.add_routes(paths)
        return len(paths) > 0

    def _efforts(self, node: Node, exact: bool) -> tuple[Effort, ...]:
        cheap = node.pool is not None or self.exact_work < CHEAP_WORK
        if cheap or self._exact_due.expired or not self.context.uses("heuristic-pricing"):
            return (EXACT,)
        return (*HEURISTIC_EFFORTS, EXACT) if exact else HEURISTIC_EFFORTS

    def _price(self, node: Node, prices: Duals, relaxation: Relaxation, effort: Effort) -> Ints:
        context = self.context
        allowance = Allowance(context.budget, HOPELESS_WORK if prices.penalty.any() else inf)
        with context.search.timed("pricing" if effort == EXACT else "heuristic pricing"):
            if effort == EXACT:
                self.start()
            paths, least, exact = context.pricer.cheapest(node, prices, effort, allowance)
        if exact:
            self._record(node, prices, least)
        promise = prices.bound(node, least, np.maximum(1, relaxation.routes_by_graph))
        if self._centre is None or promise > self._centre.bound:
            self._centre = Proof(prices, promise)
        return paths

    def _record(self, node: Node, duals: Duals, least: Floats) -> None:
        bound = duals.bound(node, least, self.context.network.most_routes)
        if node.pool is None:
            self.exact_work = self.context.pricer.work
        if duals.weight == 0:
            node.bound = inf if bound > INFEASIBLE else node.bound
            return
        self.proof = Proof(duals, bound)
        if bound > node.bound:
            node.bound = bound
            self.context.on_bound()
