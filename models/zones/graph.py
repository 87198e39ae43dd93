"""A zone's pricing graph, in which each way to end a trip is an arc of its own."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...problems.zones.network import TOLERANCE, Network
from ...runtime.arrays import Floats, Ints
from ..routes import Graph, Resource


@dataclass(frozen=True, eq=False, kw_only=True)
class ZoneGraph(Graph):
    """Vertex 0 is the supply point as a tail. As the head of arc a it is `next_zones[a]`, where 0 ends the day."""

    next_zones: Ints
    lengths: Floats

    def with_windows(self, network: Network) -> Self:
        """The resource is the time at which service starts, counted from the departure."""
        tails, heads, departure = self.nodes[self.tails], self.nodes[self.heads], self._departure(network)
        time = Resource(
            "time",
            use=network.service[tails] + self.lengths,
            latest=np.where(heads, network.due[heads], np.inf) - departure + TOLERANCE,
            earliest=np.maximum(network.ready[heads] - departure, 0),
        )
        return replace(self, resources=(*self.resources, time))

    def with_deadlines(self, network: Network) -> Self:
        """A move must reach its supply point by the time that it opens."""
        deadlines = network.opens[self.next_zones] - self._departure(network) + TOLERANCE
        resources = (
            replace(resource, latest=np.minimum(resource.latest, deadlines)) if resource.name == "time" else resource
            for resource in self.resources
        )
        return replace(self, resources=tuple(resources))

    def _departure(self, network: Network) -> float:
        return network.departure(int(network.zone[self.nodes[1]]))
