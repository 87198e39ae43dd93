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
from typing import Self

import numpy as np

from ...problems.zones.instance import FleetPlan, MultiZone
from ...problems.zones.network import Network, Trip
from ...runtime.arrays import Floats, Ints
from ...runtime.budget import Budget
from ..annealing.chance import new_dice
from ..annealing.cooling import between, stages
from .circulation import require_room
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


COOLING = Phase(900, temperature=(0.6, 0.03), stiffness=(0.1, 3), price_step=0.2)
# With good prices from the start, they need hardly move.
SLOW_COOLING = Phase(2700, temperature=(0.4, 0.03), stiffness=(0.05, 3), price_step=0.02)
FREEZING = Phase(100, temperature=(0.06, 0.005), stiffness=(100, 100), price_step=0)
WANDERING = Phase(120, temperature=(0.5, 0.1), stiffness=(0.05, 0.05), price_step=0.3)
# The steps per customer in one sweep; a zone below the full size gets fewer.
EFFORT, FULL_SIZE = 2, 30
CIRCULATIONS = 30


def price_search(instance: MultiZone, budget: Budget) -> FleetPlan:
    """Ruin and recreate in each zone, with prices for vehicles that steer where and when the routes end."""
    trips = nearest_trips(instance)
    if trips:
        with _Annealing(instance.network, trips, budget) as annealing:
            trips = annealing.cool(COOLING)
    return instance.network.plan(trips)


def search_at_prices(network: Network, trips: Sequence[Trip], prices: Floats, budget: Budget) -> list[Trip]:
    """A longer search from these prices, one for each of `network.served_zones`. It may end worse than it began."""
    with _Annealing(network, trips, budget) as annealing:
        annealing.least, annealing.prices = math.inf, np.append(0.0, prices)
        return annealing.cool(SLOW_COOLING)


def trips_around(network: Network, trips: Sequence[Trip], budget: Budget) -> list[Trip]:
    """The trips of many good solutions near the given one."""
    met = dict.fromkeys(trips)
    with _Annealing(network, trips, budget) as annealing:
        for _ in annealing.sweeps(WANDERING, budget):
            met |= dict.fromkeys(annealing.state.trips())
    return list(met)


class _Annealing:
    """`best` is the cheapest solution so far, and `least` its cost."""

    def __init__(self, network: Network, trips: Sequence[Trip], budget: Budget) -> None:
        require_room(len(trips), budget)
        self.state, self.budget = State(network, trips), budget
        self.least, self.prices = self.state.circulate()
        self.best, self.unit, sizes = self.state.trips(), self.state.mean_step(), self.state.sizes
        self.random = np.random.default_rng(budget.seed % 2**63)
        self.effort = np.ceil(EFFORT * sizes * np.minimum(1, sizes / FULL_SIZE)).astype(np.int64)
        self.groups = _groups(sizes, budget.threads if sizes.max() >= FULL_SIZE else 1)
        self.pool = ThreadPoolExecutor(len(self.groups))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.pool.shutdown()

    def cool(self, phase: Phase) -> list[Trip]:
        self.run(phase, self.budget.within(share=phase.sweeps / (phase.sweeps + FREEZING.sweeps)))
        self.run(FREEZING, self.budget)
        return self.best

    def run(self, phase: Phase, budget: Budget) -> None:
        for number in self.sweeps(phase, budget):
            if number % max(10, phase.sweeps // CIRCULATIONS) == 0:
                self._record()
        self._record()

    def sweeps(self, phase: Phase, budget: Budget) -> Iterator[int]:
        self.state.load(self.best)
        fixed_cost = float(self.state.network.fixed_cost)
        for number, progress in enumerate(stages(phase.sweeps, budget), 1):
            stiffness = self.unit * between(*phase.stiffness, progress)
            self._sweep(stiffness, self.unit * between(*phase.temperature, progress))
            self.prices = np.clip(self.prices + phase.price_step * stiffness * self.state.shortage(), 0, fixed_cost)
            yield number

    def _sweep(self, stiffness: float, temperature: float) -> None:
        """Each thread has its own zones and its own copy of the shortages, so the result does not depend on timing."""
        state, shortage = self.state, self.state.shortage()

        def work(zones: Ints, seed: int) -> None:
            market = Market(self.prices, shortage.copy(), stiffness, float(state.network.fixed_cost))
            sweep(state.city, state.routes, market, zones, self.effort, temperature, new_dice(seed))

        seeds = self.random.integers(2**63, size=len(self.groups)).tolist()
        list((self.pool.map if len(self.groups) > 1 else map)(work, self.groups, seeds))

    def _record(self) -> None:
        cost, _ = self.state.circulate()
        if cost < self.least:
            self.least, self.best = cost, self.state.trips()


def _groups(sizes: Ints, threads: int) -> list[Ints]:
    """Zones that follow each other in time, with about equally many customers in each group."""
    group = ((np.cumsum(sizes) - sizes / 2) * threads / sizes.sum()).astype(int)[1:]
    return [1 + np.flatnonzero(group == each) for each in np.unique(group)]
