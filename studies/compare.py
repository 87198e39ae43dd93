"""Compare the relaxations and bounds of instances."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, replace
from os import PathLike
from typing import Any

from ..problems.base import Instance
from ..runtime.budget import CLOCK, Budget
from ..runtime.errors import FormulationError, InputError, OutOfTime, Refusal
from ..runtime.lazy import loaded
from ..solving import files
from ..solving.catalogue import known, offer_for
from ..solving.offer import Bound, Method
from ..solving.options import Options
from ..solving.pipeline import solve
from ..solving.result import Result
from ..solving.setup import Standing, set_up
from ..solving.user_code import names_a_file
from ..solving.validation import validated
from .ablation import Roots, Variations
from .comparison import (
    CombinatorialBound,
    Comparison,
    Contribution,
    FormulationBounds,
    InstanceComparison,
    Measured,
    MethodBound,
)
from .contradictions import exceeds
from .relaxation import NOT_REACHED, Reached, timed

Given = Instance | str | PathLike[str]


def compare(
    instances: Given | Sequence[Given] | Mapping[str, Instance],
    *,
    formulations: Any = (),
    with_blocks: Sequence[str] = (),
    ablation: bool = True,
    start: Any = None,
    solver: str = "auto",
    time_limit: float | None = 10,
    memory_limit: float = 2000,
    progress: Callable[[str], Any] | None = None,
) -> Comparison:
    """The bound of each formulation, method and combinatorial argument, and its gap to the best known solution.

    `formulations` are given as for `solve`. Shipped names narrow the comparison to them, and a user's own join it.
    `time_limit` is for each bound, and for the solve that finds the best known solution, which may have a `start`.
    """
    chosen = {"with_blocks": with_blocks, "solver": solver, "time_limit": time_limit, "memory_limit": memory_limit}
    options = validated(Options, chosen, "options")
    if isinstance(instances, Mapping):
        named = list(instances.items())
    else:
        named = [_named(given, number) for number, given in enumerate(_listed(instances), 1)]
    if start is not None and len(named) != 1:
        raise InputError("a start belongs to one instance, so give only that one")
    tell = progress or (lambda _: None)
    comparers = [_Comparer(name, instance, options, ablation, tell) for name, instance in named]
    wanted = [comparer.wanted(_listed(formulations)) for comparer in comparers]
    return Comparison([comparer.run(each, start) for comparer, each in zip(comparers, wanted, strict=True)])


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _named(given: Given, number: int) -> tuple[str, Instance]:
    if isinstance(given, Instance):
        return given.name or f"instance {number}", given
    return str(given), files.read(given)


class _Comparer:
    def __init__(self, name: str, instance: Instance, options: Options, ablation: bool, tell: Callable[[str], Any]):
        self.name, self.instance, self.options, self.ablation = name, instance, options, ablation
        self.offer, self.sense = offer_for(instance.problem), -1 if instance.maximises else 1
        self.tell = lambda step: tell(f"{name}: {step}")
        self.contradictions: list[str] = []

    def wanted(self, given: Sequence[Any]) -> dict[str, Any]:
        """The formulations by name. A user's are loaded now, so that a mistake in one shows before any solve."""
        shipped = [each for each in given if isinstance(each, str) and not names_a_file(each)]
        found = {
            known("formulation", name, self.offer.formulations): name for name in shipped or self.offer.formulations
        }
        for own in (each for each in given if each not in shipped):
            name = own if isinstance(own, str) else getattr(own, "name", None) or getattr(own, "__name__", "own")
            while name in found:
                name += "'"
            found[name] = own
            try:
                set_up(self.instance, self.options.model_copy(update={"formulation": own, "bound_cuts": False}))
            except Refusal:
                continue
        return found

    def run(self, wanted: dict[str, Any], start: Any) -> InstanceComparison:
        self.best = self._solved(None, start)
        self.own_best: dict[str, Result] = {}
        formulations = [self._formulation(name, given) for name, given in wanted.items()]
        own = {name: given for name, given in wanted.items() if name not in self.offer.formulations}
        methods = [
            self._method(name, method, label, given)
            for name, method in self.offer.methods.items()
            for label, given in [(None, None), *(own.items() if method.builds_model else ())]
            if method.root_bound
        ]
        return InstanceComparison(
            name=self.name,
            problem=self.instance.problem,
            maximises=self.instance.maximises,
            status=self.best.status,
            best_known=self.best.objective,
            formulations=formulations,
            methods=methods,
            bounds=[self._bound(name, bound) for name, bound in self.offer.bounds.items()],
            contradictions=self.contradictions,
        )

    def _budget(self) -> Budget:
        limit = self.options.time_limit
        return Budget(megabytes=self.options.memory_limit).within(math.inf if limit is None else limit)

    def _solved(self, formulation: Any, start: Any) -> Result:
        self.tell("the best known solution")
        result = solve(self.instance, **dict(self.options) | {"formulation": formulation, "start": start})
        if result.stop_reason == "interrupted":
            raise KeyboardInterrupt
        if result.scope != Standing.ALTERED.value:  # without one of the rules, a solution may well fail the check
            self.contradictions += result.faults
        return result

    def _formulation(self, name: str, given: Any) -> FormulationBounds:
        self.tell(name)
        try:
            variations = Variations(self.instance, self.options.model_copy(update={"formulation": given}), self._budget)
            model, seconds = variations.built(variations.plain)
            whole, standing = variations.setup.formulation, variations.setup.standing
            lp = variations.reached(variations.plain)
            if standing is not Standing.STANDARD and name not in self.offer.formulations:
                self.own_best[name] = self._solved(given, self.best.solution)
            best = self.own_best.get(name, self.best)
            found = FormulationBounds(
                name=name,
                scope=standing.value,
                best_known=best.objective,
                columns=model.program.columns,
                integer_columns=int(model.program.integer.sum()),
                rows=model.program.rows,
                nonzeros=int(model.program.matrix.nnz),
                build_seconds=seconds,
                lp=self._measured(f"the LP of {name}", lp, best),
            )
        except (Refusal, OutOfTime, FormulationError) as obstacle:
            if isinstance(obstacle, FormulationError) and name not in self.offer.formulations:
                raise
            return FormulationBounds(name, lp=_missing(obstacle))
        found = replace(found, lp_with_bound_cuts=found.lp)
        try:
            if whole.roles != variations.plain.roles:
                with_cuts = self._measured(f"{name} with bound cuts", variations.reached(whole), best)
                found = replace(found, lp_with_bound_cuts=with_cuts)
            if variations.families:
                separated = variations.reached(whole, variations.families)
                found = replace(found, separation=self._measured(f"separation on {name}", separated, best))
            if self.ablation:
                self.tell(f"ablation of {name}")
                found = replace(found, ablation=[_contribution(*part, best) for part in variations.contributions()])
        except (Refusal, OutOfTime) as obstacle:  # the cuts may take the model past a licence or a limit
            found = replace(found, separation=found.separation or _missing(obstacle))
        return found

    def _method(self, name: str, method: Method, label: str | None, given: Any) -> MethodBound:
        self.tell(name)
        best = self.own_best.get(label or "", self.best)
        try:
            if not method.builds_model:
                self._require_shipped_bounds_hold()
            roots = Roots(self.instance, method, self.options.model_copy(update={"formulation": given}), self._budget)
            plain = self._measured(f"the root of {name} without cuts", roots.plain, best)
            full = self._measured(f"the root of {name}", roots.full, best)
            parts = [_contribution(*part, best) for part in roots.contributions()] if self.ablation else []
        except (Refusal, OutOfTime, FormulationError) as obstacle:
            return MethodBound(name, label, None, _missing(obstacle))
        self.contradictions += roots.faults
        return MethodBound(name, label, plain, full, parts)

    def _bound(self, name: str, bound: Bound) -> CombinatorialBound:
        self.tell(name)
        run, budget, started = loaded(bound.run), self._budget(), CLOCK.now()
        try:
            self._require_shipped_bounds_hold()
            found = run(self.instance, budget)
            reached = timed(found[0] if isinstance(found, tuple) else found, started, budget)
            measured = self._measured(f"bound {name}", reached, self.best, proven=bound.proven)
        except (Refusal, OutOfTime) as obstacle:
            measured = _missing(obstacle)
        return CombinatorialBound(**asdict(measured), name=name, proven=bound.proven)

    def _require_shipped_bounds_hold(self) -> None:
        if Standing(self.best.scope) not in (Standing.STANDARD, Standing.RESTRICTED):
            raise Refusal("it is proved for the shipped problem, which the added blocks change")

    def _measured(self, source: str, reached: Reached, best: Result, *, proven: bool = True) -> Measured:
        cost, note, gap = float(reached.cost), reached.note, None
        if best.objective is not None:
            best_cost = self.sense * best.objective
            if exceeds(cost, best_cost):
                note = "beyond the best known solution, so not a bound"
                if proven:
                    claim = f"{source} gives {self.sense * cost:.10g}"
                    self.contradictions.append(f"{claim}, but a checked solution has {best.objective:.10g}")
            if math.isfinite(cost) and best_cost:
                gap = (best_cost - cost) / abs(best_cost)
        bound = self.sense * cost + 0.0 if math.isfinite(cost) else None
        return Measured(bound, gap, reached.seconds, reached.finished, note)


def _missing(obstacle: Exception) -> Measured:
    if isinstance(obstacle, OutOfTime):
        return Measured(finished=False, note=NOT_REACHED.note)
    return Measured(note=f"refused: {obstacle}")


def _contribution(name: str, kind: str, alone: float | None, last: float | None, best: Result) -> Contribution:
    alone_share, last_share = (
        amount / abs(best.objective) if amount is not None and best.objective else None for amount in (alone, last)
    )
    return Contribution(name, kind, alone, last, alone_share, last_share)
