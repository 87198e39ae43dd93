"""Follows a search as it improves, and writes its Result."""

import math
import time
from collections.abc import Callable, Mapping
from typing import Any

from ..decomposition.search import Search
from ..runtime.budget import CLOCK
from .offer import Offer
from .result import Result, Status, relative_gap, versions_in_use

# A bound moves at every node, so the trace keeps a move only when this share of the time so far has passed.
TRACE_SPACING = 0.02
COST_STATISTICS = ("root_bound", "cost_cut")


class Recorder:
    def __init__(self, offer: Offer, progress: Callable[[float, float | None, float | None], Any] | None) -> None:
        self.offer, self.progress = offer, progress
        self.started, self.compiled_before = time.monotonic(), CLOCK.compilation
        self.trace: list[tuple[float, float | None, float | None]] = []
        self.start_cost = math.inf

    def observe(self, search: Search[Any]) -> None:
        point = self._point(search)
        if self.trace and point[1:] == self.trace[-1][1:]:
            return
        if self.trace and point[1] == self.trace[-1][1] and point[0] < self.trace[-1][0] * (1 + TRACE_SPACING):
            return
        self.trace.append(point)
        if self.progress:
            self.progress(*point)

    def result(self, search: Search[Any], method: str, scope: str, heuristic_costs: Mapping[str, float]) -> Result:
        instance, solution, model = search.instance, search.solution, search.built_model
        checked = None if solution is None else self.offer.check(instance, solution)
        seconds, objective, bound = point = self._point(search)
        if checked is not None and objective is not None and not math.isclose(checked, objective, rel_tol=1e-6):
            search.note(f"the objective is the formulation's own; the shipped problem's is {checked:.10g} here")
        statistics = search.statistics | {
            name: self._objective(search.statistics[name]) for name in COST_STATISTICS if name in search.statistics
        }
        compilation = CLOCK.compilation - self.compiled_before
        return Result(
            problem=instance.problem,
            status=_status(search),
            objective=objective,
            bound=bound,
            gap=relative_gap(objective, bound),
            seconds=seconds,
            method=method,
            formulation=search.formulation.name if search.formulation else None,
            scope=scope,
            solver=search.solver,
            stop_reason=_stop_reason(search),
            solution=solution,
            found_by=search.source,
            checked_objective=checked,
            measures={} if solution is None else dict(self.offer.measures(instance, solution)),
            conventions=instance.conventions(),
            start_objective=self._objective(self.start_cost),
            heuristics=self._objectives(heuristic_costs),
            bounds=self._objectives(search.bounds),
            statistics=statistics,
            timings=dict(search.timings) | ({"compilation": compilation} if compilation else {}),
            trace=[*self.trace, point],
            notes=search.all_notes(),
            faults=search.faults,
            versions=versions_in_use(),
            instance=instance,
            model=model.pyomo if model else None,
        )

    def _point(self, search: Search[Any]) -> tuple[float, float | None, float | None]:
        # Within rounding noise of the cost, the bound is the cost.
        met = math.isclose(search.bound, search.cost, rel_tol=1e-12, abs_tol=1e-11)
        bound = search.cost if met else search.bound
        return time.monotonic() - self.started, self._objective(search.cost), self._objective(bound)

    def _objective(self, cost: float | None) -> float | None:
        if cost is None or not math.isfinite(cost):
            return None
        return float(0.0 - cost if self.offer.instance.maximises else cost + 0.0)

    def _objectives(self, costs: Mapping[str, float]) -> dict[str, float]:
        return {name: value for name, cost in costs.items() if (value := self._objective(cost)) is not None}


def _status(search: Search[Any]) -> Status:
    if search.solution is None:
        return "infeasible" if search.closed else "unknown"
    return "optimal" if search.closed else "feasible"


def _stop_reason(search: Search[Any]) -> str:
    if search.closed:
        return "start meets bound" if search.stop_reason == "start meets bound" else "proven"
    if search.budget.interrupted:
        return "interrupted"
    if search.budget.expired:
        return "time limit"
    return search.stop_reason or ("fault" if search.faults else "method ended")
