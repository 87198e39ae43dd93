"""A named list of blocks, and the Pyomo model that it stands for."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Any

import pyomo.environ as pyo

from ..runtime.errors import FormulationError, Refusal, TripblocksError
from .block import Block, DataBlock, Effect, Expression, PyomoBlock, PyomoModel, component_name


@dataclass(frozen=True, init=False)
class Formulation:
    """Immutable: `add`, `replace` and `remove` each return a new formulation, checked for unmet needs."""

    name: str
    blocks: tuple[Block, ...]

    def __init__(self, name: str, blocks: Iterable[Block]) -> None:
        object.__setattr__(self, "name", name)
        object.__setattr__(self, "blocks", _in_order_of_need(name, tuple(blocks)))

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(block.role for block in self.blocks)

    @property
    def optional_roles(self) -> tuple[str, ...]:
        """The roles of the blocks that the optimum does not depend on."""
        return tuple(block.role for block in self.blocks if block.effect is not Effect.RULE)

    def __getitem__(self, role: str) -> Block:
        if role not in self.roles:
            raise FormulationError(f"formulation {self.name} has no role {role!r}; it has {', '.join(self.roles)}")
        return self.blocks[self.roles.index(role)]

    def add(self, *blocks: Block) -> "Formulation":
        return Formulation(self.name, self.blocks + blocks)

    def replace(self, *blocks: Block) -> "Formulation":
        """Put each block in the place of the one with the same role."""
        _require_blocks(self.name, blocks)
        successor = {self[block.role].role: block for block in blocks}
        return Formulation(self.name, (successor.get(block.role, block) for block in self.blocks))

    def remove(self, *roles: str) -> "Formulation":
        removed = {self[role].role for role in roles}
        return Formulation(self.name, (block for block in self.blocks if block.role not in removed))

    def renamed(self, name: str) -> "Formulation":
        return Formulation(name, self.blocks)

    def accept(self, instance: Any) -> None:
        """Raise Refusal, naming the block, if one of them would be wrong for the instance."""
        for block in self.blocks:
            try:
                block.accept(instance)
            except Refusal as refusal:
                raise Refusal(f"formulation {self.name}, block {block.label}: {refusal}") from None

    def size(self, instance: Any) -> int:
        """About how many nonzeros the model will have."""
        return sum(block.size(instance) for block in self.blocks)

    def abstract(self) -> PyomoModel:
        """The Pyomo AbstractModel: parameters, one Pyomo block per role, and the objective `total_cost`."""
        model = pyo.AbstractModel(name=self.name)
        for block in self.blocks:
            if isinstance(block, DataBlock):
                block.parameters(model)
        for block in self.blocks:
            name = component_name(block.role)
            if hasattr(model, name):
                raise FormulationError(f"block {block.label}: the model already uses the name {name!r}")
            model.add_component(name, pyo.Block(rule=partial(_declare, block)))
        model.total_cost = pyo.Objective(rule=partial(_total_cost, self.blocks))
        return model

    def data(self, instance: Any) -> dict[str, Any]:
        """The values of the abstract model's sets and parameters."""
        blocks = [block for block in self.blocks if isinstance(block, DataBlock)]
        return {name: value for block in blocks for name, value in block.values(instance).items()}

    def build(self, instance: Any) -> PyomoModel:
        """The concrete Pyomo model of an instance."""
        self.accept(instance)
        values = {name: each if isinstance(each, dict) else {None: each} for name, each in self.data(instance).items()}
        with _quiet_pyomo():
            return self.abstract().create_instance({None: values}, name=self.name)


@contextmanager
def blaming(block: Block, action: str) -> Iterator[None]:
    """Name the block in any error that its code raises."""
    try:
        yield
    except TripblocksError:
        raise
    except Exception as error:
        raise FormulationError(f"block {block.label} failed to {action}: {type(error).__name__}: {error}") from error


@contextmanager
def _quiet_pyomo() -> Iterator[None]:
    """Pyomo logs each error to standard output before it raises it."""
    logger = logging.getLogger("pyomo.core")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _declare(block: Block, b: PyomoBlock) -> None:
    with blaming(block, "declare its components"):
        block.declare(b, b.parent_block())


def _total_cost(blocks: tuple[Block, ...], m: PyomoModel) -> Expression:
    total = 0
    for block in blocks:
        with blaming(block, "give its cost"):
            total = total + block.cost(block.on(m), m)
    return total


def _require_blocks(name: str, blocks: tuple[Block, ...]) -> None:
    for block in blocks:
        if not isinstance(block, Block):
            raise FormulationError(f"formulation {name}: {block!r} is not an instance of Block")
        if not isinstance(getattr(block, "role", None), str):
            raise FormulationError(f"formulation {name}: block {type(block).__name__} names no role")
        if isinstance(block.needs, str):
            raise FormulationError(f"formulation {name}: the needs of block {block.label} should be a tuple of names")


def _in_order_of_need(name: str, blocks: tuple[Block, ...]) -> tuple[Block, ...]:
    """The given order, but with each block after those that it needs."""
    _require_blocks(name, blocks)
    by_role: dict[str, Block] = {}
    for block in blocks:
        if block.role in by_role:
            raise FormulationError(
                f"formulation {name}: blocks {type(by_role[block.role]).__name__} and {type(block).__name__} "
                f"both have the role {block.role!r}; use replace() to swap one for the other"
            )
        by_role[block.role] = block
    needed: dict[str, set[str]] = {role: set() for role in by_role}
    for block in blocks:
        for need in block.needs:
            suppliers = {other.role for other in blocks if other is not block and need in (other.role, *other.provides)}
            if not suppliers:
                raise FormulationError(f"formulation {name}: block {block.label} needs {need!r}, which no block gives")
            needed[block.role] |= suppliers
    try:
        TopologicalSorter(needed).prepare()
    except CycleError as cycle:
        raise FormulationError(f"formulation {name}: blocks need each other: {' → '.join(cycle.args[1])}") from None
    ordered: dict[str, Block] = {}
    while len(ordered) < len(blocks):
        role = next(role for role in by_role if role not in ordered and needed[role] <= ordered.keys())
        ordered[role] = by_role[role]
    return tuple(ordered.values())
