"""The dynamic programme of Çelen (2009), section 4.1: each plant has a queue of jobs, and only the truck is planned.

The thesis recurses backwards over (jobs taken from each plant, clock), once for equal distances and once for unequal
ones. Here the same states grow forwards, layer by layer of jobs delivered, so only clocks that occur are stored and
one code serves both cases. Of two states that have taken the same jobs, one that is no later and no dearer dominates.
Without waiting, it must be equally late.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...problems.plants.timeline import NOISE
from ...runtime.arrays import Floats, Ints
from ...runtime.budget import Budget
from .shop import Shop, Skeleton, Stop


@dataclass(frozen=True)
class Queues:
    """`ready[i, a]` is when plant i has made a jobs, of the `sizes[i]` that it has.

    `estimate(taken, clock)` bounds from below the sum of the delivery times still to come in each state.
    """

    ready: Floats
    sizes: Ints
    estimate: Callable[[Ints, Floats], Floats]


class Outcome(NamedTuple):
    """The best skeleton found below the cutoff, and a bound on all; both in the shop's units."""

    skeleton: Skeleton | None
    bound: float


class _States(NamedTuple):
    taken: Ints
    clock: Floats
    cost: Floats
    # The last trip, and the state that it started from.
    plant: Ints
    load: Ints
    parent: Ints

    def select(self, rows: Ints) -> "_States":
        return _States(*(field[rows] for field in self))  # type: ignore[arg-type]


def bytes_per_state(shop: Shop) -> int:
    """The memory that one more state in each layer takes, with its successors."""
    successors = shop.plants * len(shop.loads(0)) * (8 if shop.no_wait else 1)
    return (shop.jobs + 8 * successors) * (4 * shop.plants + 40)


def best_route(shop: Shop, queues: Queues, cutoff: float, width: int, budget: Budget) -> Outcome:
    """Keep the `width` most promising states of each layer. The bound allows for those that were dropped."""
    nothing = np.zeros(1, np.int64)
    layers = {0: _States(np.zeros((1, shop.plants), np.int32), np.zeros(1), np.zeros(1), nothing, nothing, nothing)}
    bound = cutoff
    for delivered in range(1, shop.jobs + 1):
        parts = []
        for before in range(max(0, delivered - shop.capacity), delivered):
            if budget.expired:
                return Outcome(None, -math.inf)
            if before in layers and delivered - before in shop.loads(before):
                parts.append(_successors(shop, queues, layers[before], delivered - before, width))
        if not parts:
            continue
        bound = min(bound, *(skipped for _, skipped in parts))
        states = _States(*map(np.concatenate, zip(*(states for states, _ in parts), strict=True)))
        promise = states.cost + queues.estimate(states.taken, states.clock)
        kept = _undominated(states, np.flatnonzero(promise < cutoff), shop.no_wait)
        kept = kept[np.argsort(promise[kept], kind="stable")]
        if len(kept) > width:
            bound = min(bound, promise[kept[width]])
        if len(kept):
            layers[delivered] = states.select(kept[:width])
    if shop.jobs not in layers:
        return Outcome(None, bound)
    return Outcome(_traced_back(shop, layers), min(bound, layers[shop.jobs].cost[0]))


def _successors(shop: Shop, queues: Queues, states: _States, load: int, width: int) -> tuple[_States, float]:
    """The states after one more trip with this load, and a bound on any that were left out."""
    left = queues.sizes - states.taken
    possible = left >= load
    if shop.instance.variant in ("full-load", "last-partial"):
        possible &= (load == shop.capacity) | (left % shop.capacity == load)
    parent, plant = np.nonzero(possible)
    taken = states.taken[parent]
    taken[np.arange(len(parent)), plant] += load
    ready = queues.ready[plant, states.taken[parent, plant] + load]
    arrival = states.clock[parent] + shop.distances[plant]

    def after(rows: Ints, departure: Floats) -> _States:
        clock = departure + shop.distances[plant[rows]]
        cost = states.cost[parent[rows]] + load * clock
        return _States(taken[rows], clock, cost, plant[rows], np.full(len(rows), load), parent[rows])

    if not shop.no_wait:
        return after(np.arange(len(parent)), np.maximum(arrival, ready)), math.inf
    lengths, late = shop.pauses.lengths, ready * (1 - NOISE) - arrival
    first = np.searchsorted(lengths, late)
    choices = np.where(late > 0, np.searchsorted(lengths, late + shop.pauses.longest) - first, 1)
    # Short round trips give countless pauses; the longer ones wait for a wider run.
    most = 8 * width * shop.plants // max(1, len(parent))
    cut = np.flatnonzero(choices > most)
    skipped = after(cut, arrival[cut] + lengths[first[cut] + most])
    choices[cut] = most
    rows = np.repeat(np.arange(len(parent)), choices)
    pause = lengths[first[rows] + np.arange(len(rows)) - (np.cumsum(choices) - choices)[rows]]
    promise = skipped.cost + queues.estimate(skipped.taken, skipped.clock)
    return after(rows, arrival[rows] + pause), promise.min(initial=math.inf)


def _undominated(states: _States, rows: Ints, no_wait: bool) -> Ints:
    if len(rows) < 2:
        return rows
    rows = rows[np.lexsort((states.cost[rows], states.clock[rows], *states.taken[rows].T))]
    taken, clock = states.taken[rows], states.clock[rows]
    starts_group = (taken[1:] != taken[:-1]).any(axis=1)
    if no_wait:
        starts_group |= np.diff(clock) > NOISE / 100 * clock[1:]
    # Each group's ranks lie below those of all groups before it, so one running minimum serves them all.
    rank = np.argsort(np.argsort(states.cost[rows], kind="stable"))
    rank[1:] -= np.cumsum(starts_group) * len(rows)
    return np.asarray(rows[rank == np.minimum.accumulate(rank)])


def _traced_back(shop: Shop, layers: dict[int, _States]) -> Skeleton:
    stops, delivered, row = [], shop.jobs, 0
    while delivered:
        states = layers[delivered]
        plant, load = int(states.plant[row]), int(states.load[row])
        stops.append(Stop(plant, load, float(states.clock[row] - shop.distances[plant])))
        delivered, row = delivered - load, states.parent[row]
    return stops[::-1]
