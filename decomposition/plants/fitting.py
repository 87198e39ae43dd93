"""The search for prices that make the estimate high. Nothing here bears on its validity.

It maximises a simpler, smooth likeness of the bound: the truck's path is over the clock alone, on a coarse grid, and
each minimum is a soft one whose temperature falls in stages.
"""

import numpy as np
from scipy.optimize import Bounds, minimize

from ...runtime.arrays import Floats
from ...runtime.budget import Budget
from .estimate import Estimate, priced
from .prices import Prices, price_trips
from .shop import Shop
from .soft_path import Moves, soft_path, tally

KNOTS = 40
CELLS_PER_TRIP = 12
MOST_TRIPS_PRICED = 400_000
# As shares of the makespan.
TEMPERATURES = (0.1, 0.03, 0.01)
ITERATIONS = 60
# The estimate also knows the earliest deliveries, which do a part of the prices' work.
DISCOUNTS = (1.0, 0.8, 0.6, 0.45)


def fitted_estimates(shop: Shop, makespan: float, budget: Budget) -> list[Estimate]:
    """The estimate with the best bound, and one at lower prices; fewer if time runs out.

    The second steers a beam better: at full prices a plant seems to lose nothing by falling behind.
    `makespan` is the length of some good schedule.
    """
    fitting = _Fitting(shop, makespan)
    unknowns = fitting.best(budget.within(share=0.6))
    estimates: list[Estimate] = []
    for discount in DISCOUNTS:
        estimate = priced(shop, fitting.prices(discount * unknowns), budget)
        if estimate is None:
            break
        if estimates and estimate.future[0, 0] <= estimates[0].future[0, 0]:
            return [*estimates, estimate]
        estimates = [estimate]
    return estimates


class _Fitting:
    """The unknowns are how much each plant's rate falls from knot to knot, the prize's slope from level to level,
    and the mean prize per unit of work."""

    def __init__(self, shop: Shop, makespan: float) -> None:
        self.shop, self.makespan = shop, makespan
        horizon = 1.15 * makespan + 2 * shop.distances[0]
        self.knots = horizon * np.linspace(0, 1, KNOTS + 1) ** 1.5
        affordable = MOST_TRIPS_PRICED // (shop.plants * len(shop.all_loads))
        most_cells = max(10, min(CELLS_PER_TRIP * shop.jobs, affordable))
        self.cell = float(max(2 * shop.distances[0] / CELLS_PER_TRIP, horizon / most_cells))
        self.cells = int(horizon / self.cell) + 1
        self.moves = _moves(shop, np.clip(2 * shop.distances / self.cell, 1, self.cells))
        self.supply = np.clip(shop.times[:, None] - shop.levels[:-1], 0, np.diff(shop.levels)).sum(axis=0)
        """The jobs' work between each level and the next."""
        self.mean_time = float(shop.times.mean())
        middles = (np.arange(self.cells) + 0.5) * self.cell
        self.ramps = np.clip((self.knots[1:] - middles[:, None]) / np.diff(self.knots), 0, 1)
        """By cell and knot, the share of the knot's fall that is still to come."""

    def best(self, budget: Budget) -> Floats:
        def stop(_: Floats) -> None:
            if budget.expired:
                raise StopIteration

        # At prices of zero all job lengths tie, and the gradient says nothing.
        falls = np.full(self.shop.plants * KNOTS + len(self.supply), self.shop.jobs / 1000)
        unknowns = np.append(falls, self.makespan / self.mean_time)
        # Far above any useful price, in case the coarse grid admits no schedule.
        bounds = Bounds(0, np.append(1000 * falls, 10 * unknowns[-1] + 100 * self.shop.jobs))
        options = {"maxiter": ITERATIONS, "maxcor": 20, "ftol": 1e-10}
        for share in TEMPERATURES:
            if not budget.expired:
                arguments = (share * self.makespan,)
                found = minimize(
                    self._loss, unknowns, arguments, jac=True, bounds=bounds, callback=stop, options=options
                )
                unknowns = found.x if np.isfinite(found.x).all() else unknowns
        return unknowns

    def prices(self, unknowns: Floats) -> Prices:
        rate_falls = unknowns[: self.shop.plants * KNOTS].reshape(-1, KNOTS).clip(0)
        slopes = _sums_from(unknowns[rate_falls.size : -1].clip(0))
        least_prize = unknowns[-1] * self.mean_time - slopes[:-1] @ self.supply / self.shop.jobs
        return Prices(self.knots, _sums_from(rate_falls), self.shop.levels, least_prize, slopes)

    def _loss(self, unknowns: Floats, temperature: float) -> tuple[float, Floats]:
        """The negative of the smooth bound, and its gradient."""
        shop = self.shop
        tariff = self.prices(unknowns).tariff(self.cell, self.cells)
        cost, work = np.empty((2, shop.plants, len(shop.all_loads), self.cells))
        price_trips(tariff, shop.distances, shop.all_loads, shop.shortest, 0.0, cost, work)
        flow = np.zeros_like(cost)
        value = soft_path(self.moves, cost, temperature, flow)
        busy, carried = np.zeros((shop.plants, self.cells + 2)), np.zeros(len(shop.levels))
        tally(tariff, shop.distances, shop.all_loads, flow, work, busy, carried)
        value += np.interp(shop.times, shop.levels, tariff.prizes).sum() - tariff.rent[:, -1].sum()
        overuse = (np.cumsum(busy, axis=1)[:, : self.cells] - 1) * self.cell
        spare_jobs = shop.jobs - carried.sum()
        longer = _sums_from(carried[1:])[:-1] * np.diff(shop.levels)
        spare_work = np.cumsum(self.supply - longer - spare_jobs * self.supply / shop.jobs)
        gradient = np.concatenate([(overuse @ self.ramps).ravel(), spare_work, [spare_jobs * self.mean_time]])
        return -value / self.mean_time, -gradient / self.mean_time


def _moves(shop: Shop, round_trips: Floats) -> Moves:
    """Each kind is (column of the load, phase before, phase after)."""
    kinds = [(column, 0, 0) for column in range(len(shop.all_loads))]
    if shop.instance.variant in ("full-load", "last-partial") and len(kinds) == 2:
        kinds = [(1, 0, 0), (0, 0, 1), *([(1, 1, 1)] if shop.instance.variant == "full-load" else [])]
    plant, column, before, after = np.array([(plant, *kind) for kind in kinds for plant in range(shop.plants)]).T.copy()
    return Moves(plant, column, before, after, round_trips[plant].astype(int), round_trips[plant] % 1)


def _sums_from(values: Floats) -> Floats:
    """Along the last axis, the sum from each entry on, and a final 0."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    sums[..., :-1] = np.cumsum(values[..., ::-1], axis=-1)[..., ::-1]
    return sums
