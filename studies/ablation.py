"""A formulation or a method with its optional blocks and cut families switched on and off."""

from collections.abc import Callable, Iterable, Iterator, Set
from functools import cached_property
from typing import Any

from ..decomposition.search import Search, Settings
from ..models.block import Block, Effect
from ..models.compiled import CompiledModel
from ..models.formulation import Formulation
from ..problems.base import Instance
from ..runtime.budget import CLOCK, Budget
from ..runtime.errors import FormulationError, OutOfTime, Refusal
from ..runtime.lazy import loaded
from ..solvers.choice import SolverChoice
from ..solving.catalogue import offer_for
from ..solving.offer import Method
from ..solving.options import Options
from ..solving.setup import Standing, set_up
from .relaxation import NOT_REACHED, Reached, relax, timed

Part = tuple[str, str, float | None, float | None]
"""An optional part's name and kind, what it adds to the bound alone, and what it adds to all the others."""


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

    def contributions(self) -> Iterator[Part]:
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
            if type(whole[role]).declare is Block.declare and role in self.families.values():
                continue  # the block is nothing but its cut families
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

    def _added(self, name: str, roles: Set[str], full: Reached) -> Iterator[Part]:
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


class Roots:
    """A method's bound before branching. It is given no solution, which would let it cut the relaxation down."""

    def __init__(self, instance: Instance, method: Method, options: Options, fresh_budget: Callable[[], Budget]):
        self._instance, self._method, self._options, self._fresh_budget = instance, method, options, fresh_budget
        self._setup = set_up(instance, options, method.formulation) if method.builds_model else None
        self.faults: list[str] = []
        self.plain, _ = self._reached(cuts=False)
        self.full, search = self._reached()
        used = {name for name, count in search.statistics.get("cuts_by_family", {}).items() if count}
        offered = [separator.name for _, separator in search.built_model.separators] if search.built_model else []
        self._families = {*offered, *used.intersection(method.switches)}

    def contributions(self) -> Iterator[Part]:
        if gain(self.plain, self.full) is None:
            return
        for name in sorted(self._families):
            if gain(self.plain, self.full):
                alone, _ = self._reached(self._families - {name})
                yield name, "cut family", gain(self.plain, alone), gain(self._reached({name})[0], self.full)
            else:
                yield name, "cut family", 0.0, 0.0

    def _reached(self, without: Iterable[str] = (), *, cuts: bool = True) -> tuple[Reached, Search[Any]]:
        root_bound = loaded(self._method.root_bound)
        settings = Settings(SolverChoice(self._options.solver), fractional_cuts=cuts, without=frozenset(without))
        search = Search(self._instance, offer_for(self._instance.problem).check, self._fresh_budget(), settings)
        if self._setup:
            search.formulation, search.standard = self._setup.formulation, self._setup.standing is Standing.STANDARD
        started = CLOCK.now()
        try:
            cost = root_bound(search)
        except OutOfTime:
            return NOT_REACHED, search
        self.faults += search.faults if search.standard else []
        return timed(cost, started, search.budget), search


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
