"""One annealing run of the compiled search, from a partial solution to a member of the population."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...runtime.arrays import Floats
from ...runtime.budget import Budget
from ..annealing.cooling import between, stages
from .engine.anneal import ROUND, anneal
from .engine.arrays import (
    COST,
    GROUPS,
    LATENESS,
    LONE_VISITS,
    OVERLOAD,
    Data,
    Packed,
    empty_packed,
    empty_plan,
    new_work,
)
from .task import TOLERANCE, Trip

# The last temperature of a run, in cost units.
COLD = 0.015
REPAIR_BOOSTS = (10, 1000)
# The kernel returns to Python after about this many visits times iterations.
WORK_PER_CALL = 1_000_000


@dataclass(frozen=True, eq=False)
class Individual:
    trips: list[Trip]
    cost: float
    breach: float
    """The weighted sum of all that breaks a rule; 0 if the plan is feasible."""

    @property
    def rank(self) -> tuple[float, float]:
        return self.breach, self.cost

    def beats(self, other: "Individual") -> bool:
        """By more than rounding noise."""
        if self.breach or other.breach:
            return self.breach < other.breach * (1 - 1e-6)
        return self.cost < other.cost - 1e-9 * abs(other.cost)

    @cached_property
    def edges(self) -> frozenset[tuple[int, int, int]]:
        """The pairs of stops that follow one another, with their day."""
        return frozenset(
            (trip.day, one, other) if one < other else (trip.day, other, one)
            for trip in self.trips
            for one, other in pairwise((0, *trip.customers, 0))
        )


class Educator:
    """Owns one set of the kernels' arrays. The penalties that a run has adapted carry over to the next."""

    def __init__(self, data: Data) -> None:
        self.data = data
        self.unit = _cost_unit(data)
        self.plan = empty_plan(data)
        self.work = new_work(data, self.plan, _first_weights(data, self.unit))
        self.iterations = 0
        # An empty call loads the kernel, so that timing the first run tells the search's true speed.
        self._anneal(empty_packed(data), False, 0, 0.0, 1.0)

    def educate(self, start: Sequence[Trip], iterations: float, heat: float, seed: int, budget: Budget) -> Individual:
        """Cool from `heat` cost units, over the iterations or over the budget's time, whichever ends first."""
        best = self._packed(start)
        self.work.dice[0] = seed
        self.plan.vehicles_used[:] = 0
        rounds = max(1, math.ceil(iterations / ROUND))
        calls = math.ceil(rounds / max(1, WORK_PER_CALL // (ROUND * len(best.customers) + 1)))
        rounds_per_call = math.ceil(rounds / calls)
        cooling = (COLD / heat) ** (1 / (calls * rounds_per_call))
        for progress in stages(calls, budget):
            self._anneal(best, not progress, rounds_per_call, self.unit * between(heat, COLD, progress), cooling)
        for boost in REPAIR_BOOSTS:
            if (best.totals[COST + 1 :] > TOLERANCE).any():
                self._repair(best, boost, min(math.ceil(rounds / 4), 4 * rounds_per_call))
        return self._individual(best)

    def _repair(self, best: Packed, boost: float, rounds: int) -> None:
        """Go on for a moment under far higher penalties, since a short run may end before they have adapted."""
        adapted = self.work.weights.copy()
        self.work.weights[COST + 1 :] *= boost
        self._anneal(best, False, rounds, self.unit * COLD, 1.0)
        self.work.weights[:] = adapted

    def _anneal(self, best: Packed, fresh: bool, rounds: int, temperature: float, cooling: float) -> None:
        anneal(self.data, self.plan, self.work, best, fresh, rounds, temperature, cooling)
        self.iterations += rounds * ROUND

    def _packed(self, trips: Sequence[Trip]) -> Packed:
        """Whatever has no room in the arrays is left out, for the first iteration to insert."""
        data, packed = self.data, empty_packed(self.data)
        slot, driver = 0, None
        customers: list[int] = []
        for trip in sorted(trips):
            slot = slot + 1 if trip[:2] == driver else (trip.day * data.fleet + trip.vehicle) * data.trips
            driver = trip[:2]
            if slot // data.trips == trip.day * data.fleet + trip.vehicle:
                kept = trip.customers[: self.plan.stops.shape[1] - 2]
                packed.sizes[slot] = len(kept)
                customers += kept
        packed.customers[: len(customers)] = customers
        return packed

    def _individual(self, packed: Packed) -> Individual:
        customers, ends, trips = packed.customers.tolist(), np.cumsum(packed.sizes).tolist(), []
        for slot in np.flatnonzero(packed.sizes).tolist():
            day, vehicle = divmod(slot // self.data.trips, self.data.fleet)
            trips.append(Trip(day, vehicle, tuple(customers[ends[slot] - packed.sizes[slot] : ends[slot]])))
        breaches = np.where(packed.totals > TOLERANCE, packed.totals, 0)[COST + 1 :]
        return Individual(trips, float(packed.totals[COST]), float(breaches @ self.work.first_weights[COST + 1 :]))


def _cost_unit(data: Data) -> float:
    """About what one leg costs. Medians keep a huge stand-in for a missing arc out of it."""
    customers = np.arange(1, len(data.nodes))[:, None]
    near = data.neighbours[1:, :8]
    apart = np.minimum(data.outward[customers, near], data.inward[customers, near]).mean(axis=1)
    length = float(np.median(apart) + 0.1 * np.median(np.minimum(data.outward[0, 1:], data.inward[0, 1:])))
    typical = data.rate * length or data.rate * _mean_positive(data.outward, 0.0)
    return max(typical, 0.01 * data.fixed_cost) or _mean_positive(data.nodes["profit"], 1.0)


def _first_weights(data: Data, unit: float) -> Floats:
    """Penalties at which a typical customer's load, time or weight costs as much as a few legs."""
    weights = np.ones(GROUPS + len(data.quotas))
    worth = 3 * unit + _mean_positive(data.nodes["profit"], 0.0)
    weights[OVERLOAD] = (worth + data.fixed_cost) / _mean_positive(data.nodes["demand"], data.capacity)
    weights[LATENESS] = 3 * (data.rate + data.fixed_cost / data.shift) or 1.0
    weights[LONE_VISITS] = worth
    for group in range(len(data.quotas)):
        weights[GROUPS + group] = worth / _mean_positive(data.nodes["weight"][data.nodes["group"] == group], 1.0)
    return weights


def _mean_positive(values: Floats, otherwise: float) -> float:
    positive = values[values > 0]
    return float(positive.mean()) if len(positive) else otherwise
