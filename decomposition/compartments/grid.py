"""The instance in whole units of load.

With whole demands and compartments, whole amounts suffice: once the trips and their compartments are chosen, the
amounts of one product solve a transportation problem. Where whole units would make too many states, demands are
rounded down, compartments up, and products are merged. Each of these only adds solutions, so bounds stay valid.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...problems.base import common_step
from ...problems.compartments.instance import MultiCompartment
from ...problems.compartments.legs import Legs
from ...problems.routing.instance import SLACK
from ...runtime.arrays import Ints
from ...runtime.budget import Budget
from ...runtime.errors import OutOfTime, Refusal
from ..labelling.load_states import load_states

MOST_UNITS = 64
MOST_PRODUCTS = 8
# States times pairs of nodes: the work of one round of pricing.
MOST_WORK = 600_000_000


@dataclass(frozen=True, eq=False)
class Grid:
    """`instance` is in units of `unit`, with the same nodes. It is `faithful` if its solutions are the original's."""

    instance: MultiCompartment
    legs: Legs
    unit: float
    faithful: bool
    following: Ints
    """As in `LoadStates`."""


def on_grid(instance: MultiCompartment, budget: Budget, tries: int | None = None) -> Grid:
    for unit, products in islice(_finest_first(instance), tries):
        if budget.expired:
            raise OutOfTime("the time ran out while the load states were listed")
        sizes = tuple(math.ceil(size / unit - 1e-9) for size in instance.sizes)
        states = load_states(products, sizes)
        if states is not None and len(states.following) * len(instance.demand) ** 2 <= MOST_WORK:
            return _grid(instance, unit, products, sizes, states.following)
    raise Refusal("the instance has too many customers or compartments for pricing by load states")


def has_faithful_grid(instance: MultiCompartment) -> bool:
    try:
        return on_grid(instance, Budget(), tries=1).faithful
    except Refusal:
        return False


def _finest_first(instance: MultiCompartment) -> Iterator[tuple[float, int]]:
    """Units of load, each with a number of products to tell apart."""
    exact = common_step([*instance.demand, *instance.sizes], decimals=6)
    units = [instance.sizes[0] / parts for parts in (16, 8, 4)]
    units = [exact, *(unit for unit in units if unit > exact)] if exact else units
    # The checker's allowance, over all compartments in use, must stay below one unit.
    allowance = SLACK * 100 * (len(instance.demand) + sum(instance.demand) / instance.sizes[-1])
    for products in range(min(MOST_PRODUCTS, len(instance.products)), 0, -1):
        for unit in units:
            if allowance < unit and instance.capacity / unit < MOST_UNITS + 1:
                yield unit, products


def _grid(instance: MultiCompartment, unit: float, products: int, sizes: tuple[int, ...], following: Ints) -> Grid:
    units = [math.floor(demand / unit + 1e-9) for demand in instance.demand[1:]]
    orders = [
        customer.model_copy(update={"demand": float(demand), "product": 1 + product % products})
        for customer, demand, product in zip(instance.customers, units, instance.product[1:], strict=True)
    ]
    # A visit must take up room, or a trip could go on for ever. With split delivery such customers drop out.
    split = instance.split_delivery or 0 in units
    coarse = instance.model_copy(update={"customers": orders, "compartments": sizes, "split_delivery": split})
    legs = Legs(coarse)
    if not legs.exact:
        raise Refusal("the instance has too many customers for finding the shortest ways between all of them")
    whole = np.allclose(np.array([*units, *sizes]) * unit, [*instance.demand[1:], *instance.sizes], 1e-12, 0)
    faithful = whole and products == len(instance.products) and split == instance.split_delivery
    return Grid(coarse, legs, unit, faithful, following)
