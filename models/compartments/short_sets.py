"""Finding sets of customers that too few trips enter for the compartments that their orders need."""

import numpy as np

from ...problems.compartments.counting import fewest_trips
from ...problems.compartments.instance import MultiCompartment
from ...runtime.arrays import Floats

LEAST_SHORTFALL = 0.02
MOST_STEPS = 4_000_000


def short_sets(instance: MultiCompartment, traffic: Floats, most: int) -> list[tuple[list[int], int]]:
    """Sets S with k(S), the fewest trips that serve S, where the traffic across the boundary is below 2 k(S).

    `traffic[i, j]` counts the trips between two nodes in both directions. A set grows from every customer at once,
    each time by the customer that adds least to its boundary, less what that customer's order calls for.
    """
    nodes = np.array(instance.to_serve, dtype=int)
    demand, product = np.array(instance.demand)[nodes], np.array(instance.product)[nodes]
    between, degree = traffic[np.ix_(nodes, nodes)], traffic[nodes].sum(axis=1)
    seeds = np.arange(len(nodes))
    steps = min(len(nodes), 1 + MOST_STEPS // max(1, len(nodes) ** 2))
    shortfalls: dict[tuple[int, ...], float] = {}
    for pull in (0.0, 2 / instance.capacity):
        order, added = np.empty((len(nodes), steps), dtype=int), np.tile(degree, (len(nodes), 1))
        boundary, loads = np.zeros(len(nodes)), np.zeros((len(nodes), len(instance.products)))
        worst, size = np.full(len(nodes), LEAST_SHORTFALL), np.zeros(len(nodes), dtype=int)
        for step in range(steps):
            joins = order[:, step] = (added - pull * demand).argmin(axis=1) if step else seeds
            boundary += added[seeds, joins]
            added -= 2 * between[joins]
            added[seeds, joins] = np.inf
            loads[seeds, product[joins]] += demand[joins]
            shortfall = _about_fewest_trips(instance, loads) - boundary / 2
            size[shortfall > worst + 1e-6] = step + 1
            worst = np.maximum(worst, shortfall)
        for seed in np.flatnonzero(size):
            shortfalls[tuple(sorted(nodes[order[seed, : size[seed]]].tolist()))] = worst[seed]
    ranked = sorted(shortfalls, key=lambda members: (-round(shortfalls[members], 6), len(members)))
    return [(list(members), fewest_trips(instance, members)) for members in ranked[:most]]


def _about_fewest_trips(instance: MultiCompartment, loads: Floats) -> Floats:
    """`fewest_trips` for many loads at once. It only guides the search; no cut rests on it."""
    compartments = np.ceil(loads / instance.sizes[0] - 1e-6).sum(axis=1)
    needed = np.maximum(compartments / len(instance.sizes), loads.sum(axis=1) / instance.capacity)
    return np.asarray(np.maximum(1, np.ceil(needed - 1e-6)))
