"""The variable neighbourhood search that orders the customers of one trip (Taşar 2016, section 3.2.1)."""

from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, permutations
from random import Random

from ...problems.compartments.legs import Legs
from ...runtime.budget import Budget

STRONGEST_SHAKE = 3
MOST_REMEMBERED = 200_000


class Sequencer:
    """Remembers the order that it found for each set of customers."""

    def __init__(self, legs: Legs, random: Random, budget: Budget) -> None:
        self._matrix, self._random, self._budget = legs.matrix, random, budget
        self._known: dict[frozenset[int], tuple[float, list[int]]] = {}

    def order(self, customers: Iterable[int]) -> list[int]:
        return self._best(list(customers))[1]

    def length(self, customers: Iterable[int]) -> float:
        return self._best(list(customers))[0]

    def _best(self, route: list[int]) -> tuple[float, list[int]]:
        key = frozenset(route)
        if key not in self._known:
            if len(self._known) > MOST_REMEMBERED:
                self._known.clear()
            self._known[key] = self._search(route)
        return self._known[key]

    def _search(self, route: list[int]) -> tuple[float, list[int]]:
        """One shake for each customer; a shake that fails is followed by a stronger one."""
        length, route = self._descend(route)
        strength = 1
        for _ in route if len(route) > 3 else ():
            shaken = route.copy()
            for _ in range(strength):
                one, other = self._random.sample(range(len(route)), 2)
                shaken[one], shaken[other] = shaken[other], shaken[one]
            found, shaken = self._descend(shaken)
            if found < length:
                length, route, strength = found, shaken, 1
            else:
                strength = strength % STRONGEST_SHAKE + 1
        return length, route

    def _descend(self, route: list[int]) -> tuple[float, list[int]]:
        length, improved = self._length(route), True
        while improved:
            improved = False
            for neighbour in _neighbours(route):
                if self._budget.expired:
                    return length, route
                if (found := self._length(neighbour)) < length * (1 - 1e-12):
                    length, route, improved = found, neighbour, True
        return length, route

    def _length(self, route: list[int]) -> float:
        return sum(map(self._matrix.item, pairwise((0, *route, 0))))


def _neighbours(route: list[int]) -> Iterator[list[int]]:
    """Reverse a stretch, or move one customer."""
    for start, end in combinations(range(len(route)), 2):
        yield route[:start] + route[start : end + 1][::-1] + route[end + 1 :]
    for source, target in permutations(range(len(route)), 2):
        if abs(source - target) > 1:
            rest = route[:source] + route[source + 1 :]
            yield [*rest[:target], route[source], *rest[target:]]
