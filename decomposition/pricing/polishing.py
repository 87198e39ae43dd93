"""Better solutions near the incumbent: a few of its routes are chosen anew, by a MIP over the best for their customers.

Reduced costs say which routes are worth choosing anew, and the master's routes which of them belong together.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import sparse

from ...runtime.arrays import Floats, Ints
from ...runtime.budget import CLOCK
from ...runtime.errors import OutOfTime
from .bounding import Bounding
from .context import Context
from .generation import Proof
from .integer import routes_in_mip, solve_over
from .network import Network, stacked_paths
from .node import Node

FEWEST_ROUTES, FIRST_PART = 12, 6
MIP_SECONDS = 1.0
# It ends after so many fruitless tries in a row, or if they have taken this share of the search's time until then.
PATIENCE, IDLE_SHARE = 25, 0.4


class Polishing:
    """`part` is the number of routes chosen anew. It grows while that is quick and fruitless, and shrinks if slow."""

    def __init__(self, context: Context, bounding: Bounding) -> None:
        self.context, self.bounding, self.part = context, bounding, FIRST_PART
        self._random = np.random.default_rng(context.budget.seed % 2**63)
        self._began = CLOCK.now()

    def run(self, node: Node, proof: Proof) -> None:
        """The master should be at the node, and the proof be the node's."""
        context, whole, idle = self.context, self.context.budget, 0
        if len(context.incumbent) < FEWEST_ROUTES or not context.network.exclusive:
            return
        idle_seconds = IDLE_SHARE * (CLOCK.now() - self._began)
        try:
            with suppress(OutOfTime):
                while idle < PATIENCE and not context.prunes(node.bound):
                    context.budget = context.budget if idle else whole.within(idle_seconds, share=0.5)
                    if context.budget.expired:
                        return
                    cutoff = context.cutoff
                    self._choose_anew(node, proof)
                    idle = 0 if context.cutoff < cutoff else idle + 1
        finally:
            context.budget = whole

    def _choose_anew(self, node: Node, proof: Proof) -> None:
        context, network, began = self.context, self.context.network, CLOCK.now()
        incumbent, reduced = context.incumbent, np.maximum(0, proof.duals.of_routes(context.incumbent))
        freed = self._related(_links(network, incumbent, node.paths, proof), reduced)
        kept = np.zeros(network.item_count + 1, bool)
        kept[network.head_item[np.delete(incumbent, freed, axis=0)]], kept[-1] = True, False
        part = replace(node, allowed=node.allowed & ~kept[network.head_item] & ~kept[network.tail_item])
        if node.pool is not None:
            part.pool = node.pool[part.allowed[node.pool].all(axis=1)]
        most = max(0, routes_in_mip(context) - len(incumbent))
        routes = self.bounding.reduction.best_routes(part, proof, most, 0, float(reduced[freed].sum()))
        cutoff = context.cutoff
        solve_over(context, stacked_paths([incumbent, routes]), context.budget.within(MIP_SECONDS))
        if CLOCK.now() - began > MIP_SECONDS / 2:
            self.part = max(FIRST_PART, self.part - 1)
        elif context.cutoff == cutoff:
            self.part = min(self.part + 1, len(incumbent))

    def _related(self, links: Floats, reduced: Floats) -> list[int]:
        """Routes drawn one by one, by their reduced costs and by their links to those drawn before."""
        chosen: list[int] = []
        for _ in range(min(self.part, len(links))):
            weights = (reduced + 0.2 * reduced.mean() + 1e-9) * (links[chosen].sum(axis=0) + 1e-3) ** 2
            weights[chosen] = 0
            chosen.append(int(self._random.choice(len(weights), p=weights / weights.sum())))
        return chosen


def _links(network: Network, incumbent: Ints, paths: Ints, proof: Proof) -> Floats:
    """For each two routes of the incumbent, how many good routes take customers from both."""
    good = paths[np.argsort(proof.duals.of_routes(paths), kind="stable")[: 3 * network.item_count]]
    shared = (_visits(network, incumbent) @ _visits(network, good).T).sign()
    return np.asarray((shared @ shared.T).toarray())


def _visits(network: Network, paths: Ints) -> sparse.csr_array:
    items = network.head_item[paths]
    rows, places = np.nonzero(items >= 0)
    return sparse.csr_array((np.ones(len(rows)), (rows, items[rows, places])), shape=(len(paths), network.item_count))
