"""A lower bound on what a label still has to pay, by Lagrangian relaxation.

Let each job of time p earn a prize u(p), concave and rising, and let plant i charge a rent R_i(t) for the time from
0 to t, concave and rising too. A trip that leaves at D with work L pays R_i(D) − R_i(D − L): its jobs were made at
some time before D, and no time is cheaper than the latest. In a schedule each prize is earned once and no plant's
time is rented twice. So for any such prices

    cost to come ≥ Σ_trips (delivery times + rent − prizes) + prizes not yet earned − rent of the plants' time left.

The first sum no longer ties one trip's jobs to another's, so a dynamic programme over (jobs delivered, clock) gives
its least value. The other terms are a constant and each plant's credit (see `extension._credit`). The bound is valid
whatever the prices are; `fitting.py` only looks for good ones.
"""

import math
from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.budget import Budget
from .prices import Prices, Tariff, price_trips
from .shop import Shop

MOST_CELLS = 30_000
# The table takes one addition for each number of jobs delivered, plant, load and cell.
MOST_ADDITIONS = 1e9
MEMORY_SHARE = 0.1
# The share of all prices that is given up for floating-point error.
ROUNDING = 1e-12


class Estimate(NamedTuple):
    driving: Floats
    future: Floats
    """By jobs delivered and cell of the clock, the bound without the credits. Without prices it has no cells."""
    cell: float
    rent: Floats
    """By plant, from time 0 to the start of each cell."""
    weight_from: Floats
    """The prize is a constant plus Σ_λ weight[λ] min(p, λ). These are the sums of the weights from each level on."""


def driving_only(shop: Shop) -> Estimate:
    return Estimate(shop.driving, np.empty((shop.jobs + 1, 0)), 1.0, np.empty((shop.plants, 0)), np.empty(0))


def priced(shop: Shop, prices: Prices, budget: Budget) -> Estimate | None:
    """The estimate at these prices, or None if time runs out.

    A trip belongs to the cell in which it starts, after any wait. It pays the delivery time of the cell's start and
    the rent of the cell's end, and the next trip may start as soon as the round trip's whole cells have passed. No trip
    ends before the earliest time by which so many jobs can arrive.
    """
    cell = _cell(shop, prices.horizon, budget)
    cells = int(prices.horizon / cell) + 1
    tariff = prices.tariff(cell, cells)
    loads = shop.all_loads
    trip_cost, work = np.empty((2, shop.plants, len(loads), cells))
    price_trips(tariff, shop.distances, loads, shop.shortest, 0.0 if cell == shop.step else cell, trip_cost, work)
    shifts = np.minimum(2 * shop.distances / cell, cells).astype(int)
    left = np.arange(shop.jobs, -1, -1)
    # Beyond the table the truck only drives, and every job earns the greatest prize.
    future = np.outer(left, np.arange(cells + shifts.max() + 1) * cell - tariff.prizes[-1]) + shop.driving[:, None]
    column = {load: column for column, load in enumerate(loads.tolist())}
    for delivered in range(shop.jobs - 1, -1, -1):
        if budget.expired:
            return None
        row = future[delivered]
        row[:cells] = math.inf
        for load in column.keys() & shop.loads(delivered):
            for plant, shift in enumerate(shifts):
                after = future[delivered + load, shift : shift + cells]
                first = int(max(0.0, shop.earliest[delivered + load] - 2 * shop.distances[plant]) / cell)
                np.minimum(row[first:cells], (trip_cost[plant, column[load]] + after)[first:], out=row[first:cells])
        row[:] = np.minimum.accumulate(row[::-1])[::-1]  # the truck may wait
    future = future[:, :cells] + _constant(shop, tariff, left)[:, None]
    weight_from = np.concatenate([tariff.slopes[:1], tariff.slopes, [0.0]])
    return Estimate(shop.driving, future, cell, tariff.rent, weight_from)


def _constant(shop: Shop, tariff: Tariff, left: Ints) -> Floats:
    """All prizes less all rent, and less the constant part of the prizes that the jobs delivered have earned."""
    constant_prize = tariff.prizes[0] - tariff.slopes[0] * tariff.levels[0]
    prizes = np.interp(shop.times, tariff.levels, tariff.prizes).sum()
    rent = tariff.rent[:, -1].sum()
    rounding = ROUNDING * (rent + shop.jobs * np.abs(tariff.prizes).max())
    return np.asarray(prizes - rent - rounding - constant_prize * (shop.jobs - left))


def _cell(shop: Shop, horizon: float, budget: Budget) -> float:
    """One unit if the table can afford it, else a size that nearly divides the round trips."""
    moves = shop.plants * len(shop.loads(0))
    affordable = MEMORY_SHARE * budget.megabytes * 1e6 / (8 * (3 * shop.jobs + 2 * moves))
    least = horizon / max(2, min(MOST_CELLS, MOST_ADDITIONS / (shop.jobs * moves), affordable, 300 * shop.jobs))
    if least <= shop.step:
        return shop.step
    sizes = np.linspace(least, 1.5 * least, 2000)
    nearest = 2 * shop.distances[:10]
    lost = (nearest % sizes[:, None]) @ (1 / np.arange(1, len(nearest) + 1))
    return float(sizes[lost.argmin()])
