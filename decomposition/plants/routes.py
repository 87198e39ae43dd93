"""The routes of a sweep, cheapest first. A route is a skeleton but for its waits."""

import heapq
import math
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
    """By jobs delivered at their end. Arc k leads to label k; those beyond the last label's were dominated."""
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


class _Beginning(NamedTuple):
    """The first trips of a route, and the cheapest way to each label that they reach."""

    before: "_Beginning | None"
    arcs: Arcs
    """The last arc of each way; its `cost` is that of the whole way, and `twin` is the way that it goes on from."""

    def skeleton(self) -> Skeleton:
        stops, beginning, way = [], self, self.arcs["cost"].argmin()
        while beginning.before is not None:
            arc = beginning.arcs[way]
            stops.append(_stop(arc))
            beginning, way = beginning.before, arc["twin"]
        return stops[::-1]


class Routes:
    """Dominated labels keep their arcs, so the paths include routes that lose in the relaxation and may yet win.

    Without waiting the pauses are part of the route, since they cannot be shortened to suit the jobs.
    """

    def __init__(self, shop: Shop, network: Network, cutoff: float) -> None:
        self.shop, self.cutoff = shop, cutoff
        self.horizon, self.allowance = network.horizon, network.allowance
        self.future: dict[int, Floats] = {layer: np.full(size, math.inf) for layer, size in network.sizes.items()}
        """For each label, the least that the deliveries after it add up to."""
        self.arcs: dict[tuple[int, int], Arcs] = {}
        """Those on a path below the cutoff, by jobs delivered at their end and load."""
        self._found = _leader(shop, network)
        self.future.get(shop.jobs, np.empty(0)).fill(0)
        for delivered in sorted(network.arcs, reverse=True):
            arcs = network.arcs.pop(delivered)
            arcs = arcs[arcs["cost"] + self.future[delivered][arcs["target"]] < cutoff]
            arcs = arcs[np.lexsort((arcs["departure"], arcs["plant"], arcs["parent"]))]
            for load in set(arcs["load"].tolist()):
                own = self.arcs[delivered, load] = arcs[arcs["load"] == load]
                added = load * (own["departure"] + shop.distances[own["plant"]]) + self.future[delivered][own["target"]]
                np.minimum.at(self.future[delivered - load], own["parent"], added)
        # Among equal bounds the longest beginning goes first, so that ties do not hold up the first route.
        self._ticket = count(1)
        self._open = [(self.best, 0, 0, _Beginning(None, np.zeros(1, ARC)))]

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
        for place in count():
            while place == len(self._found):
                if not self._open or self._open[0][0] == math.inf:
                    return
                self._advance()
            yield self._found[place]

    def _advance(self) -> None:
        bound, negative, _, beginning = heapq.heappop(self._open)
        if -negative == self.shop.jobs:
            self._found.append(Route(bound, beginning.skeleton(), self.allowance))
            return
        for load in self.shop.loads(-negative):
            delivered = load - negative
            for arcs in self._next_trips(beginning, delivered, load):
                least = float((arcs["cost"] + self.future[delivered][arcs["target"]]).min())
                least = bound if least < bound * (1 + 1e-12) else least
                heapq.heappush(self._open, (least, -delivered, next(self._ticket), _Beginning(beginning, arcs)))

    def _next_trips(self, beginning: _Beginning, delivered: int, load: int) -> Iterator[Arcs]:
        """For each trip with this load that can follow, the cheapest arc into each label."""
        if (delivered, load) not in self.arcs:
            return
        way = np.full(len(self.future[delivered - load]), -1)
        way[beginning.arcs["target"]] = np.arange(len(beginning.arcs))
        arcs = self.arcs[delivered, load]
        arcs = arcs[way[arcs["parent"]] >= 0]
        arcs["twin"] = way[arcs["parent"]]
        clock = arcs["departure"] + self.shop.distances[arcs["plant"]]
        arcs["cost"] = beginning.arcs["cost"][arcs["twin"]] + load * clock
        arcs = arcs[arcs["cost"] + self.future[delivered][arcs["target"]] < self.cutoff]
        pause = arcs["departure"] * self.shop.no_wait
        order = np.lexsort((arcs["cost"], arcs["target"], pause, arcs["plant"]))
        changes = np.flatnonzero((np.diff(arcs["plant"][order]) != 0) | (np.diff(pause[order]) != 0))
        for trip in np.split(arcs[order], changes + 1) if len(arcs) else ():
            yield trip[np.append(True, np.diff(trip["target"]) != 0)]


def _leader(shop: Shop, network: Network) -> list[Route]:
    """The best route, if any. It takes no dominated arc, so unlike others that tie, it obeys the relaxation."""
    if shop.jobs not in network.arcs:
        return []
    costs = network.arcs[shop.jobs]["cost"][: network.sizes[shop.jobs]]
    stops, delivered, label = [], shop.jobs, costs.argmin()
    while delivered:
        arc = network.arcs[delivered][label]
        stops.append(_stop(arc))
        delivered, label = delivered - int(arc["load"]), arc["parent"]
    return [Route(float(costs.min()), stops[::-1], network.allowance)]


def _stop(arc: Arcs) -> Stop:
    return Stop(int(arc["plant"]), int(arc["load"]), float(arc["departure"]))
