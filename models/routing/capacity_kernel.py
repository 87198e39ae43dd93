"""A search for sets of customers that too few vehicles enter, after Augerat et al. (1998)."""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Bools, Floats, Ints
from ...runtime.kernel import inline_kernel, kernel

ZERO = 1e-6
LEAST_VIOLATION = 0.01
HASH_SLOTS = 1 << 18
TENURE = 5
# What a tabu step pays, in entries, for each vehicle load that the set is short of its target.
SHORTFALL_PRICE = 3.0


class Support(NamedTuple):
    """A fractional point by vertex, with the depot as vertex 0."""

    travel: Floats
    """Between each two vertices, in both directions together."""
    half_degree: Floats
    visited: Floats
    load: Floats
    """Demand as a share of the capacity."""
    keys: Ints
    """Random numbers; their exclusive or recognises a set that was met before."""


class Found(NamedTuple):
    """Room for sets, each with the value from which a visit counts as certain in its cut."""

    sets: Bools
    levels: Floats


@kernel
def search_sets(point: Support, seeds: Ints, pull: float, tabu_steps: int, found: Found) -> int:
    """Grow a set from each seed, and return how many violated sets were written to `found`.

    The next customer is the one that adds least to the entries into the set, less `pull` times its load. Whenever
    the load passes a whole number, `tabu_steps` additions and removals look for a set just above that number with
    fewer entries. The most violated set or complement on the way to each whole number is kept.
    """
    count = len(point.visited)
    seen, kept = np.zeros(HASH_SLOTS, np.bool_), 0
    for seed in seeds:
        inside, outside = np.zeros(count, np.bool_), np.zeros(count, np.bool_)
        attached, free_from = np.zeros(count), np.zeros(count, np.int64)
        for v in range(1, count):
            outside[v] = point.visited[v] > ZERO
        entries, carried, target, worst = 0.0, 0.0, 1.0, LEAST_VIOLATION
        moved, key, step, steps_left = seed, 0, 0, -1
        while moved and kept < len(found.levels):
            sign = -1.0 if inside[moved] else 1.0
            inside[moved], outside[moved] = outside[moved], inside[moved]
            entries += sign * (point.half_degree[moved] - attached[moved])
            carried += sign * point.load[moved] * point.visited[moved]
            for v in range(count):
                attached[v] += sign * point.travel[moved, v]
            key, step = key ^ point.keys[moved], step + 1
            free_from[moved] = step + (TENURE if steps_left >= 0 else 0)
            if not seen[key % HASH_SLOTS]:
                seen[key % HASH_SLOTS] = True
                worst = _keep_if_worse(point, inside, entries, worst, found, kept)
                worst = _keep_if_worse(point, outside, entries + point.half_degree[0] - attached[0], worst, found, kept)
            elif tabu_steps == 0:
                break
            if steps_left < 0 and carried > target:
                steps_left = tabu_steps
            moved = _best_flip(point, inside, attached, free_from, step, carried - target) if steps_left > 0 else 0
            steps_left -= 1
            if steps_left >= -1 and not moved:
                kept += worst > LEAST_VIOLATION
                target, worst, steps_left = target + 1, LEAST_VIOLATION, -1
            moved = moved or _most_attached(point, outside, attached, pull)
        kept += worst > LEAST_VIOLATION
    return kept


@inline_kernel
def _most_attached(point: Support, outside: Bools, attached: Floats, pull: float) -> int:
    best, choice = -np.inf, 0
    for v in range(len(outside)):
        if outside[v]:
            score = attached[v] - point.half_degree[v] + pull * point.load[v] * point.visited[v]
            score += 1.0 if attached[v] > ZERO else 0.0
            if score > best:
                best, choice = score, v
    return choice


@inline_kernel
def _best_flip(point: Support, inside: Bools, attached: Floats, free_from: Ints, step: int, excess: float) -> int:
    """The addition or removal that leaves the fewest entries, with a penalty for a load below the target."""
    best, choice = np.inf, 0
    for v in range(1, len(inside)):
        if free_from[v] <= step and (inside[v] or attached[v] > ZERO):
            sign = -1.0 if inside[v] else 1.0
            new_excess = excess + sign * point.load[v] * point.visited[v]
            score = sign * (point.half_degree[v] - attached[v]) + SHORTFALL_PRICE * max(0.0, -new_excess)
            if score < best:
                best, choice = score, v
    return choice


@inline_kernel
def _keep_if_worse(point: Support, members: Bools, entries: float, worst: float, found: Found, slot: int) -> float:
    needed, level = _routes_needed(members, point.visited, point.load, entries + worst)
    if needed <= entries + worst:
        return worst
    found.levels[slot] = level
    for v in range(len(members)):
        found.sets[slot, v] = members[v]
    return needed - entries


@inline_kernel
def _routes_needed(members: Bools, visited: Floats, load: Floats, threshold: float) -> tuple[float, float]:
    """The best right-hand side of `cut_sets.capacity_cut` over a few levels, if it may pass the threshold."""
    expected, least = 0.0, 1.0
    for v in range(len(members)):
        if members[v]:
            expected += load[v] * visited[v]
            least = min(least, visited[v])
    best, best_level = expected, 2.0
    if expected + 1 <= threshold:
        return best, best_level
    for level in (0.0, 0.3, 0.55, 0.9):
        if 0 < level <= least:
            continue
        certain = 0.0
        for v in range(len(members)):
            if members[v] and visited[v] >= level:
                certain += load[v]
        needed = np.ceil(certain)
        last = certain - (needed - 1)
        for v in range(len(members)):
            if members[v] and visited[v] >= level:
                needed -= min(1.0, load[v] / last) * (1 - visited[v])
            elif members[v]:
                needed += max(0.0, 1 - (1 - load[v]) / last) * visited[v]
        if needed > best:
            best, best_level = needed, level
    return best, best_level
