"""A formulation with its optional blocks and cut families switched on and off."""

from collections.abc import Callable, Iterable, Iterator, Set
from functools import cached_property
from typing import Any

from ..models.block import Effect
from ..models.compiled import CompiledModel
from ..models.formulation import Formulation
from ..problems.base import Instance
from ..runtime.budget import CLOCK, Budget
from ..runtime.errors import FormulationError, OutOfTime, Refusal
from ..solvers.choice import SolverChoice
from ..solving.catalogue import offer_for
from ..solving.options import Options
from ..solving.setup import set_up
from .relaxation import Reached, relax

NOT_REACHED = Reached(float("-inf"), finished=False, note="time limit")


class Variations:
    """Each variation is built as `solve` would build it, and relaxed at most once."""

    def __init__(self, instance: Instance, options: Options, fresh_budget: Callable[[], Budget]) -> None:
        self._instance, self._options, self._fresh_budget = instance, options, fresh_budget
        self._reached: dict[Any, Reached] = {}
        self.setup = set_up(instance, options)
        self.plain = self._formulation(bound_cuts=False)
        self._latest: CompiledModel | None = None

    def built(self, formulation: Formulation) -> tuple[CompiledModel, float]:
        """The model and the time that it took. Only the latest is kept, since models may be large."""
        started = CLOCK.now()
        if self._latest is None or _blocks(self._latest.formulation) != _blocks(formulation):
            self._latest = None
            self._latest = CompiledModel(formulation, self._instance, self._fresh_budget())
        return self._latest, CLOCK.now() - started

    @cached_property
    def families(self) -> dict[str, str]:
        """The name of each cut family, and the role of the block that offers it."""
        model, _ = self.built(self.setup.formulation)
        return {separator.name: block.role for block, separator in model.separators}

    def reached(self, formulation: Formulation, families: Iterable[str] = ()) -> Reached:
        key = _blocks(formulation), frozenset(families)
        if key not in self._reached:
            try:
                model, _ = self.built(formulation)
                self._reached[key] = relax(model, key[1], SolverChoice(self._options.solver), self._fresh_budget())
            except OutOfTime:
                self._reached[key] = NOT_REACHED
        return self._reached[key]

    def contributions(self) -> Iterator[tuple[str, str, float | None, float | None]]:
        """For each optional part: its name and kind, what it adds to the rules alone, and what it adds last."""
        whole, families = self.setup.formulation, set(self.families)
        roles = set(whole.optional_roles)
        full = self.reached(whole, families)
        if not full.finished:
            return
        for name, role in self.families.items():
            last = gain(self.reached(whole, families - {name}), full)
            host = self._formulation(without=roles - _with_needs(whole, role))
            yield name, "cut family", gain(self.reached(host), self.reached(host, {name})), last
        for role in whole.optional_roles:
            others, own = roles - _with_needs(whole, role), {name for name in families if self.families[name] == role}
            rest = self._formulation(without=others | {role})
            alone = gain(self.reached(rest), self.reached(self._formulation(without=others), own))
            last = gain(self.reached(self._formulation(without={role}), families), full)
            yield (
                role,
                "bound cut" if role not in self.plain.roles else f"{whole[role].effect.value} block",
                alone,
                last,
            )
        for name, make in offer_for(self._instance.problem).optional_blocks.items():
            if make().effect is not Effect.RULE and make().role not in whole.roles:
                yield from self._added(name, roles, full)

    def _added(
        self, name: str, roles: Set[str], full: Reached
    ) -> Iterator[tuple[str, str, float | None, float | None]]:
        """A block that `--with` adds, if this formulation can take it."""
        try:
            larger = self._formulation(with_blocks=(*self._options.with_blocks, name))
            offered = {separator.name for _, separator in self.built(larger)[0].separators}
            last = gain(full, self.reached(larger, offered))
            only = self._formulation(with_blocks=(*self._options.with_blocks, name), without=roles)
            alone = gain(self.reached(self._formulation(without=roles)), self.reached(only, offered - {*self.families}))
        except (FormulationError, Refusal, OutOfTime):
            return
        yield name, "on request", alone, last

    def _formulation(self, **changes: Any) -> Formulation:
        return set_up(self._instance, self._options.model_copy(update=changes)).formulation


def gain(before: Reached, after: Reached) -> float | None:
    """None unless both relaxations were solved to their end; a solver's noise counts as nothing."""
    difference = after.cost - before.cost
    if not (before.finished and after.finished and abs(difference) < float("inf")):
        return None
    return 0.0 if abs(difference) <= 1e-7 * abs(after.cost) else difference


def _blocks(formulation: Formulation) -> tuple[tuple[str, type], ...]:
    return tuple((block.role, type(block)) for block in formulation.blocks)


def _with_needs(formulation: Formulation, role: str) -> set[str]:
    """The role, and those of all blocks that it rests on."""
    needs = set(formulation[role].needs)
    suppliers = [
        block.role for block in formulation.blocks if block.role != role and needs & {block.role, *block.provides}
    ]
    return {role}.union(*(_with_needs(formulation, supplier) for supplier in suppliers))
