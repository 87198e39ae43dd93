"""The improvement step and the splitting step of Taşar (2016), sections 3.2.1 and 3.2.3."""

from collections.abc import Iterator

from ...problems.compartments.instance import MultiCompartment
from ...problems.compartments.loading import fits, room_for
from ...runtime.budget import Budget
from .sequencing import Sequencer

LEAST_SHARE = 0.25

Load = dict[int, float]
"""The amount that one trip brings to each of its customers."""


class Emptying:
    """Tries to empty each vehicle in turn, the least loaded first, into the others, the most loaded first."""

    def __init__(self, instance: MultiCompartment, sequencer: Sequencer, trips: list[Load], budget: Budget) -> None:
        self.instance, self.sequencer, self.trips, self.budget = instance, sequencer, trips, budget

    def improve(self) -> None:
        """Move whole orders. If a vehicle cannot be closed at a gain, only the moves that gain by themselves stay."""
        for chosen in self._in_turn():
            if not self._close(chosen, splitting=False):
                for node in list(self.trips[chosen]):
                    before = self.trips.copy()
                    if self._move_whole(chosen, node):
                        self._keep_if_cheaper(before)

    def split(self) -> None:
        """Close vehicles by also sharing an order between two others, with at least a quarter of it in each."""
        for chosen in self._in_turn():
            self._close(chosen, splitting=True)

    def _in_turn(self) -> Iterator[int]:
        self.trips = sorted(filter(None, self.trips), key=lambda trip: sum(trip.values()))
        return (chosen for chosen in range(len(self.trips)) if not self.budget.expired)

    def _close(self, chosen: int, *, splitting: bool) -> bool:
        before = self.trips.copy()
        for node in before[chosen]:
            if not (self._move_whole(chosen, node) or (splitting and self._move_in_two(chosen, node))):
                self.trips = before
                return False
        return self._keep_if_cheaper(before)

    def _keep_if_cheaper(self, before: list[Load]) -> bool:
        changed = [(old, new) for old, new in zip(before, self.trips, strict=True) if old is not new]
        cheaper = sum(self._cost(new) for _, new in changed) < sum(self._cost(old) for old, _ in changed)
        if not cheaper:
            self.trips = before
        return cheaper

    def _move_whole(self, chosen: int, node: int) -> bool:
        amount = self.trips[chosen][node]
        found = next((other for other in self._others(chosen) if self._takes(other, node, amount)), None)
        if found is not None:
            self._move(chosen, found, node, amount)
        return found is not None

    def _move_in_two(self, chosen: int, node: int) -> bool:
        if sum(node in trip for trip in self.trips) > 1:
            return False
        amount = self.trips[chosen][node]
        for first in self._others(chosen):
            room = room_for(self.instance.product[node], self._loads(self.trips[first]), self.instance.sizes)
            part = min(room, (1 - LEAST_SHARE) * amount)
            if part < LEAST_SHARE * amount or not self._takes(first, node, part):
                continue
            for second in self._others(chosen):
                if second != first and self._takes(second, node, amount - part):
                    self._move(chosen, first, node, part)
                    self._move(chosen, second, node, amount - part)
                    return True
        return False

    def _others(self, chosen: int) -> Iterator[int]:
        return (other for other in reversed(range(len(self.trips))) if other != chosen and self.trips[other])

    def _takes(self, trip: int, node: int, amount: float) -> bool:
        grown = _with(self.trips[trip], node, amount)
        instance = self.instance
        return fits(self._loads(grown), instance.sizes) and self.sequencer.length(grown) <= instance.longest_day

    def _move(self, source: int, target: int, node: int, amount: float) -> None:
        """Trips are replaced and never changed, so that a copy of the list can undo a move."""
        self.trips[target] = _with(self.trips[target], node, amount)
        self.trips[source] = _with(self.trips[source], node, -amount)
        if self.trips[source][node] <= 0:
            del self.trips[source][node]

    def _loads(self, trip: Load) -> tuple[float, ...]:
        return self.instance.loads(trip, trip.values())

    def _cost(self, trip: Load) -> float:
        return self.instance.vehicle_cost(self.sequencer.length(trip)) if trip else 0.0


def _with(trip: Load, node: int, amount: float) -> Load:
    return trip | {node: trip.get(node, 0.0) + amount}
