"""Column generation at one node."""

from dataclasses import dataclass
from math import inf

from ...runtime.arrays import Floats
from ...runtime.errors import SolverError
from ..labelling.labeller import Allowance
from .context import Context
from .master import Relaxation
from .node import Node
from .pricer import NEGATIVE
from .rows import Duals

EXACT = None
HEURISTIC_ARCS = (10, 0)
"""The arcs out of each vertex in the heuristic passes; 0 is all."""
# Exact pricing of fewer steps than this costs less than the solve of the master that a heuristic's miss would add.
CHEAP_WORK = 1_000_000
# Exact pricing of more steps than this is given up, if there are subset-row cuts to drop.
HOPELESS_WORK = 3_000_000_000
SMOOTHING = 0.7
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
        self._exact_due = context.budget

    def start(self) -> None:
        """Exact pricing is due whenever a third of the time left has passed, so that a time limit finds a bound."""
        self._exact_due = self.context.budget.within(share=1 / 3)

    def estimate(self, node: Node, rounds: int | None = None) -> Relaxation | None:
        """The master after heuristic pricing, whose value is no bound. None if the node is pruned."""
        return self._generate(node, False, rounds)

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
        centre: Duals | None = None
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
            centre = self._improve(node, relaxation.duals, centre, exact)
            if self.context.prunes(node.bound):
                return None
            if centre is None:
                return relaxation

    def _improve(self, node: Node, duals: Duals, centre: Duals | None, exact: bool) -> Duals | None:
        """Add routes of negative reduced cost, and return the duals that found them; None if there are none.

        Each effort is first spent on duals smoothed towards those that found the last routes (Neame 1999).
        """
        smoothing = centre is not None and node.pool is None and self.context.uses("stabilisation")
        for arcs_out in self._efforts(node, exact):
            for prices in (duals.towards(centre, SMOOTHING), duals) if centre and smoothing else (duals,):
                if self._price(node, prices, duals, arcs_out) or self.context.prunes(node.bound):
                    return prices
            smoothing = False
        return None

    def _efforts(self, node: Node, exact: bool) -> tuple[int | None, ...]:
        cheap = node.pool is not None or self.exact_work < CHEAP_WORK
        if cheap or self._exact_due.expired or not self.context.uses("heuristic-pricing"):
            return (EXACT,)
        return (*HEURISTIC_ARCS, EXACT) if exact else HEURISTIC_ARCS

    def _price(self, node: Node, prices: Duals, duals: Duals, arcs_out: int | None) -> bool:
        context = self.context
        allowance = Allowance(context.budget, HOPELESS_WORK if prices.penalty.any() else inf)
        with context.search.timed("pricing" if arcs_out is EXACT else "heuristic pricing"):
            if arcs_out is EXACT:
                self.start()
            paths, least = context.pricer.cheapest(node, prices, arcs_out, allowance)
        if least is not None:
            self._record(node, prices, least)
        improving = duals.of_routes(paths) < NEGATIVE
        if not improving.any():
            return False
        with context.search.timed("columns"):
            self.master.make_room(duals, int(improving.sum()))
            return len(self.master.add_routes(paths[improving])) > 0

    def _record(self, node: Node, duals: Duals, least: Floats) -> None:
        bound = duals.bound(node, least)
        if node.pool is None:
            self.exact_work = self.context.pricer.work
        if duals.weight == 0:
            node.bound = inf if bound > INFEASIBLE else node.bound
            return
        self.proof = Proof(duals, bound)
        if bound > node.bound:
            node.bound = bound
            self.context.on_bound()
