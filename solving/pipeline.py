"""One solve: heuristics, bounds, the exact method if they leave a gap, and the result."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..decomposition.search import Search, Settings
from ..problems.base import Instance
from ..runtime.budget import CLOCK, Budget, catching_ctrl_c
from ..runtime.errors import InputError, OutOfTime, Refusal
from ..solvers.choice import SolverChoice
from .catalogue import known, offer_for
from .offer import Method
from .options import Options
from .preparation import Preparation, require_known_names
from .recorder import Recorder
from .result import Result
from .validation import validated

if TYPE_CHECKING:
    from .setup import Setup

HEURISTIC = "heuristic"


def solve(instance: Instance, **options: Any) -> Result:
    """Solve an instance. A time limit or Ctrl-C gives the best solution and bound so far."""
    if not isinstance(instance, Instance):
        raise InputError("solve() takes an instance, as read() or instance() gives it")
    return _Solve(instance, validated(Options, options, "options")).run()


class _Solve:
    def __init__(self, instance: Instance, options: Options) -> None:
        self.options, self.offer = options, offer_for(instance.problem)
        self.recorder = Recorder(self.offer, options.progress)
        self.method = known("method", options.method, ["auto", *self.offer.methods, HEURISTIC])
        require_known_names(self.offer, options)
        limit = math.inf if options.time_limit is None else options.time_limit
        budget = Budget(CLOCK.now() + limit, options.threads, options.seed, options.memory_limit)
        settings = Settings(
            SolverChoice(options.solver, options.solver_options, options.log),
            options.warm_start,
            options.bound_cuts,
            options.fractional_cuts,
            frozenset(options.without),
        )
        self.search = Search(instance, self.offer.check, budget, settings, on_change=self.recorder.observe)
        self.preparation = Preparation(self.search, self.offer, options, bounds_hold=True)
        self.scope = "standard"
        self.has_own_model = options.formulation is not None or bool(options.with_blocks)

    def run(self) -> Result:
        search = self.search
        with catching_ctrl_c(search.budget):
            try:
                self._choose_and_run() if self.method == "auto" else self._run(self.method)
            except OutOfTime as cause:
                search.note(str(cause))
                search.stop_reason = "time limit"
            except KeyboardInterrupt:
                search.budget.interruption.set()
            except MemoryError:
                search.stop_reason = "out of memory"
        return self.recorder.result(search, self.method, self.scope, self.preparation.heuristic_costs)

    def _choose_and_run(self) -> None:
        candidates = list(self._candidates())
        for name, reason in candidates:
            choice = f"method {name}: {reason}"
            self.search.note(choice)
            try:
                return self._run(name)
            except (Refusal, OutOfTime) as refusal:
                if name == candidates[-1][0] or (isinstance(refusal, OutOfTime) and self.search.budget.expired):
                    raise
                self.search.notes.remove(choice)
                self.search.note(f"method {name} is passed over: {refusal}")
        return None

    def _candidates(self) -> Iterator[tuple[str, str]]:
        methods = self.offer.methods
        preferred = dict(self.offer.preferred_methods(self.search.instance))
        if not self.has_own_model:
            yield from preferred.items()
            if HEURISTIC not in preferred:
                yield HEURISTIC, "no exact method takes this instance"
            return
        for name in dict.fromkeys([*preferred, *methods]):
            if name in methods and methods[name].builds_model:
                yield name, "it honours every block of the formulation"

    def _run(self, name: str) -> None:
        self.method = name
        search, method = self.search, self.offer.methods.get(name)
        self._formulate(method)
        self.preparation.quick(heuristics=method is None or self.options.warm_start)
        if method is None:
            self.preparation.final()
            return
        self.preparation.thorough(with_defaults=not method.prepares_itself)
        self.recorder.start_cost = search.cost
        if search.bound == math.inf or search.budget.expired:
            return
        if search.closed and self.options.early_stop:
            search.stop_reason = "start meets bound"
            return
        with search.timed("search"):
            method.run(search)

    def _formulate(self, method: Method | None) -> None:
        """Pyomo is imported only from here on, and only if the method or the user wants a model."""
        search, builds_model = self.search, method is not None and method.builds_model
        if not (builds_model or self.has_own_model):
            search.reformulate(None)
            self._require_known_switches(None)
            return
        from ..models.compiled import require_buildable
        from .setup import Standing, set_up

        with search.timed("build"):
            setup = set_up(search.instance, self.options, method.formulation if method else None)
        search.standard = setup.standing is Standing.STANDARD
        self.scope = setup.standing.value
        self.preparation.bounds_hold = setup.bounds_hold
        if method and not builds_model and not search.standard:
            others = ", ".join(name for name, other in self.offer.methods.items() if other.builds_model)
            raise Refusal(f"method {self.method} builds no model, so it cannot honour {setup.changes}; use {others}")
        if method and method.whole_model:
            require_buildable(setup.formulation, search.instance, search.budget)
        search.reformulate(setup.formulation if builds_model or not search.standard else None)
        for note in setup.notes:
            search.note(note)
        self._require_known_switches(setup)

    def _require_known_switches(self, setup: "Setup | None") -> None:
        names = {switch for method in self.offer.methods.values() for switch in method.switches}
        names |= setup.removed if setup else set()
        if names.issuperset(self.options.without):
            return
        if self.search.formulation is not None:
            names |= set(self.search.formulation.optional_roles)
            with suppress(OutOfTime):
                names |= {separator.name for _, separator in self.search.model.separators if not separator.lazy}
        for name in self.options.without:
            known("optional block or cut family", name, sorted(names))
