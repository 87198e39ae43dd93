"""A formulation's linear relaxation, with or without its cut families."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ..models.compiled import CompiledModel
from ..runtime.budget import CLOCK, Budget
from ..runtime.program import FEASIBILITY
from ..solvers.choice import SolverChoice
from ..solvers.lp.warm import WarmLp

# Separation has tailed off when this many rounds in a row raise the bound by less than this share.
IDLE_ROUNDS = 100
LEAST_GAIN = 1e-7


@dataclass(frozen=True)
class Reached:
    """A lower bound on the cost: -inf if none was reached, +inf if there is no solution."""

    cost: float
    seconds: float | None = None
    finished: bool = True
    note: str | None = None


NOT_REACHED = Reached(-math.inf, finished=False, note="time limit")


def timed(cost: float, started: float, budget: Budget) -> Reached:
    """A bound that was computed within a budget, from the time `started` on its clock until now."""
    note = "infeasible" if cost == math.inf else NOT_REACHED.note if budget.expired else None
    return Reached(cost, CLOCK.now() - started, not budget.expired, note)


def relax(model: CompiledModel, families: Collection[str], choice: SolverChoice, budget: Budget) -> Reached:
    """Solve the LP, add the violated cuts of the named families, and repeat until there are none."""
    lp = WarmLp(model.program, choice)
    separators = [(block, separator) for block, separator in model.separators if separator.name in families]
    started, cuts = CLOCK.now(), 0
    bounds = [-math.inf]
    while (outcome := lp.solve(budget)).status == "optimal":
        bounds.append(outcome.value)
        values = outcome.values
        integral = bool(np.all(np.abs(values - np.round(values))[model.program.integer] <= FEASIBILITY))
        rows = [row for block, separator in separators for row in model.violated(block, separator, values, integral)]
        if not rows or _has_tailed_off(bounds):
            note = f"{cuts:,} cuts by round {len(bounds) - 2:,}{', tailed off' if rows else ''}" if separators else None
            return Reached(outcome.value, CLOCK.now() - started, note=note)
        lp.add_rows(rows)
        cuts += len(rows)
    cost = math.inf if outcome.status == "infeasible" else bounds[-1]
    if outcome.status == "stopped":
        return Reached(cost, CLOCK.now() - started, False, "time limit" if budget.expired else "the LP solver gave up")
    return Reached(cost, CLOCK.now() - started, note=outcome.status)


def _has_tailed_off(bounds: list[float]) -> bool:
    return len(bounds) > IDLE_ROUNDS and bounds[-1] - bounds[-1 - IDLE_ROUNDS] <= LEAST_GAIN * abs(bounds[-1])
