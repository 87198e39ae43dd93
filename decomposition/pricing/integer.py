"""Integer solutions of the master: recognised in its relaxation, or sought by a MIP over a set of routes."""

from dataclasses import replace

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.budget import Budget
from ...runtime.program import FEASIBILITY
from ...solvers.mip import solve_mip
from ...solvers.request import MipRequest
from .context import Context
from .master import Relaxation
from .network import Network

# The master's rows are already tight, and the incumbent good.
MIP_DEFAULTS = {"gurobi": {"Heuristics": 0.0}}
FEWEST_ROUTES_IN_MIP = 1800


def is_integral(relaxation: Relaxation) -> bool:
    values = relaxation.point[relaxation.network.program.integer]
    return not relaxation.artificial and bool((np.abs(values - np.round(values)) <= FEASIBILITY).all())


def whole_routes(relaxation: Relaxation) -> Ints | None:
    """The routes of an integral point, unless it is a blend of routes that are no solution by themselves."""
    counts = np.round(relaxation.weights).astype(int)
    paths = np.repeat(relaxation.paths, counts, axis=0)
    network = relaxation.network
    same = np.abs(_point(network, relaxation.own, paths) - relaxation.point).max(initial=0) <= 10 * FEASIBILITY
    return paths if same and network.elementary(paths).all() else None


def solve_over(context: Context, paths: Ints, budget: Budget) -> tuple[float, bool]:
    """Offer the master's best solution over these elementary routes.

    Return a bound on such solutions, and whether the MIP was solved to its end.
    """
    network, master = context.network, context.master
    while True:
        choice = replace(context.search.settings.solver, log=None)
        request = MipRequest(choice, cutoff=context.cutoff, defaults=MIP_DEFAULTS)
        with context.search.timed("route MIP"):
            outcome = solve_mip(master.over(paths), budget, request)
        context.counts["route_mips"] += 1
        finished = outcome.status != "stopped"
        if outcome.values is None:
            return outcome.bound, finished
        own, counts = np.split(outcome.values, [len(network.own)])
        chosen = np.repeat(paths, np.round(counts).astype(int), axis=0)
        point = _point(network, own, chosen)
        if broken := context.broken_rules(point, True):
            master.set_rows([*master.rows.added, *broken])
            continue
        context.offer(chosen, point)
        return outcome.bound, finished


def routes_in_mip(context: Context) -> int:
    most, lp = max(FEWEST_ROUTES_IN_MIP, 3 * context.network.program.rows), context.master.lp
    while most and not lp.admits(len(context.network.own) + most, lp.rows):
        most = most * 9 // 10
    return most


def _point(network: Network, own: Floats, paths: Ints) -> Floats:
    point = np.bincount(network.column[paths[paths >= 0]], minlength=network.program.columns).astype(float)
    point[network.own] = own
    return point
