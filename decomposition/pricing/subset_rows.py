"""Subset-row cuts on three items (Jepsen et al. 2008), with limited memory (Pecin et al. 2017).

Three items have at most three visits, so at most one route makes two of them: Σ ⌊visits / 2⌋ λ ≤ 1. A visit is
forgotten when the route leaves the cut's memory, which can only lower a coefficient, so the cut stays valid.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from scipy import sparse

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.kernel import kernel
from ..labelling.tables import Bits

LEAST_VIOLATION = 0.03
CUTS_PER_ITEM = 5


@dataclass(frozen=True, eq=False)
class SubsetRow:
    """`memory` is by item, with one more entry for the depot."""

    members: tuple[int, ...]
    memory: Bools

    def with_full_memory(self) -> "SubsetRow":
        return SubsetRow(self.members, np.arange(len(self.memory)) < len(self.memory) - 1)


class CutTables:
    """Some cuts side by side: by cut and item, whether a visit is counted, and whether one is remembered."""

    def __init__(self, cuts: Sequence[SubsetRow], items: int) -> None:
        self.counted = np.zeros((len(cuts), items + 1), bool)
        self.remembered = np.array([cut.memory for cut in cuts], bool).reshape(self.counted.shape)
        for row, cut in zip(self.counted, cuts, strict=True):
            row[list(cut.members)] = True

    def coefficients(self, visits: Ints) -> sparse.csr_array:
        """By route and cut. A route is a row of items, padded with -1."""
        starts = np.zeros(len(visits) + 1, np.int32)
        cuts: Ints = np.empty(0, np.int32)
        if len(self.counted):
            cuts = _completed_pairs(visits, _packed(self.counted), _packed(self.remembered), starts)
        return sparse.csr_array((np.ones(len(cuts)), cuts, starts), shape=(len(visits), len(self.counted)))

    def for_labelling(self, items: Ints, penalty: Floats) -> tuple[Bits, Bits, Floats]:
        """The cuts that have a penalty and count one of a graph's items."""
        cuts = np.flatnonzero(penalty > 0)
        counted = self.counted[cuts][:, items]
        present = counted.any(axis=1)
        return _packed(counted[present]), _packed(self.remembered[cuts[present]][:, items]), penalty[cuts[present]]


def _packed(table: Bools) -> Bits:
    """For each column of the table, its entries as bits."""
    padded = np.zeros((table.shape[1], -(-len(table) // 64) * 64), bool)
    padded[:, : len(table)] = table.T
    return np.packbits(padded, axis=1, bitorder="little").view(np.uint64)


@kernel
def _completed_pairs(visits: Ints, counted: Bits, remembered: Bits, starts: Ints) -> Ints:
    """Each route's cuts, once for each pair of visits. `starts` is filled with where a route's begin."""
    cuts = [np.int32(0) for _ in range(0)]
    for route in range(len(visits)):
        for word in range(counted.shape[1]):
            halves = np.uint64(0)
            for item in visits[route]:
                whole = halves & counted[item, word]
                halves = (halves & remembered[item, word]) ^ counted[item, word]
                while whole:
                    cuts.append(np.int32(64 * word + np.int64(trailing_zeros(whole))))
                    whole &= whole - np.uint64(1)
        starts[route + 1] = len(cuts)
    return np.array(cuts)


def violated(visits: Ints, values: Floats, items: int, most: int, known: Sequence[SubsetRow]) -> list[SubsetRow]:
    """The most violated cuts, spread over the items. One on the members of a known cut remembers all that did."""
    fractional = values < 1 - 1e-6
    visits, values = visits[fractional], values[fractional]
    visited = np.zeros((len(visits), items + 1), bool)
    visited[np.arange(len(visits))[:, None], visits] = True
    earlier = {cut.members: cut.memory for cut in known}
    cuts: list[SubsetRow] = []
    cuts_at: Counter[int] = Counter()
    for _, members in sorted(_triples(visited[:, :-1], values), reverse=True):
        if len(cuts) < most and all(cuts_at[item] < CUTS_PER_ITEM for item in members):
            cuts_at.update(members)
            memory = earlier.get(members, np.zeros(items + 1, bool)).copy()
            _remember(memory, members, visits[visited[:, members].sum(axis=1) >= 2].tolist())
            cuts.append(SubsetRow(members, memory))
    return cuts


def _triples(visited: Bools, values: Floats) -> Iterator[tuple[float, tuple[int, int, int]]]:
    """In a violated triple every two items share a route, so the others are sought among the first one's companions."""
    for first in np.flatnonzero(visited.any(axis=0)).tolist():
        has_first = visited[:, first]
        others = np.flatnonzero(visited[has_first, first + 1 :].any(axis=0)) + first + 1
        among = visited[:, others].astype(float)
        with_first = (values * has_first) @ among
        # A route with all three is in both of the first item's pairs, and counts once.
        sums = among.T @ (among * np.where(has_first, -values, values)[:, None]) + with_first + with_first[:, None]
        second, third = np.nonzero(np.triu(sums, 1) > 1 + LEAST_VIOLATION)
        members = ((first, *pair) for pair in zip(others[second].tolist(), others[third].tolist(), strict=True))
        yield from zip(sums[second, third].round(6).tolist(), members, strict=True)


def _remember(memory: Bools, members: Sequence[int], routes: list[list[int]]) -> None:
    """Add the fewest items that let each of the routes count two visits."""
    memory[list(members)] = True
    for route in routes:
        places = [place for place, item in enumerate(route) if item in members]
        stretches = [route[start:end] for start, end in pairwise(places)]
        memory[min(stretches, key=lambda stretch: int((~memory[stretch]).sum()))] = True
