"""What all parts of the engine share: the master, the pricer, the incumbent and the switches."""

from collections import Counter
from collections.abc import Callable
from math import inf
from typing import Any, TypeAlias

import numpy as np

from ...models.routes import Route, RouteProgram
from ...problems.base import Solution
from ...runtime.arrays import Floats, Ints
from ...runtime.program import FEASIBILITY, Row
from ..labelling.grid_labeller import GridLabeller
from ..labelling.labeller import Labeller
from ..search import OPTIMALITY_GAP, Search
from .master import Master
from .network import NO_PATHS, Network
from .node import Inequality, inequalities
from .pricer import Pricer
from .propagation import Propagator

SolutionOf: TypeAlias = Callable[[list[Route], Floats], Solution | None]
Separate: TypeAlias = Callable[[Floats, bool], list[Row]]

SOURCE = "branch-and-price"
# In the engine's units, in which a typical arc costs about 32.
COST_NOISE = 1e-7


class Context:
    """Costs are in the engine's units: those of the search, times `network.scale`."""

    def __init__(
        self,
        problem: RouteProgram,
        search: Search[Any],
        solution_of: SolutionOf,
        separate: Separate | None,
        tighten: Separate | None,
    ) -> None:
        self.search, self.budget, self.solution_of = search, search.budget, solution_of
        self.separate, self.tighten = separate, tighten
        self.network = Network(problem)
        self.master = Master(self.network, search.settings.solver)
        self.pricer = Pricer(self.network, search.budget, GridLabeller if self.uses("grid-pricing") else Labeller)
        self.propagator = Propagator(self.network)
        self.incumbent = NO_PATHS
        """The routes of the best solution, as far as the engine has seen it."""
        self.counts: Counter[str] = Counter()
        self.on_bound: Callable[[], None] = lambda: None

    def uses(self, switch: str) -> bool:
        return switch not in self.search.settings.without

    @property
    def cutoff(self) -> float:
        """A solution that costs this much or more is of no interest: as a bound, it closes the search."""
        cost, step = self.search.cost, self.search.cost_step
        if cost == inf:
            return inf
        tolerance = OPTIMALITY_GAP * abs(cost)
        margin = max(0.4 * tolerance, step * (1 - 3e-4) - 2 * tolerance if step else 0)
        return (cost - margin) * self.network.scale

    def prunes(self, bound: float) -> bool:
        return bound >= self.cutoff - COST_NOISE

    def broken_rules(self, point: Floats, integral: bool) -> list[Inequality]:
        """The lazy rows and the upper bounds on arc variables that the point violates."""
        upper = self.network.program.upper
        exceeded = np.flatnonzero(point > upper + FEASIBILITY)
        rows = [Row(np.array([column]), np.ones(1), -inf, upper[column]) for column in exceeded]
        if self.separate and (integral or self.search.settings.fractional_cuts):
            rows += self.separate(point, integral)
        return inequalities([row for row in rows if row.violation(point) > FEASIBILITY])

    def offer(self, paths: Ints, point: Floats) -> bool:
        """Offer an integer point of the master, and say whether nothing of that cost is of interest any more."""
        program = self.network.program
        point = np.where(program.integer, np.round(point), point)
        value = program.value(point)
        if not self.prunes(value) and (solution := self.solution_of(self.network.routes(paths), point)) is not None:
            before = self.search.cost
            self.search.offer(solution, SOURCE)
            self.incumbent = paths if self.search.cost < before else self.incumbent
        return self.prunes(value)
