"""A MIP on HiGHS. Its lazy-constraint callback never fires, so separation is solve, cut and solve again."""

import math
import re
from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from ..runtime.arrays import Floats
from ..runtime.budget import Budget
from ..runtime.errors import InputError, SolverError
from ..runtime.program import Program, Row
from .guard import CallbackGuard
from .request import RELATIVE_GAP, MaybeUnbounded, MipOutcome, MipRequest, Separation

Status = highspy.HighsModelStatus
START_TAKEN = re.compile(r"MIP start solution is feasible|Assessing feasibility of MIP solution.*: feasible")
ROOT_ROUNDS = 100


def run(program: Program, budget: Budget, request: MipRequest) -> MipOutcome:
    if request.separation is None:
        return _Run(program, budget, request).solve()
    return _Rounds(program, budget, request, request.separation).solve()


class _Rounds:
    """Each round solves a relaxation, so its bound holds; a solution counts once no row cuts it off."""

    def __init__(self, program: Program, budget: Budget, request: MipRequest, separation: Separation) -> None:
        self.program, self.budget, self.request, self.separation = program, budget, request, separation
        self.outcome = MipOutcome("stopped")
        self.pending: list[Row] = []

    def solve(self) -> MipOutcome:
        if self.separation.fractional:
            self._cut_the_root()
        outcome = self.outcome
        while not self.budget.expired:
            start = self.request.start if outcome.values is None else outcome.values
            last = _Run(self.program, self.budget, replace(self.request, start=start, on_solution=self._sift)).solve()
            outcome.nodes += last.nodes
            outcome.bound = max(outcome.bound, last.bound)
            if outcome.start_taken is None and self.request.start is not None:
                outcome.start_taken = last.start_taken
            accepted = last.values is None or self._sift(last.values)
            if accepted or last.status == "stopped":
                outcome.status = last.status
                break
            self.request.on_bound(outcome.bound)
            self.program, self.pending = self.program.with_rows(self.pending), []
        return outcome

    def _cut_the_root(self) -> None:
        budget = self.budget.within(share=0.3)
        for _ in range(ROOT_ROUNDS):
            relaxation = _Run(self.program.relaxed(), budget, MipRequest()).solve()
            if relaxation.status != "finished" or relaxation.values is None:
                return
            self.outcome.bound = self.outcome.root_bound = relaxation.bound
            if not (rows := self.separation.rows(relaxation.values, False)):
                return
            self.program = self.program.with_rows(rows)

    def _sift(self, values: Floats) -> Any:
        rows = self.separation.rows(values, True)
        self.pending += rows
        best = self.outcome.values
        if not rows and (best is None or self.program.value(values) < self.program.value(best)):
            self.outcome.values = values
            self.request.on_solution(values)
        return not rows


class _Run:
    def __init__(self, program: Program, budget: Budget, request: MipRequest) -> None:
        self.program, self.budget, self.request = program, budget, request
        self.is_mip = bool(program.integer.any())
        self.outcome = MipOutcome("stopped")
        self.guard = CallbackGuard(stop=lambda: None)  # the next poll sees the error
        self.highs = highspy.Highs()

    def solve(self) -> MipOutcome:
        self._configure()
        self._load()
        self.highs.cbLogging.subscribe(self._on_message)
        if self.is_mip:
            self.highs.cbMipInterrupt.subscribe(self._on_progress)
            self.highs.cbMipImprovingSolution.subscribe(self._on_solution)
        else:
            self.highs.cbSimplexInterrupt.subscribe(self._poll)
            self.highs.cbIpmInterrupt.subscribe(self._poll)
        # The thread pool is global, and a run that asks for another size than it has finds nothing.
        highspy.Highs.resetGlobalScheduler(True)
        try:
            self.highs.run()
        finally:
            highspy.Highs.resetGlobalScheduler(True)
        self.guard.raise_kept()
        return self._read()

    def _configure(self) -> None:
        options: dict[str, object] = {
            "log_to_console": False,
            "threads": self.budget.threads,
            "random_seed": self.budget.seed,
            "time_limit": self.budget.seconds_left,
            "mip_rel_gap": RELATIVE_GAP,
            "mip_abs_gap": float(self.request.absolute_gap),
            "objective_bound": float(self.request.cutoff) if self.is_mip else math.inf,
        }
        for name, value in (options | self.request.options_for("highs")).items():
            text = str(value).lower() if isinstance(value, bool) else str(value)
            if self.highs.setOptionValue(name, text) != highspy.HighsStatus.kOk:
                raise InputError(f"solver option {name}={value}: HiGHS has no such option, or rejects the value")

    def _load(self) -> None:
        program, lp = self.program, highspy.HighsLp()
        lp.num_col_, lp.num_row_, lp.offset_ = program.columns, program.rows, program.offset
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = program.cost, program.lower, program.upper
        lp.row_lower_, lp.row_upper_ = program.row_lower, program.row_upper
        matrix = program.matrix.tocsc()
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
        if self.is_mip:
            kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
            lp.integrality_ = [kinds[integer] for integer in program.integer.tolist()]
        if self.highs.passModel(lp) == highspy.HighsStatus.kError:
            raise SolverError("HiGHS rejects the model; its coefficients may be too large")
        if self.request.start is not None and self.is_mip:
            start = highspy.HighsSolution()
            start.col_value = self.request.start.tolist()
            self.highs.setSolution(start)
            self.outcome.start_taken = False

    @property
    def _cutoff(self) -> float:
        return float(self.highs.getOptionValue("objective_bound")[1])

    def _poll(self, event: Any) -> None:
        with self.guard.catching():
            if self.guard.error or self.budget.expired:
                event.interrupt()

    def _on_progress(self, event: Any) -> None:
        with self.guard.catching():
            if math.isfinite(bound := event.data_out.mip_dual_bound):
                self.request.on_bound(min(bound, self._cutoff))
                if event.data_out.mip_node_count == 0:
                    self.outcome.root_bound = bound
        self._poll(event)

    def _on_solution(self, event: Any) -> None:
        with self.guard.catching():
            self.request.on_solution(np.array(event.data_out.mip_solution))

    def _on_message(self, event: Any) -> None:
        with self.guard.catching():
            if START_TAKEN.search(event.message):
                self.outcome.start_taken = True
            if self.request.choice.log:
                self.request.choice.log(event.message)

    def _read(self) -> MipOutcome:
        status, info, outcome = self.highs.getModelStatus(), self.highs.getInfo(), self.outcome
        if status in (Status.kUnbounded, Status.kUnboundedOrInfeasible):
            raise MaybeUnbounded
        if status in (Status.kLoadError, Status.kModelError, Status.kSolveError, Status.kNotset):
            raise SolverError(f"HiGHS failed: {self.highs.modelStatusToString(status)}; try --solver scip")
        searched = self.is_mip and info.mip_node_count >= 0  # an option can make it solve the relaxation alone
        outcome.nodes = max(0, info.mip_node_count)
        if info.primal_solution_status == highspy.kSolutionStatusFeasible and searched == self.is_mip:
            outcome.values = np.array(self.highs.getSolution().col_value)
        if status == Status.kInfeasible:
            outcome.status, outcome.bound = "finished" if self._cutoff < math.inf else "infeasible", math.inf
        elif searched and math.isfinite(info.mip_dual_bound):
            outcome.status, outcome.bound = "finished" if status == Status.kOptimal else "stopped", info.mip_dual_bound
        elif status == Status.kOptimal and not searched:
            outcome.status, outcome.bound = "stopped" if self.is_mip else "finished", info.objective_function_value
        outcome.bound = min(outcome.bound, self._cutoff)
        return outcome
