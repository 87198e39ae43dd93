"""From the options to a formulation, and what is known to hold for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from typing import Any

from ..models.block import Block, Effect
from ..models.formulation import Formulation
from ..problems.base import Instance
from ..runtime.errors import FormulationError, InputError, Refusal, TripblocksError
from .catalogue import known, offer_for
from .options import Options
from .user_code import load_reference, names_a_file


class Standing(Enum):
    """How a formulation stands to the shipped problem."""

    STANDARD = "standard"
    """The same problem: every heuristic, bound and method applies, and the checker gives the objective."""
    RESTRICTED = "restricted"
    """More rules at the same cost: bounds still hold, but the model must admit each solution."""
    REPRICED = "repriced"
    """Another cost: no bound holds, but shipped cuts do, since they remove no solution."""
    ALTERED = "altered"
    """A rule is missing or replaced: nothing proved for the shipped problem is used."""


@dataclass(frozen=True)
class Setup:
    formulation: Formulation
    standing: Standing
    notes: tuple[str, ...] = ()
    removed: frozenset[str] = frozenset()
    """The names in `without` that were roles of blocks."""

    @property
    def changes(self) -> str:
        """For messages: what sets the formulation apart from the shipped problem."""
        own = [block.label for block in self.formulation.blocks if not _is_shipped(block)]
        return f"block {', '.join(own)}" if own else f"the changed blocks of formulation {self.formulation.name}"

    @property
    def bounds_hold(self) -> bool:
        return self.standing in (Standing.STANDARD, Standing.RESTRICTED)


def formulation(instance: Instance, name: str | None = None) -> Formulation:
    """A shipped formulation for the instance's variant, to build or to derive from; by default the first that fits."""
    offer = offer_for(instance.problem)
    if name is not None:
        return offer.formulations[known("formulation", name, offer.formulations)](instance)
    return _first_that_fits(instance, ())


def set_up(instance: Instance, options: Options, default: str | None = None) -> Setup:
    """The formulation that the options ask for, less the blocks that are unproven for it, plus the bound cuts."""
    offer = offer_for(instance.problem)
    added = [
        offer.optional_blocks[known("optional block", name, offer.optional_blocks)]() for name in options.with_blocks
    ]
    if options.formulation is None:
        chosen = _first_that_fits(instance, added, default)
    else:
        chosen = _resolve(instance, options.formulation).add(*added)
    standing = standing_of(chosen, instance)
    unproven = [block for block in chosen.blocks if _is_shipped(block) and not _holds(block, standing)]
    labels = ", ".join(block.label for block in unproven)
    notes = [f"left out, as proved for the shipped problem only: {labels}"] if unproven else []
    chosen = _less(chosen, {block.role for block in unproven})
    if standing in (Standing.REPRICED, Standing.ALTERED):
        change = "the cost" if standing is Standing.REPRICED else "a rule"
        notes.append(f"no bound is used: they are proved for the shipped problem, and the formulation changes {change}")
    elif options.bound_cuts:
        chosen = chosen.add(*(cut for cut in offer.bound_cuts(instance, chosen) if cut.role not in chosen.roles))
    removed = frozenset(options.without) & {*chosen.roles, *(block.role for block in unproven)}
    for block in chosen.blocks:
        if block.role in removed and block.effect is Effect.RULE:
            raise Refusal(f"block {block.label} is a rule of the problem, so --without cannot switch it off")
    chosen = _less(chosen, set(removed))
    chosen.accept(instance)
    if standing is Standing.ALTERED:
        unused = instance.features().difference(*(block.uses for block in chosen.blocks))
        notes += [f"no block of formulation {chosen.name} uses the instance's {name}" for name in sorted(unused)]
    return Setup(chosen, standing, tuple(notes), removed)


def standing_of(candidate: Formulation, instance: Instance) -> Standing:
    """Compare the candidate's rules with those of each shipped formulation, and give the closest standing."""
    rules = _rules(candidate)
    standings = {Standing.ALTERED}
    for shipped in _shipped(instance):
        expected = _rules(shipped)
        missing = [block for block in expected if block not in rules]
        extra = [block for block in rules if block not in expected]
        if not all(_is_only_a_cost(block) for block in missing):
            continue
        if missing or any(block.has_cost for block in extra):
            standings.add(Standing.REPRICED)
        else:
            standings.add(Standing.RESTRICTED if extra else Standing.STANDARD)
    return next(standing for standing in Standing if standing in standings)


def _first_that_fits(instance: Instance, added: Sequence[Block], only: str | None = None) -> Formulation:
    """The first shipped formulation that accepts the instance and has what the added blocks need."""
    formulations, obstacles = offer_for(instance.problem).formulations, []
    for name in formulations if only is None else [only]:
        try:
            shipped = formulations[name](instance)
            candidate = shipped.add(*(block for block in added if block not in shipped.blocks))
            candidate.accept(instance)
        except (Refusal, FormulationError) as obstacle:
            obstacles.append(obstacle)
        else:
            return candidate
    raise Refusal(str(obstacles[0]))


def _resolve(instance: Instance, wanted: Any) -> Formulation:
    if isinstance(wanted, str) and not names_a_file(wanted):
        return formulation(instance, wanted)
    found = load_reference(wanted) if isinstance(wanted, str) else wanted
    if callable(found):
        try:
            found = found(instance)
        except TripblocksError:
            raise
        except Exception as error:
            raise FormulationError(f"formulation {wanted}: {type(error).__name__}: {error}") from error
    if not isinstance(found, Formulation):
        raise InputError(f"formulation {wanted}: should be a Formulation, or a function from an instance to one")
    return found


def _shipped(instance: Instance) -> Iterator[Formulation]:
    for compose in offer_for(instance.problem).formulations.values():
        try:
            yield compose(instance)
        except Refusal:
            continue


def _rules(candidate: Formulation) -> list[Block]:
    """A user's dominance block counts as a rule, since it and a shipped one may keep different optima."""

    def is_rule(block: Block) -> bool:
        own_dominance = block.effect is Effect.DOMINANCE and not _is_shipped(block)
        return block.effect is Effect.RULE or block.has_cost or own_dominance

    blocks = [(block.fallback() or block) if _is_shipped(block) else block for block in candidate.blocks]
    return [block for block in blocks if is_rule(block)]


def _is_shipped(block: Block) -> bool:
    return type(block).__module__.startswith(Block.__module__.partition(".")[0] + ".")


def _is_only_a_cost(block: Block) -> bool:
    return block.has_cost and type(block).declare is Block.declare


def _holds(block: Block, standing: Standing) -> bool:
    if block.effect is Effect.DOMINANCE:
        return standing is Standing.STANDARD
    return block.effect is Effect.RULE or standing is not Standing.ALTERED


def _less(whole: Formulation, roles: set[str]) -> Formulation:
    """These roles dropped or given to their fallbacks, and the optional blocks that needed them likewise."""
    successors = (block.fallback() if block.role in roles else block for block in whole.blocks)
    kept = [block for block in successors if block is not None]
    supplied = {name for block in kept for name in (block.role, *block.provides)}
    orphans = {block.role for block in kept if block.effect is not Effect.RULE and not supplied.issuperset(block.needs)}
    return _less(whole, roles | orphans) if orphans - roles else Formulation(whole.name, kept)
