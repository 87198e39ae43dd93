"""Solutions from the master: fix its strongest routes, price again, and then a MIP over the best routes."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...runtime.arrays import Ints
from ...runtime.budget import Budget
from ...runtime.errors import OutOfTime
from ..labelling.workspace import TooHard
from .bounding import Bounding
from .context import Context
from .integer import is_integral, routes_in_mip, solve_over, whole_routes
from .master import Relaxation
from .network import Network, stacked_paths
from .node import Inequality, Node

NEARLY_WHOLE = 0.8
PRICING_ROUNDS = 20
# One more route is fixed in each step for every so many in use.
ROUTES_PER_FIXING = 60


def dive(context: Context, bounding: Bounding, node: Node, budget: Budget, mip_seconds: float) -> None:
    """The last proof should be the node's. The master is left at the node."""
    whole, proof, seen = context.budget, bounding.generation.proof, list[Ints]()
    context.master.load(node)
    most = routes_in_mip(context)
    try:
        context.budget = budget.within(share=0.6)
        with suppress(OutOfTime, TooHard):
            _descend(context, bounding, replace(node), seen)
        context.budget = budget.within(share=0.5)
        context.master.load(node)
        paths = node.paths
        if proof is not None:
            paths = paths[np.argsort(proof.duals.of_routes(paths), kind="stable")]
            with suppress(OutOfTime):
                seen.insert(0, bounding.reduction.best_routes(node, proof, most, bounding.generation.exact_work))
        context.budget = budget
        with suppress(OutOfTime):
            paths = _distinct(context.network, stacked_paths([*seen[::-1], paths]))
            solve_over(context, paths[:most], budget.within(mip_seconds))
    finally:
        context.budget = whole


def _descend(context: Context, bounding: Bounding, node: Node, seen: list[Ints]) -> None:
    network, fixed = context.network, set[int]()
    while (relaxation := bounding.generation.estimate(node, PRICING_ROUNDS)) is not None:
        seen.append(relaxation.paths)
        if is_integral(relaxation) and (paths := whole_routes(relaxation)) is not None:
            if bounding.cutting.add_rules(relaxation, True):
                continue
            context.offer(paths, relaxation.point)
            return
        chosen = _strongest(relaxation, fixed)
        if not len(chosen) or not network.exclusive or context.prunes(relaxation.value):
            return
        bounding.cutting.drop_idle_cuts(node, relaxation)
        bounding.save(node)
        _fix(network, node, chosen)
        if not bounding.reduction.settle(node):
            return
        context.master.load(node)


def _strongest(relaxation: Relaxation, fixed: set[int]) -> Ints:
    """Disjoint elementary routes of large value, over items that are not yet `fixed`; these then are."""
    network, chosen, fractional = relaxation.network, [], 0
    wanted = 1 + len(relaxation.paths) // ROUTES_PER_FIXING
    elementary = network.elementary(relaxation.paths)
    for row in np.argsort(-relaxation.weights, kind="stable"):
        items, weight = set(network.head_item[relaxation.paths[row]].tolist()) - {-1}, relaxation.weights[row]
        if elementary[row] and not items & fixed and (weight > NEARLY_WHOLE or fractional < wanted):
            fractional += weight < 1 - 1e-6
            chosen.append(row)
            fixed |= items
    return np.asarray(relaxation.paths[chosen])


def _fix(network: Network, node: Node, paths: Ints) -> None:
    """Close every other arc at the routes' items, and ask for all that the routes use."""
    arcs = paths[paths >= 0]
    taken = np.zeros(network.item_count + 1, bool)
    taken[network.head_item[arcs]], taken[-1] = True, False
    elsewhere = ~taken[network.head_item] & ~taken[network.tail_item]
    node.allowed = node.allowed & (elsewhere | np.isin(network.column, network.column[arcs]))
    columns, counts = np.unique(network.column[arcs], return_counts=True)
    # Arcs between items weigh more, or routes to each end and straight back would do as well.
    inner = np.isin(columns, network.column[arcs[(network.head_item[arcs] >= 0) & (network.tail_item[arcs] >= 0)]])
    node.decisions = (
        *node.decisions,
        Inequality(columns, np.where(inner, 2.0, 1.0), float(counts @ np.where(inner, 2, 1))),
    )


def _distinct(network: Network, paths: Ints) -> Ints:
    """The elementary routes, once each."""
    paths = paths[network.elementary(paths)]
    return paths[list({key: row for row, key in enumerate(network.keys(paths))}.values())]
