"""Hand the whole model to a MIP solver, with the incumbent as its start and the bound as a cut."""

import math
from collections import Counter
from typing import Any

from ..runtime.arrays import Floats
from ..runtime.errors import InvalidSolution
from ..runtime.program import Program, Row
from ..solvers.mip import solve_mip
from ..solvers.request import MipOutcome, MipRequest, Separation
from ..warmstart.cost_cut import cost_cut
from .admission import admitted, completed
from .search import OPTIMALITY_GAP, Search


def mip(search: Search[Any]) -> None:
    """The formulation on a MIP solver; lazy constraints are checked at integer points only."""
    _MipSolve(search, optional_cuts=False).run()


def branch_and_cut(search: Search[Any]) -> None:
    """The formulation on a MIP solver, with every cut family of its blocks, at fractional points too."""
    _MipSolve(search, optional_cuts=search.settings.fractional_cuts).run()


class _MipSolve:
    def __init__(self, search: Search[Any], optional_cuts: bool) -> None:
        self.search, self.model, self.optional_cuts = search, search.model, optional_cuts
        self.source = f"formulation {self.model.formulation.name}"
        self.families = [
            (block, separator)
            for block, separator in self.model.separators
            if separator.lazy or (optional_cuts and separator.name not in search.settings.without)
        ]
        self.cuts: Counter[str] = Counter()

    def run(self) -> None:
        search = self.search
        with search.timed("start"):
            start = self._start()
        program = self._program()
        request = MipRequest(
            choice=search.settings.solver,
            start=start,
            separation=Separation(self._separate, fractional=self.optional_cuts) if self.families else None,
            absolute_gap=self._gap_that_rounding_closes(),
            on_solution=self._on_solution,
            on_bound=lambda bound: search.raise_bound(min(bound, search.cost), self.source),
        )
        outcome = solve_mip(program, search.budget, request)
        self._record(program, outcome)
        values = self._take(outcome.values) if outcome.values is not None else start
        if values is not None:
            self.model.load(values)
        # Only the solver's last word counts as its proof.
        search.bounds.pop(self.source, None)
        search.raise_bound(outcome.bound, self.source)
        if not search.done and not search.faults:
            finished = outcome.status == "finished"
            search.stop_reason = "solver tolerance" if finished else "solver limit"

    def _start(self) -> Floats | None:
        search = self.search
        if search.solution is None:
            return None
        try:
            return admitted(self.model, search.solution, search.budget)
        except InvalidSolution as breach:
            search.note(f"the solution from {search.source} is not given as a MIP start: {breach}")
            search.statistics["start_taken"] = False
            return None

    def _program(self) -> Program:
        program, bound = self.model.program, self.search.bound
        if self.search.settings.bound_cuts and math.isfinite(bound) and program.cost.any():
            self.search.statistics["cost_cut"] = bound
            return program.with_rows([cost_cut(program, bound)])
        return program

    def _gap_that_rounding_closes(self) -> float:
        step, cost = self.search.cost_step, self.search.cost
        return max(0.0, 0.98 * step - 2 * OPTIMALITY_GAP * abs(cost)) if step else 0.0

    def _separate(self, values: Floats, integral: bool) -> list[Row]:
        rows = []
        for block, separator in self.families:
            if separator.lazy or not integral:
                found = self.model.violated(block, separator, values, integral)
                self.cuts[separator.name] += len(found)
                rows += found
        return rows

    def _on_solution(self, values: Floats) -> None:
        # A model of the user's own prices its solutions by a second solve, which has to wait for this one to end.
        if self.search.standard:
            self.search.offer(self.model.extract(values), self.source)

    def _take(self, values: Floats) -> Floats | None:
        """Offer the solver's answer. Where the model's cost is the final one, recompute it from whole numbers,
        since a binary variable that is off by the solver's tolerance can switch off a big-M row."""
        exact = values if self.search.standard else completed(self.model, values, self.search.budget)
        if exact is None:
            self.search.note("the solver's solution is dropped: it is feasible only within the solver's tolerance")
            return None
        self.search.offer(self.model.extract(exact), self.source, self.model.program.value(exact))
        return exact

    def _record(self, program: Program, outcome: MipOutcome) -> None:
        search = self.search
        search.solver = outcome.solver
        if search.settings.solver.name == "auto":
            search.note(f"solver {outcome.solver}: {outcome.why}")
        search.statistics |= {"columns": program.columns, "rows": program.rows, "nodes": outcome.nodes}
        if self.families:
            search.statistics |= {"cuts": self.cuts.total(), "cuts_by_family": dict(self.cuts)}
        if outcome.root_bound is not None:
            search.statistics["root_bound"] = outcome.root_bound
        if outcome.start_taken is not None:
            search.statistics["start_taken"] = outcome.start_taken
