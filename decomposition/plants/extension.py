"""The hot loops that extend labels by one trip."""

from typing import NamedTuple

import numpy as np

from ...problems.plants.timeline import NOISE
from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, kernel
from .estimate import Estimate
from .labels import Arcs, Labels, Rules, Windows

TINY = 1e-300


class _Trip(NamedTuple):
    """A trip from a label, but for its departure."""

    parent: int
    plant: int
    load: int
    delivered: int
    arrival: float
    earliest: float
    ready: float
    """When its jobs are finished, whichever they are."""
    cost: float
    other_credit: float
    key: int


@kernel
def extend(
    rules: Rules,
    estimate: Estimate,
    windows: Windows,
    labels: Labels,
    parents: tuple[int, int],
    load: int,
    cutoff: float,
    heap: Arcs,
    size: int,
) -> int:
    """Add the trips with this load to a heap that keeps the arcs of least bound. Return the heap's new size."""
    plants, levels = len(rules.distances), len(rules.levels)
    delivered = load
    for plant in range(plants):
        delivered += labels.taken[0, plant]
    lacking, room = np.empty(levels), np.empty(levels)
    for parent in range(parents[0], parents[1]):
        credit = 0.0
        for level in range(levels):
            lacking[level] = rules.demand[delivered, level]
        for plant in range(plants):
            credit += labels.credit[parent, plant]
            for level in range(levels):
                lacking[level] -= labels.room[parent, plant, level]
        for plant in range(plants):
            distance = rules.distances[plant]
            # Plants at one distance are interchangeable, so they come into use in order.
            if plant > 0 and distance == rules.distances[plant - 1] and labels.taken[parent, plant - 1] == 0:
                continue
            earliest = rules.earliest[delivered] - distance
            for level in range(levels):
                earliest = max(earliest, lacking[level] + labels.room[parent, plant, level])
                room[level] = labels.room[parent, plant, level] + load * rules.levels[level]
            arrival = labels.clock[parent] + distance
            ready = min(room[levels - 1], rules.longest[labels.taken[parent, plant] + load])
            others, key = credit - labels.credit[parent, plant], labels.twin[parent] * plants + plant
            trip = _Trip(parent, plant, load, delivered, arrival, earliest, ready, labels.cost[parent], others, key)
            size = _depart(rules, estimate, windows, trip, room, cutoff, heap, size)
    return size


@bare_helper
def _depart(
    rules: Rules, estimate: Estimate, windows: Windows, trip: _Trip, room: Floats, cutoff: float, heap: Arcs, size: int
) -> int:
    """Add an arc for each group of departures, until waiting can no longer help or no longer pay."""
    no_wait, left = len(rules.pauses) > 0, len(rules.demand) - 1 - trip.delivered
    window = _first_at_least(windows.key, trip.key)
    departure = max(trip.arrival, trip.earliest - no_wait * NOISE * rules.demand[trip.delivered, -1])
    best_credit = np.nan
    while window < len(windows.key) and windows.key[window] == trip.key:
        departure = max(departure, windows.first[window])
        if no_wait:
            departure = _after_pause(rules, trip, departure)
            if departure == np.inf:
                break
        clock = departure + rules.distances[trip.plant]
        cost = trip.cost + trip.load * clock
        limit = heap[0].bound if size == len(heap) else cutoff
        if departure >= windows.end[window] or cost + windows.future[window] >= limit:
            window += 1
            continue
        driving, priced = cost + left * clock + estimate.driving[trip.delivered], -np.inf
        if left > 0 and clock / estimate.cell < estimate.future.shape[1]:
            priced = cost + trip.other_credit + estimate.future[trip.delivered, int(clock / estimate.cell)]
        if np.isnan(best_credit):
            best_credit = _credit(rules, estimate, trip.plant, room, trip.ready)
        if max(driving, priced + best_credit) >= limit:
            break
        until, following = departure, departure * (1 + NOISE / 10) + TINY
        if not no_wait:
            following = (departure // rules.spacing + 1) * rules.spacing
            until = following - rules.spacing + rules.allowance
            until = np.inf if until >= trip.ready else until
        priced += best_credit if until >= trip.ready else _credit(rules, estimate, trip.plant, room, until)
        bound = max(driving, priced, cost + windows.future[window])
        if bound < limit:
            arc = heap[_make_way(heap, size, bound)]
            arc.parent, arc.twin, arc.plant, arc.load = trip.parent, windows.target[window], trip.plant, trip.load
            arc.departure, arc.until, arc.cost, arc.bound = departure, until, cost, bound
            size = min(size + 1, len(heap))
        if until == np.inf:
            break
        departure = following
    return size


@kernel
def follow(rules: Rules, estimate: Estimate, parents: Labels, arcs: Arcs, rows: Ints, labels: Labels) -> None:
    """Write the label that each of these arcs leads to into the same row of `labels`."""
    for row in rows:
        arc = arcs[row]
        labels.clock[row] = arc.departure + rules.distances[arc.plant]
        labels.cost[row], labels.twin[row] = arc.cost, arc.twin
        for plant in range(len(rules.distances)):
            labels.taken[row, plant] = parents.taken[arc.parent, plant]
            labels.credit[row, plant] = parents.credit[arc.parent, plant]
            for level in range(len(rules.levels)):
                labels.room[row, plant, level] = parents.room[arc.parent, plant, level]
        labels.taken[row, arc.plant] += arc.load
        room = labels.room[row, arc.plant]
        most_work = min(arc.until, rules.longest[labels.taken[row, arc.plant]])
        for level in range(len(rules.levels)):
            room[level] = min(room[level] + arc.load * rules.levels[level], most_work)
        labels.credit[row, arc.plant] = _credit(rules, estimate, arc.plant, room, most_work)


@bare_helper
def _after_pause(rules: Rules, trip: _Trip, least: float) -> float:
    """The first departure from `least` on that empty runs allow; inf if the trip could do with one run fewer."""
    pause = _first_at_least(rules.pauses, least - trip.arrival - NOISE / 100 * least)
    if pause == len(rules.pauses):
        return np.inf
    departure = trip.arrival + rules.pauses[pause]
    needless = trip.arrival >= trip.ready or departure >= trip.ready + 2 * rules.distances[-1]
    return np.inf if pause > 0 and needless else float(departure)


@bare_helper
def _credit(rules: Rules, estimate: Estimate, plant: int, room: Floats, most_work: float) -> float:
    """The least of rent(L) − Σ_λ weight[λ] min(room[λ], L) over the plant's work L so far.

    The rent is concave and the rest is linear between two rooms, so the least is at one of them.
    """
    if estimate.future.shape[1] == 0:
        return 0.0
    least, below = np.inf, 0.0
    for level in range(len(rules.levels)):
        work = min(room[level], most_work)
        position = min(work / estimate.cell, estimate.rent.shape[1] - 2.0)
        cell = int(position)
        rent = estimate.rent[plant, cell]
        rent += (position - cell) * (estimate.rent[plant, cell + 1] - rent)
        least = min(least, rent - below - work * estimate.weight_from[level])
        if work == most_work:
            break
        below += work * (estimate.weight_from[level] - estimate.weight_from[level + 1])
    return least


@bare_helper
def _first_at_least(values: Floats, least: float) -> int:
    low, high = 0, len(values)
    while low < high:
        middle = (low + high) // 2
        if values[middle] < least:
            low = middle + 1
        else:
            high = middle
    return low


@bare_helper
def _make_way(heap: Arcs, size: int, bound: float) -> int:
    """The place for a new arc in a heap with the greatest bound on top. A full heap loses its top."""
    if size < len(heap):
        place = size
        while place > 0 and heap[(place - 1) // 2].bound < bound:
            heap[place] = heap[(place - 1) // 2]
            place = (place - 1) // 2
        return place
    place = 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and heap[child + 1].bound > heap[child].bound:
            child += 1
        if heap[child].bound <= bound:
            break
        heap[place] = heap[child]
        place = child
    return place
