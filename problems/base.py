"""What the instances and solutions of all problems have in common."""

from collections.abc import Iterable
from decimal import Decimal
from math import gcd
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from ..runtime.errors import InvalidSolution

LARGEST_NUMBER = 1e12
MOST_ITEMS = 100_000


def _not_a_truth_value(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("should be a number")
    return value


_Numeric = BeforeValidator(_not_a_truth_value)
Number = Annotated[float, Field(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER), _Numeric]
NonNegative = Annotated[float, Field(ge=0, le=LARGEST_NUMBER), _Numeric]
Positive = Annotated[float, Field(gt=0, le=LARGEST_NUMBER), _Numeric]
Count = Annotated[int, Field(ge=1, le=int(LARGEST_NUMBER)), _Numeric]


class Record(BaseModel):
    """Immutable, validated data. Validators raise ValueError with the cause; the reader adds file and place."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


class Instance(Record):
    """The data of one problem. A subclass narrows `problem` to its own name, with that name as the default."""

    maximises: ClassVar[bool] = False

    format_version: Literal[1] = 1
    problem: str
    name: str | None = None

    def features(self) -> frozenset[str]:
        """The optional rules that this instance's data switches on; blocks claim them in `Block.uses`."""
        return frozenset()

    def cost_step(self) -> float | None:
        """A number that the optimum is surely a whole multiple of, if there is one; bounds are rounded up to it."""
        return None

    def conventions(self) -> dict[str, str]:
        """Choices that change the objective and so stand beside every result, such as the rounding of distances."""
        return {}


class Solution(Record):
    """The decisions of one problem, numbered from 1 in input order."""


def require(holds: object, message: str) -> None:
    """For checkers: raise InvalidSolution unless the rule holds."""
    if not holds:
        raise InvalidSolution(message)


def common_step(values: Iterable[float], decimals: int = 9) -> float | None:
    """The largest number that divides all the values as they are written, if they have few enough decimals."""
    scaled = [Decimal(repr(float(value))).scaleb(decimals) for value in set(values)]
    if any(value != value.to_integral_value() for value in scaled):
        return None
    return gcd(*map(int, scaled)) / 10.0**decimals or None
