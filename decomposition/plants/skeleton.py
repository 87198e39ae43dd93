"""The skeleton decomposition as a method, as a bound and as a heuristic."""

import math

import numpy as np

from ...problems.plants.check import check
from ...problems.plants.instance import MultiPlant, infeasibility
from ...problems.plants.solution import Schedule
from ...runtime.budget import Budget
from ..search import Search
from .given_plants import dynamic_programme
from .greedy import tightest_first
from .queues import Queues, best_route, bytes_per_state
from .shop import Shop

SOURCE = "skeleton"
QUICK_WIDTH = 60
# Rounds of the search, each about four times as long as the last.
ROUNDS_FOR_A_START = 3
ROUNDS_FOR_A_BOUND = 6
SECONDS_WITHOUT_LIMIT = 30


def skeleton(search: Search[MultiPlant]) -> None:
    """Search the truck's trips under a relaxation of the jobs, then assign jobs, until bound and schedule meet."""
    _run(search, math.inf)


def skeleton_bound(instance: MultiPlant, budget: Budget) -> tuple[float, Schedule | None]:
    """The bound of a short skeleton search, which is mostly the optimum (any variant)."""
    search = _own_search(instance, budget)
    _run(search, ROUNDS_FOR_A_BOUND)
    return search.bound, search.solution


def beam(instance: MultiPlant, budget: Budget) -> Schedule | None:
    """Beam search on skeletons, then annealing of their jobs (any variant)."""
    search = _own_search(instance, budget)
    _run(search, math.inf if budget.thorough else ROUNDS_FOR_A_START, with_model=False)
    solution: Schedule | None = search.solution
    return solution


def _own_search(instance: MultiPlant, budget: Budget) -> Search[MultiPlant]:
    return Search(instance, check, budget.within(SECONDS_WITHOUT_LIMIT) if math.isinf(budget.deadline) else budget)


def _run(search: Search[MultiPlant], rounds: float, *, with_model: bool = True) -> None:
    instance = search.instance
    if infeasibility(instance):
        search.raise_bound(math.inf, "counting")
    elif not instance.jobs:
        search.offer(Schedule(trips=()), SOURCE)
        search.raise_bound(0, SOURCE)
    elif instance.plant_of_job:
        dynamic_programme(search, most_width=4**rounds * 10)
    else:
        shop = Shop(instance, search.budget)
        if "first-pass" not in search.settings.without:
            _first_pass(search, shop)
        if not search.done:
            from .deepening import Deepening  # loading numba takes longer than most proofs

            Deepening(search, shop, with_model and "assignment-model" not in search.settings.without).run(rounds)


def _first_pass(search: Search[MultiPlant], shop: Shop) -> None:
    """Let every plant have the shortest jobs. That is a relaxation, and one with given plants."""
    queues = Queues(
        ready=np.broadcast_to(shop.shortest, (shop.plants, shop.jobs + 1)),
        sizes=np.full(shop.plants, shop.jobs),
        estimate=lambda taken, clock: (shop.jobs - (done := taken.sum(axis=1))) * clock + shop.driving[done],
    )
    width = min(QUICK_WIDTH, int(search.budget.megabytes * 1e6 / 2 / bytes_per_state(shop)))
    if not width:
        return
    route, bound = best_route(shop, queues, shop.cutoff(search.cost), width, search.budget.within(share=0.2))
    if route is not None:
        search.offer(shop.schedule(route, tightest_first(shop, route)), SOURCE)
    search.raise_bound(min(shop.proven(bound), search.cost), SOURCE)
