"""The ways in which a trip may end. A block of this role lists them by last customer in `after`."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from ...problems.zones.instance import MultiZone
from ...problems.zones.network import END_OF_DAY, TOLERANCE
from ..block import Block, PyomoBlock, PyomoModel

DIRECT = 0


class Move(NamedTuple):
    """From a trip's last customer to the supply point of `zone`, by a station or directly (0). Zone 0 ends the day."""

    customer: int
    zone: int
    station: int
    length: float


class DirectMoves(Block):
    """After customer i of zone t, the day ends at no cost or the vehicle drives to a zone s that opens later.

    ready[i] + service[i] + length ≤ opens[s]      the report's arcs A^DS and A^DG
    """

    role = "moves"

    def size(self, instance: MultiZone) -> int:
        return 6 * direct_moves(instance)

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        b.after = {i: [Move(i, END_OF_DAY, DIRECT, 0.0)] for i in m.customers}
        for i, t in m.stops:
            ways = (move for s in m.zones if m.opens[s] > m.opens[t] for move in self.ways(m, i, s))
            done = m.ready[i] + m.service[i]
            b.after[i] += [move for move in ways if done + move.length <= m.opens[move.zone] + TOLERANCE]

    def ways(self, m: PyomoModel, i: int, s: int) -> Iterator[Move]:
        yield Move(i, s, DIRECT, math.dist(m.place[i], m.supply_place[s]))


def direct_moves(instance: MultiZone) -> int:
    """At most how many there are; for estimates of size."""
    network = instance.network
    return sum(len(network.members[zone]) * (1 + len(network.later_zones(zone))) for zone in network.served_zones)
