"""A lower bound as a cut on the total cost."""

import math

import numpy as np

from ..runtime.program import Program, Row


def cost_cut(program: Program, bound: float) -> Row:
    """total cost ≥ bound. Every solution costs at least a proven bound, so the cut removes none.

    It is eased by rounding noise, and scaled to the size that solvers' absolute tolerances expect.
    """
    columns = np.flatnonzero(program.cost)
    scale = float(np.abs(program.cost).max(initial=0)) or 1.0
    lower = bound - program.offset - 1e-12 * (abs(bound) + abs(program.offset))
    return Row(columns, program.cost[columns] / scale, lower / scale, math.inf)
