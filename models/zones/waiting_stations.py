"""Moves by a waiting station."""

import math
from collections.abc import Iterator

from ...problems.zones.check import workdays
from ...problems.zones.instance import FleetPlan, MultiZone
from ..block import Block, Effect, PyomoModel
from .moves import DirectMoves, Move
from .waiting_limit import too_early


class WaitingStations(DirectMoves):
    """The vehicle may also go by any station w, where it waits so as to arrive just when the supply point opens.

    length = distance(i, w) + distance(w, s)      the report's arcs A^DW and A^WS, joined

    Joining them takes the place of (7), (14) and (15), whose one time per station and vehicle would forbid a
    vehicle to use a station twice.
    """

    def size(self, instance: MultiZone) -> int:
        return super().size(instance) * (1 + len(instance.waiting_stations))

    def ways(self, m: PyomoModel, i: int, s: int) -> Iterator[Move]:
        yield from super().ways(m, i, s)
        here, there = m.place[i], m.supply_place[s]
        for w, station in m.station_place.items():
            yield Move(i, s, w, math.dist(here, station) + math.dist(station, there))


class BestStation(WaitingStations):
    """Only the shortest way from i to s that the waiting limit allows, which is also the quickest."""

    effect = Effect.DOMINANCE

    def size(self, instance: MultiZone) -> int:
        return DirectMoves().size(instance)

    def ways(self, m: PyomoModel, i: int, s: int) -> Iterator[Move]:
        ways = super().ways(m, i, s)
        direct = next(ways)
        yield from sorted(ways, key=lambda move: move.length)[:1] if too_early(m, direct) else [direct]

    def conform(self, instance: MultiZone, solution: FleetPlan) -> FleetPlan:
        return FleetPlan(
            routes=tuple(
                trip.route.model_copy(update={"station": instance.network.station(trip.route.customers[-1], trip.next)})
                for day in workdays(instance, solution).values()
                for trip in day
            )
        )

    def fallback(self) -> Block:
        return WaitingStations()
