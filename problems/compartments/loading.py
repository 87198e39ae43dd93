"""Which product goes in which compartment."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..routing.instance import SLACK
from .instance import MultiCompartment, Trip


class Filling(NamedTuple):
    """One compartment on one trip; `product` is None if it stays empty."""

    size: float
    product: int | str | None
    amount: float


def fits(loads: Sequence[float], sizes: tuple[float, ...]) -> bool:
    """Whether compartments of these sizes, largest first, hold the load of each product."""
    if sizes[0] == sizes[-1]:
        return _needed(loads, sizes[0]) <= len(sizes)
    return _fits_unequal(tuple(sorted(load for load in loads if load > SLACK)), sizes)


def room_for(product: int, loads: Sequence[float], sizes: tuple[float, ...]) -> float:
    """How much more of one product fits beside the loads."""
    others = tuple(sorted(load for index, load in enumerate(loads) if index != product and load > SLACK))
    if sizes[0] == sizes[-1]:
        return max(0.0, (len(sizes) - _needed(others, sizes[0])) * sizes[0] - loads[product])
    return max(0.0, _most_left(others, sizes) - loads[product])


def loading_plan(instance: MultiCompartment, trip: Trip) -> list[Filling]:
    """What each compartment holds, in the order of `instance.compartments`. The trip must be a feasible one."""
    lacking = list(instance.loads(trip.customers, trip.amounts))
    plan = [Filling(size, None, 0.0) for size in instance.compartments]
    places = sorted(range(len(plan)), key=lambda place: -plan[place].size)
    for done, place in enumerate(places, 1):
        size = plan[place].size
        for product, load in enumerate(lacking):
            rest = sorted(left for left in (*lacking[:product], load - size, *lacking[product + 1 :]) if left > SLACK)
            if load > SLACK and _fits_unequal(tuple(rest), instance.sizes[done:]):
                plan[place] = Filling(size, instance.products[product], min(load, size))
                lacking[product] -= size
                break
    return plan


@lru_cache(maxsize=200_000)
def _fits_unequal(loads: tuple[float, ...], sizes: tuple[float, ...]) -> bool:
    if not loads:
        return True
    if sum(loads) > sum(sizes) + SLACK * len(loads) or not sizes or _needed(loads, sizes[0]) > len(sizes):
        return False
    return any(_fits_unequal(rest, sizes[1:]) for rest in _after_filling(loads, sizes[0]))


@lru_cache(maxsize=200_000)
def _most_left(loads: tuple[float, ...], sizes: tuple[float, ...]) -> float:
    """The most room in the compartments that the loads can leave empty."""
    if not loads:
        return sum(sizes)
    if not _fits_unequal(loads, sizes):
        return -math.inf
    used = max(_most_left(rest, sizes[1:]) for rest in _after_filling(loads, sizes[0]))
    return max(used, sizes[0] + _most_left(loads, sizes[1:]))


def _needed(loads: Sequence[float], size: float) -> int:
    return sum(math.ceil((load - SLACK) / size) for load in loads if load > SLACK)


def _after_filling(loads: tuple[float, ...], size: float) -> Iterator[tuple[float, ...]]:
    """What is still to be loaded, for each product that may take one compartment."""
    for at in reversed(range(len(loads))):
        rest = (*loads[:at], loads[at] - size, *loads[at + 1 :])
        yield tuple(sorted(load for load in rest if load > SLACK))
