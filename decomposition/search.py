"""The state of one solve. A method reads its task here, and reports solutions and bounds as it finds them."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..problems.base import Instance, Solution
from ..runtime.budget import Budget
from ..runtime.errors import InvalidSolution
from ..solvers.choice import SolverChoice

if TYPE_CHECKING:
    from ..models.compiled import CompiledModel
    from ..models.formulation import Formulation

AnInstance = TypeVar("AnInstance", bound=Instance)

OPTIMALITY_GAP = 1e-6
# Below this a cost is rounding noise around zero.
NOISE = 1e-11


@dataclass(frozen=True)
class Settings:
    """The user's choices that methods read."""

    solver: SolverChoice = field(default_factory=SolverChoice)
    warm_start: bool = True
    bound_cuts: bool = True
    fractional_cuts: bool = True
    without: frozenset[str] = frozenset()
    """Names of cut families, and of a method's own `switches`, that are off."""


@dataclass(eq=False)
class Search(Generic[AnInstance]):
    """Everything here is a cost, to be minimised: for a problem that maximises, the objective's negative.

    Only this class decides that a solve is closed, and it takes no solution that the checker has not passed.
    """

    instance: AnInstance
    check: Callable[[Any, Any], float]
    budget: Budget = field(default_factory=Budget)
    settings: Settings = field(default_factory=Settings)
    formulation: "Formulation | None" = None
    """None for a method that builds no model."""
    standard: bool = True
    """Whether the formulation states exactly the problem that `check` does. If not, the model prices solutions."""
    on_change: Callable[["Search[AnInstance]"], None] = lambda search: None

    solution: Any = field(default=None, init=False)
    cost: float = field(default=math.inf, init=False)
    source: str | None = field(default=None, init=False)
    bounds: dict[str, float] = field(default_factory=dict, init=False)
    solver: str | None = field(default=None, init=False)
    stop_reason: str | None = field(default=None, init=False)
    """Set by a method that gives up for a reason other than the budget's time, such as "memory limit"."""
    statistics: dict[str, Any] = field(default_factory=dict, init=False)
    """Plain JSON values. Shared keys: nodes, cuts, columns, rows, root_bound (a cost), start_taken."""
    notes: list[str] = field(default_factory=list, init=False)
    faults: list[str] = field(default_factory=list, init=False)
    timings: dict[str, float] = field(default_factory=lambda: defaultdict(float), init=False)
    _discredited: set[str] = field(default_factory=set, init=False)
    _dropped: dict[str, dict[str, None]] = field(default_factory=dict, init=False)

    @cached_property
    def model(self) -> "CompiledModel":
        """The formulation, built and compiled at first use."""
        from ..models.compiled import CompiledModel

        assert self.formulation is not None
        with self.timed("build"):
            return CompiledModel(self.formulation, self.instance, self.budget)

    @cached_property
    def cost_step(self) -> float | None:
        return self.instance.cost_step() if self.standard else None

    @property
    def bound(self) -> float:
        """The best proven lower bound on the cost: -inf if there is none, +inf if there is no solution."""
        return min(self.cost, max(self.bounds.values(), default=-math.inf))

    @property
    def closed(self) -> bool:
        return self.prunes(self.bound)

    @property
    def done(self) -> bool:
        return self.closed or self.budget.expired

    def reformulate(self, formulation: "Formulation | None") -> None:
        """Go on with another statement of the same problem."""
        if formulation != self.formulation:
            self.formulation = formulation
            vars(self).pop("model", None)

    @property
    def built_model(self) -> "CompiledModel | None":
        return vars(self).get("model")

    def rounded(self, bound: float) -> float:
        """A bound raised to the next multiple of the cost step, after allowing for a solver's tolerance."""
        if not self.cost_step or not math.isfinite(bound):
            return bound
        steps = bound / self.cost_step
        return max(bound, math.ceil(steps - 1e-4 - OPTIMALITY_GAP * abs(steps)) * self.cost_step)

    def prunes(self, bound: float) -> bool:
        """Whether a part of the search with this bound cannot improve the incumbent by more than the gap allowed."""
        if self.solution is None:
            return bound == math.inf
        return self.cost - self.rounded(bound) <= self._slack

    def offer(self, solution: Solution, source: str, model_cost: float | None = None) -> float | None:
        """Check a solution and keep it if it is the best. Return its cost, or None if it is turned down.

        Give `model_cost` when the solution came from the formulation itself, and so satisfies all its blocks.
        """
        try:
            cost = self.check(self.instance, solution) * (-1 if self.instance.maximises else 1)
        except InvalidSolution as breach:
            self._fault(f"a solution from {source} fails the independent check and is dropped: {breach}")
            return None
        if not self.standard:
            if model_cost is None:
                return self._offer_through_model(solution, source)
            cost = model_cost
        if cost < self.cost:
            self.solution, self.cost, self.source = solution, cost, source
            self._changed()
        return cost

    def raise_bound(self, bound: float, source: str) -> None:
        """Record a proven bound on the cost of every solution; +inf proves that there is none.

        A search that pruned against the incumbent has proved no more than `min(bound, search.cost)`.
        """
        bound = self.rounded(float(bound))
        if bound > self.bounds.get(source, -math.inf) and source not in self._discredited:
            self.bounds[source] = bound
            self._changed()

    def note(self, text: str) -> None:
        """Tell the user of a choice that was made for them."""
        if text not in self.notes:
            self.notes.append(text)

    def all_notes(self) -> list[str]:
        """The notes, and one more for each rule of a user's own that solutions were dropped for."""
        dropped = [f"the solution from {', '.join(each)} is dropped: {why}" for why, each in self._dropped.items()]
        return self.notes + dropped

    @contextmanager
    def timed(self, step: str) -> Iterator[None]:
        """Book time under `step`, less what steps inside it book."""
        started, booked = time.monotonic(), sum(self.timings.values())
        try:
            yield
        finally:
            inside = sum(self.timings.values()) - booked
            self.timings[step] += time.monotonic() - started - inside

    @property
    def _slack(self) -> float:
        return max(OPTIMALITY_GAP * abs(self.cost), NOISE)

    def _offer_through_model(self, solution: Solution, source: str) -> float | None:
        from .admission import admitted

        try:
            values = admitted(self.model, solution, self.budget)
        except InvalidSolution as breach:
            self._dropped.setdefault(str(breach), {})[source] = None
            return None
        # Extracted again, since variables that no block fills may have made it another solution.
        return self.offer(self.model.extract(values), source, self.model.program.value(values))

    def _fault(self, text: str) -> None:
        if text not in self.faults:
            self.faults.append(text)

    def _changed(self) -> None:
        """A bound above a checked solution is a false proof, so nothing from its source counts any more."""
        for source, bound in list(self.bounds.items()):
            if bound > self.cost + max(self._slack, 1e-9):
                self._fault(f"{source} claims a bound of {bound:g} on the cost, but a solution costs {self.cost:g}")
                self._discredited.add(source)
                del self.bounds[source]
        self.on_change(self)
