"""Giving jobs to the routes of a sweep, by ever stronger means, until no route could beat the best schedule."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...heuristics.plants.exchange import FixedRoute, exchange
from ...problems.plants.instance import MultiPlant
from ...problems.plants.timeline import NOISE
from ...runtime.budget import Budget
from ...runtime.errors import OutOfTime, Refusal
from ..search import Search
from .assignment import assign, task_of
from .greedy import tightest_first
from .routes import Route
from .shop import Shop, Skeleton

SOURCE = "skeleton"
# In steps of a kernel's inner loop. The most is about a third of a second.
FIRST_WORK = 2e6
MOST_WORK = 3e8
# The search gets this many rounds on a route before the integer programme joins in.
ROUNDS_WITHOUT_MODEL = 3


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

    def load(self, route: Route, rounds: int, budget: Budget) -> float:
        """Work on a route until it has had this many rounds, each longer than the last. Return its bound."""
        skeleton = route.skeleton
        key = tuple(skeleton) if self.shop.no_wait else tuple(stop[:2] for stop in skeleton)
        known = self.known.setdefault(key, _Knowledge())
        self.search.statistics["routes"] = len(self.known)
        if route.allowance < known.allowance and known.bound < self.cutoff:
            known.allowance = route.allowance
            self._offer(skeleton, tightest_first(self.shop, skeleton))
            if route.bound < self.cutoff and not self.shop.no_wait:
                self._keep_timetable(route, FIRST_WORK)
        while known.rounds < rounds and max(known.bound, route.bound) < self.cutoff and not budget.expired:
            for bound in self._attempts(route, known.rounds, budget):
                known.bound = max(known.bound, bound)
                if max(known.bound, route.bound) >= self.cutoff or budget.expired:
                    break
            known.rounds += 1
        return max(known.bound, route.bound)

    def _attempts(self, route: Route, round_: int, budget: Budget) -> Iterator[float]:
        """Each attempt may find a schedule, and gives a bound on the route."""
        work = min(FIRST_WORK * 8**round_, MOST_WORK)
        if FIRST_WORK * 8**round_ < 8 * MOST_WORK:
            if round_ and not self.shop.no_wait:
                self._keep_timetable(route, work / 4)
                yield -math.inf
            yield self._search(route.skeleton, work, timed=self.shop.no_wait)
        self._anneal(route, work, round_)
        yield -math.inf
        if self.with_model and round_ >= ROUNDS_WITHOUT_MODEL:
            yield self._solve_model(route.skeleton, budget.within(2.0 ** (round_ - ROUNDS_WITHOUT_MODEL)))

    def _keep_timetable(self, route: Route, work: float) -> None:
        relaxed = [stop._replace(departure=stop.departure + route.allowance) for stop in route.skeleton]
        self._search(relaxed, work, timed=True)

    def _search(self, skeleton: Skeleton, work: float, *, timed: bool) -> float:
        """If `timed`, look for any assignment that keeps the skeleton's departures; the bound then holds for those."""
        shop = self.shop
        task, plants = task_of(shop, skeleton, timed=timed)
        cutoff, enough = (math.inf, math.inf) if timed else (self.cutoff, -math.inf)
        margin = self.search.cost / shop.unit - self.cutoff if shop.step else 0.0
        nodes = shop.jobs + int(work / (len(skeleton) * (len(task.levels) + 10) + 50))
        best = np.full(shop.jobs, -1)
        finished = assign(task, cutoff, enough, min(margin, 0.99), nodes, best)
        if best[0] >= 0:
            self._offer(skeleton, plants[best].tolist())
        if not finished or (timed and best[0] >= 0):
            return -math.inf
        return math.inf if timed else self.cutoff

    def _anneal(self, route: Route, work: float, round_: int) -> None:
        shop, skeleton = self.shop, route.skeleton
        task, plants = task_of(shop, skeleton, timed=shop.no_wait)
        trip_of_job = np.empty(shop.jobs, np.int64)
        slots = np.repeat(np.arange(len(skeleton)), task.load)
        by_plant = np.argsort(tightest_first(shop, skeleton), kind="stable")
        trip_of_job[by_plant] = slots[np.argsort(task.plant[slots], kind="stable")]
        heat = (shop.times[-1] - shop.times[0]) / len(task.levels) * (0.3 if shop.no_wait else 0.1 * shop.jobs)
        enough = 0.0 if shop.no_wait else route.bound * (1 + NOISE)
        fixed = FixedRoute(task.plant, task.load, task.distance, task.deadline)
        seed = (self.search.budget.seed + round_) % 2**32
        exchange(fixed, shop.times, trip_of_job, enough, heat, int(work / (2 * len(skeleton) + 30)), seed)
        self._offer(skeleton, plants[task.plant[trip_of_job]].tolist())

    def _solve_model(self, skeleton: Skeleton, budget: Budget) -> float:
        from .subproblem import solve_route

        search = self.search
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
