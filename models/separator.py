"""How a block offers constraints on demand."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from ..runtime.arrays import Floats


@dataclass(frozen=True)
class Point:
    """The values that a solver proposes: `point[variable]`, or `point.of(variables)` as an array."""

    values: Floats
    column_of: Mapping[int, int]
    integral: bool

    def __getitem__(self, variable: Any) -> float:
        return float(self.values[self.column_of[id(variable)]])

    def of(self, variables: Iterable[Any]) -> Floats:
        return self.values[[self.column_of[id(variable)] for variable in variables]]


@dataclass(frozen=True)
class Cut:
    """lower ≤ Σ coefficients · variables ≤ upper. Faster to make than the Pyomo inequality that it stands for."""

    variables: Sequence[Any]
    coefficients: Sequence[float] | Floats
    lower: float = -inf
    upper: float = inf


@dataclass(frozen=True)
class Separator:
    """A family of constraints. `separate` yields those that a point violates, as Cuts or Pyomo inequalities.

    A `lazy` family is part of the model: on an integral point it must find a violated constraint if there is one.
    Any other family only tightens the relaxation, and can be switched off by its name.
    """

    name: str
    separate: Callable[[Point], Iterable[Any]]
    lazy: bool = True
