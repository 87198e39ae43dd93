"""The contract of a constraint block."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Any, ClassVar, TypeAlias

from .separator import Separator

# Pyomo ships no type information.
PyomoBlock: TypeAlias = Any
PyomoModel: TypeAlias = Any
Expression: TypeAlias = Any


class Effect(Enum):
    """What a block does to the set of solutions, which decides where it may be dropped and what stays proven."""

    RULE = "rule"
    """It is part of the problem's definition."""
    CUT = "cut"
    """It removes no solution, and only tightens the relaxation."""
    DOMINANCE = "dominance"
    """It removes solutions but keeps an optimum of the shipped problem, so it is dropped from any other."""


@dataclass(frozen=True)
class Block:
    """One group of variables and constraints. Override only what the block has.

    In every method `b` is the block's own Pyomo block and `m` is the model, which holds the instance's sets and
    parameters, and every other block as `m.<role>` (with `_` for `-`).
    """

    role: ClassVar[str]
    """The slot that the block fills; a formulation has one block per role."""
    needs: ClassVar[tuple[str, ...]] = ()
    """Roles, or names under `provides`, that other blocks must supply. They are declared and filled first."""
    provides: ClassVar[tuple[str, ...]] = ()
    """Names for what the block offers beyond its role, where blocks of one role differ in their variables."""
    uses: ClassVar[tuple[str, ...]] = ()
    """The optional features of an instance that the block enforces."""
    effect: ClassVar[Effect] = Effect.RULE

    def accept(self, instance: Any) -> None:
        """Raise Refusal if the block would be wrong for this instance."""

    def size(self, instance: Any) -> int:
        """About how many nonzeros the block adds, so that a model too large is refused before it is built."""
        return 0

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        """Put the block's variables and constraints on `b`."""

    def cost(self, b: PyomoBlock, m: PyomoModel) -> Expression:
        """The block's term in the total cost, which is minimised."""
        return 0

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        """Set the block's own variables to their values in `solution`; raise InvalidSolution if there are none."""

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Any:
        """The solution that the variables' values stand for. One block of a formulation gives it."""
        return None

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        """Families of constraints that are too many to declare."""
        return ()

    def conform(self, instance: Any, solution: Any) -> Any:
        """For a DOMINANCE block: a solution that it keeps, at no greater cost, so that a start is not lost."""
        return solution

    def fallback(self) -> "Block | None":
        """For a DOMINANCE block that also states a rule: the block that takes its role where it must be dropped."""
        return None

    @property
    def has_cost(self) -> bool:
        return type(self).cost is not Block.cost

    @property
    def label(self) -> str:
        """How messages name the block."""
        return f"{type(self).__name__} ({self.role})"

    def on(self, m: PyomoModel) -> PyomoBlock:
        """This block's components in a built model."""
        return m.component(component_name(self.role))


@dataclass(frozen=True)
class DataBlock(Block):
    """The sets and parameters of a problem, which stand on the model itself and make it abstract."""

    role = "data"

    def parameters(self, m: PyomoModel) -> None:
        """Declare Sets and Params on the AbstractModel, without values."""
        raise NotImplementedError

    def values(self, instance: Any) -> Mapping[str, Any]:
        """Their values by name: a dict for an indexed component, a list for a Set, else the value itself."""
        raise NotImplementedError


def component_name(role: str) -> str:
    return role.replace("-", "_")
