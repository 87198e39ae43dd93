"""Whether a model admits a solution, and with which values of all its variables."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..models.compiled import CompiledModel
from ..runtime.arrays import Floats
from ..runtime.budget import Budget
from ..runtime.errors import InvalidSolution
from ..runtime.program import Row
from ..solvers.mip import solve_mip
from ..solvers.request import MipRequest, Separation

COMPLETION_SECONDS = (1.0, 10.0)


def admitted(model: CompiledModel, solution: Any, budget: Budget) -> Floats:
    """The solution as a feasible point of the model, or InvalidSolution with the block that forbids it.

    The blocks fill their variables. Where one does not, or a user's block moves a continuous variable such as a
    time, a solver finds the rest.
    """
    values = model.filled(solution)
    breach = _breach(model, values)
    if breach is None and not np.isnan(values).any():
        return values
    decisions = np.where(model.program.integer, values, np.nan)
    if final_breach := _breach(model, decisions):
        raise InvalidSolution(final_breach)
    found = completed(model, decisions, budget)
    if found is None:
        raise InvalidSolution(breach or "no values were found for the variables that no block fills")
    return found


def completed(model: CompiledModel, values: Floats, budget: Budget) -> Floats | None:
    """The cheapest point found that keeps the known (not NaN) values of the integer variables."""
    program = model.program
    fixed = program.integer & ~np.isnan(values)
    rest = replace(
        program,
        lower=np.where(fixed, np.round(values), program.lower),
        upper=np.where(fixed, np.round(values), program.upper),
    )
    lazy = [(block, separator) for block, separator in model.separators if separator.lazy]

    def lazy_rows(point: Floats, integral: bool) -> list[Row]:
        return [row for block, separator in lazy for row in model.violated(block, separator, point, integral)]

    request = MipRequest(separation=Separation(lazy_rows, fractional=False) if lazy else None)
    seconds = float(np.clip(budget.seconds_left / 10, *COMPLETION_SECONDS))
    return solve_mip(rest, budget.grace(seconds), request).values


def _breach(model: CompiledModel, values: Floats) -> str | None:
    """The first rule that the known values break by themselves; a comparison with NaN is never a breach."""
    for column in model.program.violated_columns(values):
        return f"it breaks the bounds of {model.describe(model.variables[column])}"
    for row in model.program.violated_rows(values):
        return f"it breaks {model.describe(model.constraints[row])}"
    if not np.isnan(values).any():
        for block, separator in model.separators:
            if separator.lazy and model.violated(block, separator, values, True):
                return f"it breaks a {separator.name} constraint of block {block.label}"
    return None
