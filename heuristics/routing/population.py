"""Solutions ranked by cost and by how much they differ from the others (Vidal et al. 2012)."""

import random
from collections.abc import Iterable
from itertools import combinations

from .education import Individual

ELITE = 3
CLOSEST = 3


class Population:
    def __init__(self, size: int, members: Iterable[Individual]) -> None:
        self.size = size
        self.members: list[Individual] = []
        self._apart: dict[Individual, dict[Individual, float]] = {}
        for member in members:
            self.add(member)

    def add(self, newcomer: Individual) -> None:
        """Beyond the size, drop the worse of two clones, or else the least fit."""
        self._apart[newcomer] = {member: _difference(newcomer, member) for member in self.members}
        for member, difference in self._apart[newcomer].items():
            self._apart[member][newcomer] = difference
        self.members = sorted([*self.members, newcomer], key=lambda member: member.rank)
        if len(self.members) > self.size:
            clones = [worse for better, worse in combinations(self.members, 2) if not self._apart[better][worse]]
            self._remove(clones[-1] if clones else max(self.members[1:], key=self._unfitness().__getitem__))

    def parents(self, dice: random.Random) -> tuple[Individual, Individual]:
        """Two different members, each the winner of a tournament of two."""
        unfitness = self._unfitness()
        first = min(dice.choices(self.members, k=2), key=unfitness.__getitem__)
        others = [member for member in self.members if member is not first] or [first]
        return first, min(dice.choices(others, k=2), key=unfitness.__getitem__)

    def _unfitness(self) -> dict[Individual, float]:
        by_diversity = sorted(self.members, key=lambda member: -sum(sorted(self._apart[member].values())[:CLOSEST]))
        weight = max(0.0, 1 - ELITE / len(self.members))
        return {member: place + weight * by_diversity.index(member) for place, member in enumerate(self.members)}

    def _remove(self, member: Individual) -> None:
        self.members.remove(member)
        for other in self._apart.pop(member):
            del self._apart[other][member]


def _difference(one: Individual, other: Individual) -> float:
    """The share of edges that only one of the two has."""
    return len(one.edges ^ other.edges) / max(1, len(one.edges) + len(other.edges))
