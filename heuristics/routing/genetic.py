"""Hybrid genetic search: a population whose members are each educated by a short annealing run.

The search goes through epochs. Each founds a new population and breeds until it stagnates, with longer runs than
the epoch before. Where the time left is too short for an epoch, it goes to one long run instead.
"""

import math
import random
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass, replace

from ...runtime.budget import CLOCK, Budget
from .crossover import crossover
from .education import Educator, Individual
from .engine.arrays import data_of
from .population import Population
from .task import Task, Trip

# The first temperatures of a founder and of a child, in cost units.
HOT, WARM = 1.0, 0.2
IDLE_EPOCHS = 2
# Limits on iterations: for a start, by visit and in all; and for a final answer without a time limit.
START_PER_VISIT, START_IN_ALL, UNTIMED_IN_ALL = 5_000, 1_000_000, 10_000_000


@dataclass(frozen=True)
class Epoch:
    members: int
    founder_iterations: float
    child_iterations: float
    patience: int
    """It ends after this many children in a row that are no better than its best."""
    growth: float

    @property
    def expected_iterations(self) -> float:
        return self.members * self.founder_iterations + 1.5 * self.patience * self.child_iterations

    def longer(self) -> "Epoch":
        founder, child = self.growth * self.founder_iterations, self.growth * self.child_iterations
        return replace(self, founder_iterations=founder, child_iterations=child)


def evolve(
    task: Task,
    budget: Budget,
    start: Sequence[Trip] | None = None,
    on_plan: Callable[[list[Trip]], None] | None = None,
) -> list[Trip] | None:
    """The best feasible trips found, or None.

    `start` may be partial or infeasible. `on_plan` is shown every feasible member of the population. The answer
    depends only on the seed and the number of threads, unless the time limit cuts the search short.
    """
    if not task.customers:
        return []
    with ThreadPoolExecutor(budget.threads) as pool:
        best = _Evolution(task, budget, pool, on_plan).run(task.renumbered(start or ()))
    return None if best.breach else best.trips


def _first_epoch(task: Task, visits: int) -> Epoch:
    """Over several days, unrelated parents seldom agree on who is visited when, so fewer and longer runs pay."""
    if task.days > 1:
        return Epoch(4, 150 * visits, 30 * visits, patience=12, growth=3)
    return Epoch(12, 20 * visits, 10 * visits, patience=30 + visits // 2, growth=2)


class _Evolution:
    def __init__(
        self, task: Task, budget: Budget, pool: Executor, on_plan: Callable[[list[Trip]], None] | None
    ) -> None:
        self.task, self.budget, self.pool, self.on_plan = task, budget, pool, on_plan
        self.data = data_of(task)
        self.educators = [Educator(self.data) for _ in range(budget.threads)]
        self.dice = random.Random(budget.seed)
        self.visits = max(10, sum(len(task.patterns_of(customer)[0]) for customer in range(1, task.customers + 1)))
        self.best = Individual([], math.inf, math.inf)
        self.seconds = 0.0
        if not budget.thorough:
            self.most_iterations: float = min(START_PER_VISIT * self.visits, START_IN_ALL)
        else:
            self.most_iterations = UNTIMED_IN_ALL if budget.deadline == math.inf else math.inf

    def run(self, start: list[Trip]) -> Individual:
        epoch, idle = _first_epoch(self.task, self.visits), 0
        first = self._educate([start], 5 * self.visits, WARM)
        while self._affordable() > 0:
            before = self.best
            if epoch.expected_iterations > self._affordable():
                self._long_run(epoch)
            else:
                self._breed(self._founded(epoch, first), epoch)
            idle = 0 if self.best.beats(before) else idle + 1
            if idle == IDLE_EPOCHS or not self.budget.thorough:
                break
            epoch, first = epoch.longer(), []
        return self.best

    def _affordable(self, speed_up: float = 1.0) -> float:
        """How many more iterations each thread may make, at `speed_up` times the speed so far."""
        made = self.educators[0].iterations
        return min(self.most_iterations - made, speed_up * self.budget.seconds_left * made / max(self.seconds, 1e-9))

    def _founded(self, epoch: Epoch, first: list[Individual]) -> Population:
        population = Population(epoch.members, first)
        while len(population.members) < epoch.members and self._affordable() > 0:
            for founder in self._educate([[] for _ in self.educators], epoch.founder_iterations, HOT):
                population.add(founder)
        return population

    def _long_run(self, epoch: Epoch) -> None:
        """One long run on each thread, and then their children with the best so far."""
        before = self.best
        starts = [before.trips for _ in self.educators]
        # Too many iterations do no harm, since the run then cools by the clock.
        founders = self._educate(starts, 0.9 * self._affordable(speed_up=3), HOT, self.budget.within(share=0.9))
        self._breed(Population(epoch.members, [before, *founders]), _first_epoch(self.task, self.visits))

    def _breed(self, population: Population, epoch: Epoch) -> None:
        idle = 0
        while idle < epoch.patience and self._affordable() > 0:
            couples = [population.parents(self.dice) for _ in self.educators]
            starts = [crossover(donor.trips, host.trips, self.data.outward, self.dice) for donor, host in couples]
            for child in self._educate(starts, epoch.child_iterations, WARM):
                idle = 0 if child.beats(population.members[0]) else idle + 1
                population.add(child)

    def _educate(
        self, starts: list[list[Trip]], iterations: float, heat: float, budget: Budget | None = None
    ) -> list[Individual]:
        """One run from each start, side by side."""
        began, seeds = CLOCK.now(), [self.dice.getrandbits(63) for _ in starts]

        def educate(educator: Educator, start: list[Trip], seed: int) -> Individual:
            return educator.educate(start, iterations, heat, seed, budget or self.budget)

        individuals = list((map if len(starts) == 1 else self.pool.map)(educate, self.educators, starts, seeds))
        self.seconds += CLOCK.now() - began
        self.best = min(self.best, *individuals, key=lambda individual: individual.rank)
        for individual in individuals:
            if self.on_plan and not individual.breach:
                self.on_plan(individual.trips)
        return individuals
