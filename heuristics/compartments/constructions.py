"""The four constructions of Taşar (2016), section 3.2.1. In all of them each order has compartments of its own."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from random import Random

from ...problems.compartments.counting import whole_units
from ...problems.compartments.legs import Legs
from ...problems.compartments.loading import fits

PARTNERS_TRIED = 50


@dataclass(frozen=True)
class Orders:
    """The amount to deliver to each customer, none of them more than a vehicle holds."""

    legs: Legs
    amounts: dict[int, float]
    random: Random

    def allow(self, route: list[int]) -> bool:
        instance = self.legs.instance
        loads = [self.amounts[node] for node in route]
        return fits(loads, instance.sizes) and self.legs.length(route) <= instance.longest_day

    def shuffled(self) -> list[int]:
        return self.random.sample(list(self.amounts), len(self.amounts))


Construction = Callable[[Orders], list[list[int]]]


def random_fill(orders: Orders) -> list[list[int]]:
    """RSH_1: fill each vehicle with customers drawn at random."""
    return _fill_in_turn(orders, orders.shuffled())


def random_pairs(orders: Orders) -> list[list[int]]:
    """RSH_2: pair customers at random; one who finds no partner gets a vehicle alone."""
    routes, waiting = [], orders.shuffled()
    while waiting:
        route = [waiting.pop()]
        _extend(orders, route, orders.random.sample(waiting, min(len(waiting), PARTNERS_TRIED)), waiting)
        routes.append(route)
    return routes


def nearest_neighbour(orders: Orders) -> list[list[int]]:
    """SSH_1: go on to the nearest customer whose order still fits."""
    routes, waiting, matrix = [], list(orders.amounts), orders.legs.matrix
    while waiting:
        route = [min(waiting, key=matrix[0].item)]
        waiting.remove(route[0])
        while _extend(orders, route, sorted(waiting, key=matrix[route[-1]].item), waiting):
            pass
        routes.append(route)
    return routes


def largest_first(orders: Orders) -> list[list[int]]:
    """SSH_2: fill each vehicle with the orders that take the most compartments."""
    size = orders.legs.instance.sizes[0]
    return _fill_in_turn(orders, sorted(orders.amounts, key=lambda node: -whole_units(orders.amounts[node], size)))


def _fill_in_turn(orders: Orders, waiting: list[int]) -> list[list[int]]:
    routes: list[list[int]] = []
    for node in waiting:
        route = next((route for route in routes if orders.allow([*route, node])), None)
        if route is None:
            routes.append([node])
        else:
            route.append(node)
    return routes


def _extend(orders: Orders, route: list[int], candidates: Iterable[int], waiting: list[int]) -> bool:
    """Move the first candidate that fits from `waiting` to the end of the route."""
    node = next((node for node in candidates if orders.allow([*route, node])), None)
    if node is not None:
        route.append(node)
        waiting.remove(node)
    return node is not None
