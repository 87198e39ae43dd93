"""The data of a multi-compartment problem, and its solutions."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from ..base import MOST_ITEMS, Count, NonNegative, Positive, Solution, common_step
from ..routing.instance import SLACK, Route
from ..routing.network import DepotInstance
from ..routing.sites import Site

MOST_COMPARTMENTS = 20
# Loading compartments of unequal size is a search that grows exponentially.
MOST_UNEQUAL_COMPARTMENTS = 10


def _number_or_name(value: Any) -> int | str:
    if isinstance(value, str) and value.strip():
        return int(value) if value.isdecimal() and int(value) else value
    if isinstance(value, int | float) and not isinstance(value, bool) and value >= 1 and value % 1 == 0:
        return int(value)
    raise ValueError("should be a name, or a whole number from 1")


Product = Annotated[int | str, PlainValidator(_number_or_name, json_schema_input_type=int | str)]


class Order(Site):
    """A customer, who orders `demand` of one product."""

    demand: NonNegative
    product: Product


class MultiCompartment(DepotInstance):
    """Equal vehicles, as many as are needed. `shift` is in minutes and `speed` in distance per minute."""

    problem: Literal["multi-compartment"] = "multi-compartment"
    customers: tuple[Order, ...]
    compartments: tuple[Positive, ...] = Field(min_length=1, max_length=MOST_COMPARTMENTS)
    fixed_cost: NonNegative
    cost_per_distance: NonNegative
    shift: Positive
    speed: Positive = 1
    max_trips: Count = 1
    overtime: bool = False
    split_delivery: bool = False

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        if len(self.compartments) > MOST_UNEQUAL_COMPARTMENTS and len(set(self.compartments)) > 1:
            raise ValueError(
                f"compartments differ in size, and then their number is limited to {MOST_UNEQUAL_COMPARTMENTS}"
            )
        if self.split_delivery and sum(self.demand) > MOST_ITEMS * self.capacity:
            raise ValueError(f"the orders fill over {MOST_ITEMS:,} vehicles; do demands and compartments share a unit?")
        return self

    @cached_property
    def products(self) -> tuple[int | str, ...]:
        """The products that are ordered: numbers in order, then names."""
        ordered = {customer.product for customer in self.customers}
        return tuple(sorted(ordered, key=lambda product: (isinstance(product, str), product)))

    @cached_property
    def product(self) -> tuple[int, ...]:
        """By node, the position of its product in `products`."""
        position = {product: index for index, product in enumerate(self.products)}
        return (0, *(position[customer.product] for customer in self.customers))

    @cached_property
    def demand(self) -> tuple[float, ...]:
        """By node."""
        return (0.0, *(float(customer.demand) for customer in self.customers))

    @cached_property
    def to_serve(self) -> tuple[int, ...]:
        """The customers who must be visited: all, except that with split delivery an order of nothing needs no part."""
        nodes = range(1, len(self.customers) + 1)
        return tuple(node for node in nodes if not self.split_delivery or self.demand[node] > SLACK)

    @cached_property
    def sizes(self) -> tuple[float, ...]:
        """The compartments, largest first."""
        return tuple(sorted(map(float, self.compartments), reverse=True))

    @property
    def capacity(self) -> float:
        return sum(self.compartments)

    @property
    def most_routes(self) -> int:
        """Some optimal solution has no more trips than this.

        With split delivery, take amounts that are a basic solution of the transportation problem from the products
        on each trip to the customers. At most one trip for each customer is then not full.
        """
        return len(self.to_serve) + self.split_delivery * int(sum(self.demand) / self.capacity + 1e-9)

    @property
    def reach(self) -> float:
        """The distance that a vehicle covers in one shift."""
        return self.shift * self.speed

    @property
    def longest_day(self) -> float:
        """The most that a vehicle may drive, with the checker's allowance for noise."""
        return math.inf if self.overtime else (self.shift + SLACK) * self.speed

    @property
    def overtime_rate(self) -> float:
        """The cost of a unit of distance beyond `reach`, on top of `cost_per_distance`."""
        return self.fixed_cost / self.reach if self.overtime else 0.0

    def vehicle_cost(self, distance: float) -> float:
        """The cost of a vehicle that drives this far in all; infinite if it may not."""
        if distance > self.longest_day:
            return math.inf
        beyond = max(0.0, distance - self.reach)
        return self.fixed_cost + self.cost_per_distance * distance + self.overtime_rate * beyond

    def loads(self, nodes: Iterable[int], amounts: Iterable[float] | None = None) -> tuple[float, ...]:
        """The total of each product in these customers' orders, or in the given amounts for them."""
        totals = [0.0] * len(self.products)
        if amounts is None:
            for node in nodes:
                totals[self.product[node]] += self.demand[node]
        else:
            for node, amount in zip(nodes, amounts, strict=True):
                totals[self.product[node]] += amount
        return tuple(totals)

    def features(self) -> frozenset[str]:
        switched_on = {
            "compartments": True,
            "shift": True,
            "multiple trips": self.max_trips > 1,
            "overtime": self.overtime,
            "split delivery": self.split_delivery,
        }
        return frozenset(name for name, on in switched_on.items() if on)

    def cost_step(self) -> float | None:
        step = None if self.overtime else self.distance_step()
        rate = common_step([self.cost_per_distance], decimals=5)
        if step is None or rate is None or common_step([step], decimals=4) is None:
            return None
        return common_step([self.fixed_cost, round(rate * step, 9)])


class Trip(Route):
    """`amounts` says what each stop receives; without it, each receives its whole order."""

    vehicle: Count
    amounts: tuple[NonNegative, ...] | None = None


class Deliveries(Solution):
    """A vehicle makes its trips in the order of this list."""

    routes: tuple[Trip, ...]

    def by_vehicle(self) -> dict[int, list[Trip]]:
        days: dict[int, list[Trip]] = {}
        for trip in sorted(self.routes, key=lambda trip: trip.vehicle):
            days.setdefault(trip.vehicle, []).append(trip)
        return days


def deliveries_of(days: Iterable[Iterable[Sequence[int]]]) -> Deliveries:
    """The solution in which each vehicle, in turn, makes these trips, and no order is split."""
    busy = filter(None, ([trip for trip in day if len(trip)] for day in days))
    return Deliveries(
        routes=tuple(
            Trip(customers=tuple(map(int, trip)), vehicle=vehicle)
            for vehicle, day in enumerate(busy, 1)
            for trip in day
        )
    )
