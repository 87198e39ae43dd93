"""What every problem with one depot shares: numbered nodes and the distances between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from ...runtime.arrays import Floats
from ..base import Instance, NonNegative, common_step
from .sites import ROUNDING_STEP, Rounding, Site, distance_between, distance_matrix

MOST_CUSTOMERS = 5000


@dataclass(frozen=True, eq=False)
class _Held:
    """Keeps a cached array out of pydantic's comparison of two instances."""

    array: Floats


class DepotInstance(Instance):
    """Node 0 is the depot and node i is customer i. A subclass narrows `depot` and `customers` to its own records."""

    depot: Site = Site()
    customers: tuple[Site, ...]
    distances: tuple[tuple[NonNegative, ...], ...] | None = None
    rounding: Rounding = "none"

    @model_validator(mode="after")
    def _distances_are_known(self) -> Self:
        count = len(self.sites)
        if count - 1 > MOST_CUSTOMERS:
            raise ValueError(f"there are {count - 1:,} customers, and the limit is {MOST_CUSTOMERS:,}")
        if self.distances is None:
            for node, site in enumerate(self.sites):
                if site.x is None:
                    advice = "" if node else "; in a table, add a row named depot"
                    raise ValueError(f"{self.describe(node)} has no x and y, and there is no distances matrix{advice}")
            return self
        if len(self.distances) != count:
            raise ValueError(f"distances has {len(self.distances)} rows; the depot and the customers need {count}")
        for number, row in enumerate(self.distances, 1):
            if len(row) != count:
                raise ValueError(f"row {number} of distances has {len(row)} entries, and should have {count}")
        return self

    @property
    def sites(self) -> tuple[Site, ...]:
        return (self.depot, *self.customers)

    @property
    def customers_by_day(self) -> dict[int, list[int]]:
        """The customers that may be visited on each day. A problem without days has just day 1."""
        return {1: list(range(1, len(self.customers) + 1))}

    @property
    def most_routes(self) -> int:
        """No solution has more routes than this on one day."""
        return len(self.customers)

    @property
    def matrix(self) -> Floats:
        """Distances by node, rounded, with a zero diagonal. It is cached, so do not write to it."""
        return self._matrix.array

    @cached_property
    def symmetric(self) -> bool:
        return self.distances is None or bool(np.array_equal(self.matrix, self.matrix.T))

    def site(self, node: int) -> Site:
        return self.customers[node - 1] if node else self.depot

    def distance(self, start: int, end: int) -> float:
        """One distance, from the input alone; checkers use this and solvers use `matrix`."""
        if self.distances is not None:
            return 0.0 if start == end else self.distances[start][end]
        return distance_between(self.site(start), self.site(end), self.rounding)

    def route_length(self, customers: Sequence[int]) -> float:
        return sum(self.distance(start, end) for start, end in pairwise((0, *customers, 0)))

    def label(self, node: int) -> str:
        """For tables and plots: the name, or else the number."""
        return self.site(node).name or (str(node) if node else "depot")

    def describe(self, node: int) -> str:
        """For messages: "customer 3 (Mill)"."""
        name = self.site(node).name
        return (f"customer {node}" if node else "the depot") + (f" ({name})" if name else "")

    def distance_step(self) -> float | None:
        """A number that every distance is a whole multiple of, if one is known."""
        if self.distances is None:
            return ROUNDING_STEP[self.rounding]
        values = np.unique(self.matrix)
        return common_step(values.tolist()) if common_step(values[-50:].tolist()) else None

    def conventions(self) -> dict[str, str]:
        return {"rounding": self.rounding if self.distances is None else "none (distances as given)"}

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A validated copy. pydantic's own would keep the cached arrays of the original."""
        return type(self)(**{name: getattr(self, name) for name in type(self).model_fields} | dict(update or {}))

    @cached_property
    def _matrix(self) -> _Held:
        if self.distances is None:
            return _Held(distance_matrix(self.sites, self.rounding))
        matrix = np.array(self.distances, dtype=float)
        np.fill_diagonal(matrix, 0)
        return _Held(matrix)
