"""Giving jobs to the routes of a sweep, by ever stronger means, until no route could beat the best schedule."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...heuristics.annealing.chance import new_dice
from ...heuristics.plants.exchange import FixedRoute, exchange
from ...problems.plants.instance import MultiPlant
from ...problems.plants.timeline import NOISE
from ...runtime.budget import Budget
from ...runtime.errors import OutOfTime, Refusal
from ..search import OPTIMALITY_GAP, Search
from .assignment import assign, fresh_progress, task_of
from .greedy import tightest_first
from .routes import Route
from .shop import Shop, Skeleton

SOURCE = "skeleton"
# In steps of a kernel's inner loop. One call takes about a tenth of a second.
FIRST_WORK = 1e6
WORK_PER_CALL = 1e8
GROWTH = 6
BYTES_PER_ROUTE = 3000
BYTES_PER_TRIP = 300
MEMORY_SHARE = 0.15
# The searches get this many rounds on a route before the integer programme joins in.
ROUNDS_WITHOUT_MODEL = 2


@dataclass
class _Knowledge:
    bound: float = -math.inf
    rounds: int = 0
    allowance: float = math.inf
    """That of the finest timetable that has been tried."""


class Loader:
    """Remembers what is proven about each route, so that later sweeps do not repeat the work."""

    def __init__(self, search: Search[MultiPlant], shop: Shop, with_model: bool) -> None:
        self.search, self.shop, self.with_model = search, shop, with_model
        self.known: dict[Hashable, _Knowledge] = {}

    @property
    def cutoff(self) -> float:
        return self.shop.cutoff(self.search.cost)

    @property
    def full(self) -> bool:
        """Whether what is known about routes, and the search for more, have used up their memory."""
        each = BYTES_PER_ROUTE + BYTES_PER_TRIP * self.shop.jobs / self.shop.capacity
        return len(self.known) * each > MEMORY_SHARE * self.search.budget.megabytes * 1e6

    def load(self, route: Route, rounds: int, budget: Budget) -> float:
        """Work on a route until it has had this many rounds, each longer than the last. Return its bound."""
        skeleton = route.skeleton
        key = tuple(skeleton) if self.shop.no_wait else tuple(stop[:2] for stop in skeleton)
        known = self.known.setdefault(key, _Knowledge())
        self.search.statistics["routes"] = len(self.known)
        if route.allowance < known.allowance and known.bound < self.cutoff:
            known.allowance = route.allowance
            self._keep_timetable(route, FIRST_WORK, budget)
        while known.rounds < rounds and max(known.bound, route.bound) < self.cutoff and not budget.expired:
            for bound in self._attempts(route, known.rounds, budget):
                known.bound = max(known.bound, bound)
                if max(known.bound, route.bound) >= self.cutoff or budget.expired:
                    break
            known.rounds += 1
        return max(known.bound, route.bound)

    def _attempts(self, route: Route, round_: int, budget: Budget) -> Iterator[float]:
        """Each attempt may find a schedule, and gives a bound on the route."""
        work = FIRST_WORK * GROWTH**round_
        if round_ and route.allowance:
            bound, route = self._retimed(route)
            yield bound
            self._keep_timetable(route, work, budget)
            yield -math.inf
        if self.with_model and round_ >= ROUNDS_WITHOUT_MODEL:
            yield self._solve_model(route.skeleton, 4.0 ** (round_ - ROUNDS_WITHOUT_MODEL))
        yield self._search(route.skeleton, work, budget, timed=self.shop.no_wait)
        for call in range(math.ceil(work / WORK_PER_CALL)):
            self._anneal(route, min(work, WORK_PER_CALL), self.search.budget.seed + 1000 * round_ + call)
            yield -math.inf

    def _retimed(self, route: Route) -> tuple[float, Route]:
        from .timetable import best_timetable

        shop, search = self.shop, self.search
        try:
            bound, skeleton = best_timetable(shop, route.skeleton, search.settings.solver, search.budget.within(2))
        except Refusal:
            return -math.inf, route
        allowance = 0.999 * shop.step or OPTIMALITY_GAP / 4 * route.bound / shop.jobs
        return bound, Route(max(bound, route.bound), skeleton, allowance)

    def _keep_timetable(self, route: Route, work: float, budget: Budget) -> None:
        """Look for jobs that are ready in time for the relaxation's departures, or within its allowance."""
        self._offer(route.skeleton, tightest_first(self.shop, route.skeleton))
        if route.bound < self.cutoff and not self.shop.no_wait:
            relaxed = [stop._replace(departure=stop.departure + route.allowance) for stop in route.skeleton]
            self._search(relaxed, work, budget, timed=True)

    def _search(self, skeleton: Skeleton, work: float, budget: Budget, *, timed: bool) -> float:
        """If `timed`, look for any assignment that keeps the skeleton's departures; the bound is then for those."""
        task, plants = task_of(self.shop, skeleton, timed=timed)
        progress, finished = fresh_progress(task), False
        node_work = 50 + len(skeleton) * (len(task.levels) + 10 + (0 if timed else len(skeleton) // 2))
        # One descent needs a node for each job.
        nodes, per_call = self.shop.jobs + int(work / node_work), math.ceil(WORK_PER_CALL / node_work)
        for done in range(0, nodes, per_call):
            finished = assign(task, progress, math.inf if timed else self.cutoff, min(per_call, nodes - done))
            if progress.best[0] >= 0:
                self._offer(skeleton, plants[progress.best].tolist())
            if finished or budget.expired:
                break
        if not finished or (timed and progress.best[0] >= 0):
            return -math.inf
        return math.inf if timed else self.cutoff

    def _anneal(self, route: Route, work: float, seed: int) -> None:
        shop, skeleton = self.shop, route.skeleton
        task, plants = task_of(shop, skeleton, timed=shop.no_wait)
        trip_of_job = np.empty(shop.jobs, np.int64)
        slots = np.repeat(np.arange(len(skeleton)), task.load)
        by_plant = np.argsort(tightest_first(shop, skeleton), kind="stable")
        trip_of_job[by_plant] = slots[np.argsort(task.plant[slots], kind="stable")]
        heat = (shop.times[-1] - shop.times[0]) / len(task.levels) * (0.3 if shop.no_wait else 0.1 * shop.jobs)
        enough = 0.0 if shop.no_wait else route.bound * (1 + NOISE)
        fixed = FixedRoute(task.plant, task.load, task.distance, task.deadline)
        exchange(fixed, shop.times, trip_of_job, enough, heat, int(work / (2 * len(skeleton) + 30)), new_dice(seed))
        self._offer(skeleton, plants[task.plant[trip_of_job]].tolist())

    def _solve_model(self, skeleton: Skeleton, seconds: float) -> float:
        from .subproblem import solve_route

        search = self.search
        budget = search.budget.within(seconds)
        try:
            with search.timed("assignment model"):
                plant_of_job, outcome = solve_route(self.shop, skeleton, self.cutoff, search.settings.solver, budget)
        except OutOfTime:
            return -math.inf
        except Refusal as refusal:
            search.note(f"the skeleton search goes on without its integer programme: {refusal}")
            self.with_model = False
            return -math.inf
        search.solver = outcome.solver
        search.statistics["assignment_models"] = search.statistics.get("assignment_models", 0) + 1
        if plant_of_job is not None:
            self._offer(skeleton, plant_of_job)
        return self.shop.proven(outcome.bound) / self.shop.unit

    def _offer(self, skeleton: Skeleton, plant_of_job: Sequence[int]) -> None:
        self.search.offer(self.shop.schedule(skeleton, plant_of_job), SOURCE)
