"""The trips can be shared out among the vehicles: a bin-packing problem, solved at integral points."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import pyomo.environ as pyo

from ....problems.compartments.instance import MultiCompartment
from ....runtime.errors import Refusal
from ...block import Block, Expression, PyomoBlock, PyomoModel
from ...separator import Point, Separator
from .trip_length import missing, trips_at
from .vehicles import shared_out

NOISE = 1e-7


class ShiftPacking(Block):
    """If the trips T do not fit the shifts of v vehicles, then, since a trip less saves one vehicle at most:

    count ≥ v + 1 − Σ_{r in T} missing(r)
    """

    role = "packing"
    needs = ("vehicle count", "trip-length")

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        def separate(point: Point) -> Iterator[Expression]:
            trips, vehicles = trips_at(m, point), round(point[m.vehicles.count])
            if all(instance.route_length(trip) <= instance.longest_day for trip in trips):
                for culprits, _ in _culprits(m, instance, trips, vehicles, allowed=0.0):
                    yield m.vehicles.count >= vehicles + 1 - sum(map(partial(missing, m), culprits))

        return [Separator(self.role, separate)]


class OvertimePacking(Block):
    """Let the trips T need an overtime of e on v vehicles, and of e₀ on a vehicle each. With more[v] = [count > v]:

    overtime ≥ e − (e − e₀) · more[v] − Σ_{r in T} saving(r) · missing(r)

    A trip less saves at most its own duration; and at most its own overtime, if e = e₀.
    """

    role = "packing"
    needs = ("vehicle count", "overtime")

    def declare(self, b: PyomoBlock, m: PyomoModel) -> None:
        counts = range(len(m.customers) + 1)
        b.more = pyo.Var(counts, within=pyo.Binary)
        b.counted = pyo.Constraint(expr=sum(b.more.values()) == m.vehicles.count)
        b.in_order = pyo.Constraint(counts[1:], rule=lambda _, v: b.more[v] <= b.more[v - 1])

    def fill(self, b: PyomoBlock, m: PyomoModel, instance: Any, solution: Any) -> None:
        for v, more in b.more.items():
            more.set_value(int(m.vehicles.count.value > v))

    def separators(self, b: PyomoBlock, m: PyomoModel, instance: Any) -> Iterable[Separator]:
        def separate(point: Point) -> Iterator[Expression]:
            trips, vehicles = trips_at(m, point), round(point[m.vehicles.count])
            paid = (point.of(m.working_time.minutes.values()).sum() + NOISE) * m.speed
            for culprits, excess in _culprits(m, instance, trips, vehicles, allowed=paid):
                lengths = [instance.route_length(trip) for trip in culprits]
                alone = [max(0.0, length - instance.reach) for length in lengths]
                by_sharing = max(0.0, excess - sum(alone))
                savings = [min(excess, length) for length in lengths] if by_sharing > NOISE / 100 else alone
                saved = sum(saving * missing(m, trip) for saving, trip in zip(savings, culprits, strict=True))
                yield m.working_time.total >= (excess - by_sharing * b.more[vehicles] - saved) / m.speed

        return [Separator(self.role, separate)]


def _culprits(
    m: PyomoModel, instance: MultiCompartment, trips: list[tuple[int, ...]], vehicles: int, allowed: float
) -> Iterator[tuple[list[tuple[int, ...]], float]]:
    """If the least excess is more than allowed: that excess, and the longest trips that cause all of it."""
    _, excess, proven = shared_out(m, instance, trips, vehicles)
    if excess <= allowed:
        return
    if not proven:
        raise Refusal(f"it is too hard to decide how {vehicles} vehicles best share {len(trips)} trips")
    trips = sorted(trips, key=instance.route_length)
    while (fewer := shared_out(m, instance, trips[1:], vehicles)).proven and fewer.excess >= excess * (1 - 1e-12):
        trips = trips[1:]
    yield trips, excess
