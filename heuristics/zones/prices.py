"""Routes built for where the vehicle goes next: annealing in each zone, tied together by prices for vehicles.

The balance of vehicles at each supply point is relaxed, as in an augmented Lagrangian method. A route pays the price
of a vehicle in its own zone and earns the price in the zone that it goes on to, so it is worth finishing early or far
away if a vehicle is dear there. The prices start as the circulation's duals and follow the shortages. The penalty
for a shortage grows as the search cools, and the circulation, solved exactly now and then, gives real solutions.
"""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from ...problems.zones.instance import FleetPlan, MultiZone
from ...problems.zones.network import Network, Trip
from ...runtime.arrays import Ints
from ...runtime.budget import Budget
from .lists import Market
from .nearest import nearest_trips
from .ruin import sweep
from .state import State


@dataclass(frozen=True)
class Phase:
    """Temperature and stiffness go from their first value to their second, in units of the mean step of a route."""

    sweeps: int
    temperature: tuple[float, float]
    stiffness: tuple[float, float]
    price_step: float
    circulate_every: int


PHASES = (Phase(900, (0.6, 0.03), (0.1, 3), 0.2, 30), Phase(100, (0.06, 0.005), (100, 100), 0, 10))
WANDERING = Phase(120, (0.5, 0.1), (0.05, 0.05), 0.3, 1)
EFFORT = 2.0


def price_search(instance: MultiZone, budget: Budget) -> FleetPlan:
    """Ruin and recreate in each zone, with prices for vehicles that steer where and when the routes end."""
    trips = nearest_trips(instance)
    return instance.network.plan(improve(instance.network, trips, budget) if trips else ())


def improve(network: Network, trips: Sequence[Trip], budget: Budget) -> list[Trip]:
    with ThreadPoolExecutor(budget.threads) as pool:
        annealing = _Annealing(State(network, trips), pool, budget)
        for position, phase in enumerate(PHASES):
            annealing.run(phase, budget.within(share=phase.sweeps / sum(each.sweeps for each in PHASES[position:])))
    return annealing.best


def trips_around(network: Network, trips: Sequence[Trip], budget: Budget) -> list[Trip]:
    """The trips of many good solutions near the given one."""
    with ThreadPoolExecutor(budget.threads) as pool:
        annealing, met = _Annealing(State(network, trips), pool, budget), dict.fromkeys(trips)
        for _ in annealing.sweeps(WANDERING, budget):
            met |= dict.fromkeys(annealing.state.trips())
    return list(met)


class _Annealing:
    def __init__(self, state: State, pool: ThreadPoolExecutor, budget: Budget) -> None:
        self.state, self.pool = state, pool
        self.least, self.prices = state.circulate()
        self.best = state.trips()
        self.unit = state.mean_step()
        self.random = np.random.default_rng(budget.seed % 2**63)
        self.effort = np.ceil(EFFORT * state.sizes * np.minimum(1, state.sizes / 30)).astype(np.int64)
        self.groups = _groups(state.sizes, budget.threads)

    def run(self, phase: Phase, budget: Budget) -> None:
        for number in self.sweeps(phase, budget):
            if number % phase.circulate_every == 0:
                self._record()
        self._record()

    def sweeps(self, phase: Phase, budget: Budget) -> Iterator[int]:
        """Cool by the count of sweeps, or faster if the time would not suffice."""
        self.state.load(self.best)
        seconds, fixed_cost = budget.seconds_left, float(self.state.network.fixed_cost)
        for number in range(1, phase.sweeps + 1):
            if budget.expired:
                break
            progress = max(number / phase.sweeps, 1 - budget.seconds_left / seconds if seconds < math.inf else 0)
            stiffness = self.unit * _between(*phase.stiffness, progress)
            self._sweep(stiffness, self.unit * _between(*phase.temperature, progress))
            self.prices = np.clip(self.prices + phase.price_step * stiffness * self.state.shortage(), 0, fixed_cost)
            yield number

    def _sweep(self, stiffness: float, temperature: float) -> None:
        """Each thread has its own zones and its own copy of the shortages, so the result does not depend on timing."""
        state, shortage = self.state, self.state.shortage()

        def work(zones: Ints, seed: int) -> None:
            market = Market(self.prices, shortage.copy(), stiffness, float(state.network.fixed_cost))
            sweep(state.city, state.routes, market, zones, self.effort, temperature, seed)

        seeds = self.random.integers(2**31, size=len(self.groups)).tolist()
        list((self.pool.map if len(self.groups) > 1 else map)(work, self.groups, seeds))

    def _record(self) -> None:
        cost, _ = self.state.circulate()
        if cost < self.least:
            self.least, self.best = cost, self.state.trips()


def _groups(sizes: Ints, threads: int) -> list[Ints]:
    """Zones that follow each other in time, with about equally many customers in each group."""
    group = ((np.cumsum(sizes) - sizes / 2) * threads / sizes.sum()).astype(int)[1:]
    return [1 + np.flatnonzero(group == each) for each in np.unique(group)]


def _between(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
