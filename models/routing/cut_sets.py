"""Separation of connectivity and capacity cuts on plain arrays.

`support` is the symmetric matrix of travel between vertices, in both directions together, with the depot as vertex
0. `visited[v]` is the value of v's visit, and `visited[0]` is 0. The degree rows are taken to hold.
"""

import math
from typing import NamedTuple

import numpy as np

from ...problems.routing.instance import SLACK
from ...runtime.arrays import Bools, Floats

ENOUGH_CUTS, MOST_CUTS = 10, 30
# The pull of the load and the number of tabu steps, cheapest first. Each runs only if too few cuts are known.
SEARCHES = ((0.0, 0), (0.5, 30))
MOST_WORK = 5_000_000

Candidate = tuple[Bools, float]
"""A set, and the value from which a visit counts as certain in its cut."""


class SetCut(NamedTuple):
    """x(δ(S)) / 2 ≥ constant + weights · visited, for the vertices S that are `inside`."""

    inside: Bools
    constant: float
    weights: Floats

    def violation(self, support: Floats, visited: Floats) -> float:
        entries = self.inside @ support @ ~self.inside / 2
        return float(self.constant + self.weights @ visited - entries)


def connectivity_cuts(support: Floats, visited: Floats, integral: bool) -> list[SetCut]:
    """Violated cuts x(δ(S)) / 2 ≥ visited[i] with i in S. If one is violated by more than 0.01, one is found."""
    if integral:
        sets = [inside for inside in _pieces(support, visited) if inside @ support[0] < 0.5]
    else:
        from .min_cut_kernel import minimum_cuts

        found = np.zeros(support.shape, dtype=bool)
        sets = list(found[: minimum_cuts(support, visited, np.argsort(-visited[1:], kind="stable") + 1, found)])
    vertices = np.arange(len(visited))
    return [SetCut(inside, 0.0, 1.0 * (vertices == np.argmax(visited * inside))) for inside in sets]


def capacity_cuts(support: Floats, visited: Floats, demand: Floats, capacity: float, integral: bool) -> list[SetCut]:
    """The most violated capacity cuts that are found. On an integral point every overloaded route gives one.

    A customer whose demand alone is over the capacity counts as one full load; another row must forbid its visit.
    """
    load = np.minimum(demand / (capacity + SLACK), 1.0)
    candidates = [(inside, 0.5) for inside in _pieces(support, visited)]
    if integral:
        return _violated(candidates, support, visited, load)
    candidates += [(visited > 1e-6, level) for level in (0.0, 0.5)]
    for pull, tabu_steps in SEARCHES:
        candidates += _searched(support, visited, load, pull, tabu_steps)
        cuts = _violated(candidates, support, visited, load)
        if len(cuts) >= ENOUGH_CUTS:
            break
    return cuts[:MOST_CUTS]


def capacity_cut(inside: Bools, certain: Bools, load: Floats) -> SetCut:
    """The rounded capacity cut for S, lifted for visits y that are variables. `load` is demand over capacity.

    The number e of entries into S is whole, and e ≥ Σ_S load · y. Write y as 1 - (1 - y) for the customers C of S
    that are marked `certain`, let r = ⌈load(C)⌉, and let f = load(C) - r + 1 be the last vehicle's share.
    Mixed-integer rounding then gives, for any choice of C,

        e ≥ r - Σ_C min(1, load / f) · (1 - y) + Σ_{S - C} max(0, 1 - (1 - load) / f) · y.

    With every y at 1 this is e ≥ ⌈load(S)⌉. With C = S it implies (3.17), where each min is 1.
    """
    certain = inside & certain
    total = float(load @ certain)
    routes = math.ceil(total - 1e-12)
    last = total - (routes - 1)
    weights = np.where(certain, np.minimum(1, load / last), np.maximum(0, 1 - (1 - load) / last)) * inside
    return SetCut(inside, routes - float(weights @ certain), weights)


def _violated(candidates: list[Candidate], support: Floats, visited: Floats, load: Floats) -> list[SetCut]:
    """Without repeats, and the most violated first."""
    marked = ((inside, inside & (visited >= level)) for inside, level in candidates)
    distinct = {(inside.tobytes(), certain.tobytes()): (inside, certain) for inside, certain in marked}
    cuts = [capacity_cut(inside, certain, load) for inside, certain in distinct.values()]
    violations = np.array([cut.violation(support, visited) for cut in cuts])
    return [cuts[index] for index in np.argsort(-violations, kind="stable") if violations[index] > 0.01]


def _searched(support: Floats, visited: Floats, load: Floats, pull: float, tabu_steps: int) -> list[Candidate]:
    from .capacity_kernel import Found, Support, search_sets

    count, random = len(visited), np.random.default_rng(0)
    point = Support(support, support.sum(axis=0) / 2, visited, load, random.integers(1 << 62, size=count))
    work_per_seed = count * (count + tabu_steps * math.ceil(load @ visited))
    seeds = random.permutation(np.flatnonzero(visited > 1e-6))[: 1 + MOST_WORK // work_per_seed]
    found = Found(np.zeros((2 * count, count), dtype=bool), np.zeros(2 * count))
    kept = search_sets(point, seeds, pull, tabu_steps, found)
    return list(zip(found.sets[:kept], found.levels[:kept].tolist(), strict=True))


def _pieces(support: Floats, visited: Floats) -> list[Bools]:
    """The visited customers, in the groups that hang together without the depot.

    By union and find: on graphs this small, setting up scipy's routine took a third of all separation time.
    """
    leader = list(range(len(visited)))

    def find(vertex: int) -> int:
        while leader[vertex] != vertex:
            leader[vertex] = leader[leader[vertex]]
            vertex = leader[vertex]
        return vertex

    for u, v in np.argwhere(support > 1e-6).tolist():
        if 0 < u < v:
            leader[find(u)] = find(v)
    piece = np.array([find(vertex) for vertex in range(len(leader))])
    return [piece == number for number in sorted(set(piece[visited > 1e-6].tolist()))]
