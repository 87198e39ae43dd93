"""The states that a vehicle with compartments passes through as it is loaded, and bounds on finishing from each.

Loads are whole units. The bounds come from a dynamic programme over (state, vertex), in which a route may return to a
vertex, though not straight away. Every way to finish an elementary route is one of its paths.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...problems.compartments.loading import fits
from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, kernel

MOST_LOADS = 20_000

Load = tuple[int, ...]


class LoadStates(NamedTuple):
    following: Ints
    """By state and product, the state after one more unit, which has a lower number, or -1. The last is empty."""
    state_of: dict[Load, int]


class Orders(NamedTuple):
    """A visit to vertex v loads from `least[v]`, at least 1, to `most[v]` units of `product[v]`."""

    following: Ints
    product: Ints
    least: Ints
    most: Ints


@lru_cache(maxsize=4)
def load_states(products: int, sizes: tuple[int, ...]) -> LoadStates | None:
    """Two loads are one state if the same further loads fit beside them. None if the loads are too many."""
    empty = (0,) * products
    loads, seen = [empty], {empty}
    for load in loads:
        for more in _one_more(load):
            if more not in seen and fits(more, sizes):
                seen.add(more)
                loads.append(more)
        if len(loads) > MOST_LOADS:
            return None
    state_of: dict[Load, int] = {}
    states: dict[tuple[int, ...], int] = {}
    for load in reversed(loads):
        following = tuple(state_of.get(more, -1) for more in _one_more(load))
        state_of[load] = states.setdefault(following, len(states))
    return LoadStates(np.array(list(states), dtype=np.int64), state_of)


def _one_more(load: Load) -> Iterator[Load]:
    return ((*load[:product], amount + 1, *load[product + 1 :]) for product, amount in enumerate(load))


@kernel
def finishing_costs(orders: Orders, arc: Floats, delivery: Floats) -> tuple[Floats, Floats]:
    """By state and vertex, a least cost of getting home: on arrival at the vertex, and after the delivery there.

    `arc` is a cost by tail and head, and `delivery` one by vertex and amount.
    """
    states, nodes = len(orders.following), len(orders.product)
    serve, finish, other_finish = np.empty((states, nodes)), np.empty((states, nodes)), np.empty((states, nodes))
    # The `other` costs are the least with another next vertex than `onward`, or than `then` before the delivery.
    onward, then = np.empty((states, nodes), dtype=np.int64), np.empty(nodes, dtype=np.int64)
    other_serve = np.empty(nodes)
    for state in range(states):
        serve[state, 0], other_serve[0], then[0] = 0.0, 0.0, -1
        for node in range(1, nodes):
            best, other, after, loaded = np.inf, np.inf, -1, state
            for amount in range(1, orders.most[node] + 1):
                loaded = orders.following[loaded, orders.product[node]]
                if loaded < 0:
                    break
                if amount >= orders.least[node]:
                    price = delivery[node, amount]
                    best, other, after = _two_best(
                        best, other, after, price + finish[loaded, node], onward[loaded, node]
                    )
                    other = min(other, price + other_finish[loaded, node])
            serve[state, node], other_serve[node], then[node] = best, other, after
        for node in range(nodes):
            best, other, after = np.inf, np.inf, -1
            for head in range(nodes):
                cost = arc[node, head] + serve[state, head]
                if cost < other and head != node:
                    if node and then[head] == node:
                        cost = arc[node, head] + other_serve[head]
                    best, other, after = _two_best(best, other, after, cost, head)
            finish[state, node], other_finish[state, node], onward[state, node] = best, other, after
    return serve, finish


@bare_helper
def _two_best(best: float, other: float, after: int, cost: float, node: int) -> tuple[float, float, int]:
    if node == after:
        return min(best, cost), other, after
    if cost < best:
        return cost, best, node
    return best, min(other, cost), after
