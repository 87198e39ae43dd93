"""The skeleton search proper: ever wider and finer sweeps, each followed by work on its routes."""

import math
from itertools import count

from ...problems.plants.instance import MultiPlant
from ...problems.plants.timeline import Timeline
from ...runtime.budget import CLOCK, Budget
from ..search import OPTIMALITY_GAP, Search
from .estimate import driving_only
from .labels import rules_of
from .loading import SOURCE, Loader
from .routes import Routes
from .shop import Shop
from .sweep import Sweep

FIRST_WIDTH = 250
GROWTH = 4
# A sweep that must be whole stops at its first full layer, so it may be this much wider than the beam.
WHOLE_WIDTH = 8
# Until a guide allows finer ones, a beam tries about this many waits to the length of the longest job.
WAITS_PER_JOB = 40
# Prices are fitted once a round has failed without them that could hold this many arcs in a sweep.
ARCS_WITHOUT_PRICES = 50_000
PRICING_SHARE = 0.5


class Deepening:
    """Each round descends the ladder of spacings as far as its width allows, and runs a beam from there."""

    def __init__(self, search: Search[MultiPlant], shop: Shop, with_model: bool) -> None:
        self.search, self.shop = search, shop
        self.loader = Loader(search, shop, with_model)
        self.estimates = [driving_only(shop)]
        """The first gives the best bound. Beams take them in turn."""
        self.wants_prices = "prices" not in search.settings.without and shop.times[-1] > 0
        self.width = FIRST_WIDTH
        self.beams = 0
        self.cramped = False
        self.ladder = _ladder(shop)
        """The spacings at which no sweep has been whole yet, coarsest first."""
        self.guide: Routes | None = None
        """The routes of the finest whole sweep."""

    def run(self, rounds: float) -> None:
        search = self.search
        for round_ in count(1):
            started = CLOCK.now()
            if self.ladder and not self.cramped:
                self._sweep_round(round_)
            sweeping = bool(self.ladder) and not self.cramped
            loadable = self.guide is not None and not (self.shop.no_wait and self.ladder) and not self.loader.full
            if self.guide is not None and loadable and not search.done:
                seconds = max(CLOCK.now() - started, 0.01 * 2**round_) if sweeping else math.inf
                budget = search.budget.within(seconds)
                for effort in range(1, round_ + 1):
                    self._load_all(self.guide, effort, budget)
            if search.done or round_ >= rounds:
                return
            if not (sweeping or loadable):
                search.stop_reason = "memory limit"
                return

    def _sweep_round(self, round_: int) -> None:
        if round_ == 1:
            self._beam(round_)
        while self.ladder and not self.search.done and self._sweep(self.ladder[0], 0, whole=True):
            pass
        if round_ > 1 and self.ladder and not self.search.done:
            self._beam(round_)
        if self.wants_prices and self.ladder and (self.width * self.shop.jobs >= ARCS_WITHOUT_PRICES or self.cramped):
            self._fit_prices()
            self.cramped = False
        else:
            self.width *= GROWTH

    def _beam(self, round_: int) -> None:
        fine = self.shop.times[-1] / WAITS_PER_JOB
        spacing = next(
            (rung for rung in self.ladder if not self.shop.no_wait and rung and rung <= fine), self.ladder[-1]
        )
        self._sweep(spacing, min(round_, 2), whole=False)

    def _sweep(self, spacing: float | None, rounds: int, *, whole: bool) -> bool:
        """Sweep, and give the best route this many rounds. Return whether the sweep was whole."""
        search, shop, cutoff = self.search, self.shop, self.loader.cutoff
        width = self.width * (WHOLE_WIDTH if whole else 1)
        self.beams += not whole
        estimate = self.estimates[0 if whole else self.beams % len(self.estimates)]
        sweep = Sweep(shop, rules_of(shop, spacing), estimate, self.guide, cutoff, search.budget)
        if (result := sweep.run(width, whole=whole)) is None:
            return False
        search.statistics["labels"] = search.statistics.get("labels", 0) + sum(result.sizes.values())
        search.statistics["width"] = max(width, search.statistics.get("width", 0))
        self.cramped = result.cramped
        routes = Routes(shop, result, cutoff)
        self._prove(min(routes.best, routes.horizon))
        if (spacing is None or not shop.no_wait) and (best := next(iter(routes), None)) is not None:
            self.loader.load(best, rounds, search.budget)
            if routes.horizon < self.loader.cutoff:
                self._load_all(routes, 1, search.budget.within(0.01 * 2**rounds))
        if routes.horizon < self.loader.cutoff:
            return False
        self.guide, self.cramped = routes, False
        del self.ladder[: self.ladder.index(spacing) + 1]
        return True

    def _load_all(self, routes: Routes, rounds: int, budget: Budget) -> None:
        """Go through the routes in order. The bound is that of the first that stays open, or else the horizon."""
        still_open = routes.horizon
        for route in routes:
            if route.bound >= min(self.loader.cutoff, routes.horizon):
                still_open = min(still_open, route.bound)
                break
            self._prove(min(still_open, route.bound))
            if budget.expired or self.loader.full:
                return
            still_open = min(still_open, self.loader.load(route, rounds, budget))
        self._prove(still_open)

    def _fit_prices(self) -> None:
        from .fitting import fitted_estimates

        search = self.search
        self.wants_prices = False
        if search.solution is None or search.done:
            return
        with search.timed("prices"):
            makespan = Timeline.of(search.instance, search.solution).clock / self.shop.unit
            estimates = fitted_estimates(self.shop, makespan, search.budget.within(share=PRICING_SHARE))
        if estimates:
            self.estimates, self.beams = estimates, 0
            self._prove(estimates[0].future[0, 0])
            search.statistics["root_bound"] = min(self.shop.proven(estimates[0].future[0, 0]), search.cost)

    def _prove(self, bound: float) -> None:
        self.search.raise_bound(min(self.shop.proven(bound), self.search.cost), SOURCE)


def _ladder(shop: Shop) -> list[float | None]:
    """Spacings that halve from about half a job's length down to the step, or to what `optimal` can no longer tell.

    For a no-wait truck they are relaxations, which end at about the spacing of its pauses. Those come last, as None.
    """
    spacing = shop.step or 2.0 ** math.frexp(OPTIMALITY_GAP / 100 * shop.times[-1])[1]
    ladder: list[float | None] = [None] if shop.no_wait else [spacing]
    finest = shop.pauses.lengths[-1] / len(shop.pauses.lengths) if shop.no_wait else 0.0
    while (spacing := 2 * spacing) <= shop.times[-1] / 2:
        if spacing > finest:
            ladder.insert(0, spacing)
    return ladder
