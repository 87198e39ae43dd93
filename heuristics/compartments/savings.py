"""The savings construction of Clarke and Wright (1964), which is quick enough to run before every solve."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...problems.compartments.instance import Deliveries, MultiCompartment
from ...problems.compartments.legs import Legs
from ...problems.compartments.loading import fits
from ...runtime.arrays import Floats
from ...runtime.budget import Budget
from .trips import full_loads, solution_of

NEIGHBOURS = 30


@dataclass(eq=False)
class _Trip:
    nodes: list[int]
    loads: tuple[float, ...]
    length: float


def savings(instance: MultiCompartment, budget: Budget) -> Deliveries | None:
    """Start with a trip for each order, and join trips end to end, the greatest saving first."""
    legs = Legs(instance)
    direct, left = full_loads(instance)
    trip_of = {node: _Trip([node], instance.loads([node], [left[node]]), legs.length([node])) for node in left}
    for last, first, saved in _links(legs.matrix, list(left)):
        front, back = trip_of[last], trip_of[first]
        if instance.symmetric and front.nodes[0] == last:
            front.nodes.reverse()
        if instance.symmetric and back.nodes[-1] == first:
            back.nodes.reverse()
        if front is back or front.nodes[-1] != last or back.nodes[0] != first:
            continue
        loads = tuple(one + other for one, other in zip(front.loads, back.loads, strict=True))
        joined = _Trip(front.nodes + back.nodes, loads, front.length + back.length - saved)
        apart = instance.vehicle_cost(front.length) + instance.vehicle_cost(back.length)
        if instance.vehicle_cost(joined.length) < apart and fits(loads, instance.sizes):
            trip_of.update(dict.fromkeys(joined.nodes, joined))
    trips = [[(node, left[node]) for node in trip.nodes] for trip in dict.fromkeys(trip_of.values())]
    return solution_of(legs, [*direct, *trips])


def _links(matrix: Floats, nodes: list[int]) -> Iterator[tuple[int, int, float]]:
    """Each customer with its nearest successors, and the distance that linking them saves, the most first."""
    links, others = [], np.array(nodes, dtype=int)
    for node in nodes:
        near = others[np.argpartition(matrix[node, others], min(NEIGHBOURS, len(nodes) - 1))[: NEIGHBOURS + 1]]
        saved = matrix[node, 0] + matrix[0, near] - matrix[node, near]
        links += [(node, other, gain) for other, gain in zip(near.tolist(), saved.tolist(), strict=True)]
    return iter(sorted(links, key=lambda link: -link[2]))
