"""What a caller asks of a MIP solver, and what comes back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from math import inf
from typing import Literal

from ..runtime.arrays import Floats
from ..runtime.program import Row
from .choice import SolverChoice

# Half of the gap that `optimal` allows, which leaves room for recomputing the objective.
RELATIVE_GAP = 5e-7


@dataclass(frozen=True)
class Separation:
    """`rows(values, integral)` gives violated rows. It sees every integral point before that is accepted."""

    rows: Callable[[Floats, bool], list[Row]]
    fractional: bool = True


@dataclass(frozen=True)
class MipRequest:
    """`start` must be complete and feasible. `on_solution` and `on_bound` report progress as it happens."""

    choice: SolverChoice = field(default_factory=SolverChoice)
    start: Floats | None = None
    separation: Separation | None = None
    cutoff: float = inf
    """Solutions that cost this much or more need not be found; the bound returned is then at most `cutoff`."""
    absolute_gap: float = 0.0
    """The search may end once the bound is this close to its best solution."""
    on_solution: Callable[[Floats], None] = lambda values: None
    on_bound: Callable[[float], None] = lambda bound: None
    defaults: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    """The caller's own options by solver name; the user's, in `choice`, go on top."""

    def options_for(self, solver: str) -> dict[str, object]:
        return {**self.defaults.get(solver, {}), **self.choice.options}


class MaybeUnbounded(Exception):
    """A solver found no finite optimum, and may not know whether there is any solution."""


@dataclass
class MipOutcome:
    """`bound` is valid whatever the status: +inf when infeasible, -inf when nothing is known.

    `finished` means that the search ended by itself: `values` is optimal, or nothing beats the cutoff.
    """

    status: Literal["finished", "infeasible", "stopped"]
    values: Floats | None = None
    bound: float = -inf
    nodes: int = 0
    root_bound: float | None = None
    start_taken: bool | None = None
    solver: str = ""
    why: str = ""
    """Why `auto` chose this solver."""
