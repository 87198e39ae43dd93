"""The routes of a sweep, cheapest first. A route is a skeleton but for its waits."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Floats
from .labels import ARC, Arcs, Windows
from .shop import Shop, Skeleton, Stop


@dataclass
class Network:
    """What a sweep leaves. Every schedule that costs less than `horizon` has a path in `arcs` that costs no more."""

    arcs: dict[int, Arcs]
    """By jobs delivered at their end."""
    sizes: dict[int, int]
    """The number of labels in each layer."""
    horizon: float
    allowance: float
    cramped: bool = False
    """Whether memory, and not the width, made it drop arcs."""


class Route(NamedTuple):
    """No schedule along this route or any later one costs less than `bound`, if it is below the sweep's horizon."""

    bound: float
    skeleton: Skeleton
    allowance: float
    """How much later than its departure each trip's jobs may be ready, in the relaxation."""


# For each label that a beginning of a route reaches: the least cost on the way, and that way.
_Reach = dict[int, tuple[float, tuple[Stop, ...]]]


class Routes:
    """Dominated labels keep their arcs, so the paths include routes that lose in the relaxation and may yet win.

    Without waiting the pauses are part of the route, since they cannot be shortened to suit the jobs.
    """

    def __init__(self, shop: Shop, network: Network, cutoff: float) -> None:
        self.shop, self.horizon, self.allowance = shop, network.horizon, network.allowance
        self.future: dict[int, Floats] = {layer: np.full(size, math.inf) for layer, size in network.sizes.items()}
        """For each label, the least that the deliveries after it add up to."""
        self.arcs: dict[tuple[int, int], Arcs] = {}
        """Those on a path below the cutoff, by jobs delivered at their end and load."""
        self.future.get(shop.jobs, np.empty(0)).fill(0)
        for delivered in sorted(network.arcs, reverse=True):
            arcs = network.arcs.pop(delivered)
            arcs = arcs[arcs["cost"] + self.future[delivered][arcs["target"]] < cutoff]
            arcs = arcs[np.lexsort((arcs["departure"], arcs["plant"], arcs["parent"]))]
            for load in set(arcs["load"].tolist()):
                own = self.arcs[delivered, load] = arcs[arcs["load"] == load]
                added = load * (own["departure"] + shop.distances[own["plant"]]) + self.future[delivered][own["target"]]
                np.minimum.at(self.future[delivered - load], own["parent"], added)

    @property
    def best(self) -> float:
        return float(self.future[0][0])

    @property
    def bytes(self) -> int:
        return sum(part.nbytes for part in (*self.arcs.values(), *self.future.values()))

    def windows(self, delivered: int, load: int) -> Windows:
        """What a finer sweep needs to follow these paths."""
        arcs = self.arcs.get((delivered, load), np.empty(0, ARC))
        key = arcs["parent"] * float(self.shop.plants) + arcs["plant"]
        future = self.future.get(delivered, np.empty(0))[arcs["target"]]
        return Windows(key, arcs["departure"].copy(), arcs["until"] + self.shop.step, arcs["target"].copy(), future)

    def __iter__(self) -> Iterator[Route]:
        ticket = count()
        # Among equal bounds the longest beginning goes first, so that ties do not hold up the first route.
        heap: list[tuple[float, int, int, _Reach]] = [(self.best, 0, 0, {0: (0.0, ())})]
        while heap and heap[0][0] < math.inf:
            bound, negative, _, reach = heapq.heappop(heap)
            if -negative == self.shop.jobs:
                yield Route(bound, min(reach.values())[1], self.allowance)
                continue
            for delivered, further in self._next_trips(-negative, reach):
                least = min(cost + self.future[delivered][label] for label, (cost, _) in further.items())
                least = bound if least < bound * (1 + 1e-12) else least
                heapq.heappush(heap, (least, -delivered, next(ticket), further))

    def _next_trips(self, delivered: int, reach: _Reach) -> Iterator[tuple[int, _Reach]]:
        for load in self.shop.loads(delivered):
            arcs = self.arcs.get((delivered + load, load))
            if arcs is None:
                continue
            arcs = arcs[np.isin(arcs["parent"], list(reach))]
            trips: dict[tuple[int, float], _Reach] = defaultdict(dict)
            for parent, target, plant, departure in arcs[["parent", "target", "plant", "departure"]].tolist():
                further = trips[plant, departure if self.shop.no_wait else 0.0]
                cost = reach[parent][0] + load * (departure + float(self.shop.distances[plant]))
                if target not in further or cost < further[target][0]:
                    further[target] = cost, (*reach[parent][1], Stop(plant, load, departure))
            yield from ((delivered + load, further) for further in trips.values())
