"""Layers: the copies of the network that a model holds, one per day or one per day and vehicle."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..block import Block, Expression, PyomoBlock, PyomoModel


@dataclass(frozen=True, eq=False)
class Layer:
    """`visit[i]` is the variable that says whether the layer visits customer i, or the number 1 if it must."""

    day: int
    vehicle: int | None
    visit: Mapping[int, Expression]
    most_routes: int

    @property
    def key(self) -> tuple[int, ...]:
        """The layer's part of a variable's index: (t,) or (t, k)."""
        return (self.day,) if self.vehicle is None else (self.day, self.vehicle)

    @property
    def nodes(self) -> list[int]:
        return [0, *self.visit]


class ByDay(Block):
    """No vehicle index: all routes of a day share one layer.

    A block of this role lists its layers in `all`, and its `fill` puts each layer's routes in `filled`.
    """

    role = "layers"
    needs = ("visits",)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.all = [Layer(t, None, visit, m.most_routes) for t, visit in visits_by_day(m).items()]

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        b.filled = {
            layer: [route.customers for route in solution.routes if day_of(route) == layer.day] for layer in b.all
        }


def visits_by_day(m: PyomoModel) -> dict[int, dict[int, Expression]]:
    """y[i, t] by day and customer, without the days on which nobody may be visited."""
    by_day: dict[int, dict[int, Expression]] = defaultdict(dict)
    for i, t in m.stops:
        by_day[t][i] = m.visits.y[i, t]
    return dict(by_day)


def day_of(route: Any) -> int:
    return getattr(route, "day", 1)


def customer_pairs(instance: Any) -> int:
    """How many edges one layer per day has; for estimates of size."""
    return sum(len(customers) * (len(customers) + 1) // 2 for customers in instance.customers_by_day.values())
