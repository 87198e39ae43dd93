"""The best waits of one route if jobs could be split: the limit of ever finer sweeps, as a linear programme."""

import math

import numpy as np
from scipy import sparse

from ...runtime.budget import Budget
from ...runtime.program import Program
from ...solvers.choice import SolverChoice
from ...solvers.mip import solve_mip
from ...solvers.request import MipRequest
from .assignment import task_of
from .shop import Shop, Skeleton

# The share of the bound that is given up for the solver's tolerances.
CAUTION = 2e-8


def best_timetable(shop: Shop, skeleton: Skeleton, choice: SolverChoice, budget: Budget) -> tuple[float, Skeleton]:
    """A bound on every schedule along the route, and the route with the departures that attain it.

    Trip k takes its plant i to a_k jobs, and leaves at D_k. Those jobs fall short of a level λ by at least
    λ a_k − D_k in all, and the plants cannot have more of that than there is:

        minimise Σ_k c_k (D_k + d_k)
        D_k ≥ D_(k−1) + d_(k−1) + d_k,    g_iλ ≥ λ a_k − D_k,    g_iλ ≥ 0,    Σ_i g_iλ ≤ Σ_j max(0, λ − p_j)
    """
    task, _ = task_of(shop, skeleton, timed=False)
    scale = float(shop.times[-1]) or 1.0
    levels, distance = shop.levels / scale, task.distance / scale
    trips, shortfalls = len(skeleton), task.plants * len(levels)
    each_trip, each_level = sparse.eye_array(trips), sparse.eye_array(len(levels))
    at_plant = sparse.csr_array((np.ones(trips), (np.arange(trips), task.plant)))
    blocks = [
        [each_trip - sparse.eye_array(trips, k=-1), None],
        [sparse.kron(each_trip, np.ones((len(levels), 1))), sparse.kron(at_plant, each_level)],
        [None, -sparse.kron(np.ones((1, task.plants)), each_level)],
    ]
    available = levels * task.below - shop.shortest[task.below] / scale
    lower = np.concatenate([distance + np.append(0, distance[:-1]), np.outer(task.through, levels).ravel(), -available])
    program = Program(
        cost=np.append(task.load, np.zeros(shortfalls)),
        matrix=sparse.block_array(blocks, format="csr"),
        row_lower=lower,
        row_upper=np.full(len(lower), math.inf),
        lower=np.zeros(trips + shortfalls),
        upper=np.full(trips + shortfalls, math.inf),
        integer=np.zeros(trips + shortfalls, bool),
        offset=float(task.load @ distance),
    )
    outcome = solve_mip(program, budget, MipRequest(choice))
    if outcome.status != "finished" or outcome.values is None:
        return -math.inf, skeleton
    departures = (outcome.values[:trips] * scale).tolist()
    timed = [stop._replace(departure=departure) for stop, departure in zip(skeleton, departures, strict=True)]
    return outcome.bound * scale * (1 - CAUTION), timed
