"""Rents for the plants' time and prizes for jobs, and what a single trip costs at them."""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, kernel


class Tariff(NamedTuple):
    """Prices on a grid of time. Both rent and prize are concave, rising and piecewise linear."""

    cell: float
    rent: Floats
    """By plant, from time 0 to the start of each cell. The last cell is free, like all time after it."""
    levels: Floats
    prizes: Floats
    slopes: Floats
    """Of the prize, from each level to the next; 0 after the last."""
    turns: Floats
    """By plant and level, when the rent per unit of time falls to the slope, so that longer jobs pay off."""


class Prices(NamedTuple):
    knots: Floats
    rates: Floats
    """By plant and knot, the rent per unit of time, which falls to 0 at the last knot."""
    levels: Floats
    least_prize: float
    slopes: Floats

    @property
    def horizon(self) -> float:
        return float(self.knots[-1])

    def tariff(self, cell: float, cells: int) -> Tariff:
        rates = np.zeros((len(self.rates), cells + 2))
        for plant, own in enumerate(self.rates):
            rates[plant, 1:-1] = np.interp((np.arange(cells) + 0.5) * cell, self.knots, own)
        turns = cell * np.array([np.searchsorted(-own[1:], -self.slopes) for own in rates], dtype=float)
        prizes = self.least_prize + np.append(0.0, np.cumsum(self.slopes[:-1] * np.diff(self.levels)))
        return Tariff(cell, cell * np.cumsum(rates, axis=1), self.levels, prizes, self.slopes, turns)


@kernel
def price_trips(
    tariff: Tariff, distances: Floats, loads: Ints, shortest: Floats, grace: float, cost: Floats, work: Floats
) -> None:
    """Fill `cost[plant, load, cell]` for a trip that starts with the cell, and `work` with its best amount of work.

    Its jobs may be finished up to `grace` after it leaves the plant. By concavity they are best all equally long,
    and grow until the rent of one more unit of time reaches the prize's slope.
    """
    last = len(tariff.levels) - 1
    for plant in range(len(distances)):
        for column in range(len(loads)):
            load, level = loads[column], 0
            for cell in range(cost.shape[2]):
                departure = cell * tariff.cell + distances[plant]
                end = departure + grace
                if end < shortest[load]:
                    cost[plant, column, cell] = np.inf
                    continue
                while level < last and end - tariff.turns[plant, level] >= load * tariff.levels[level + 1]:
                    level += 1
                extra = (
                    0.0 if level == last else max(0.0, end - tariff.turns[plant, level] - load * tariff.levels[level])
                )
                amount = load * tariff.levels[level] + extra
                prize = load * tariff.prizes[level] + extra * tariff.slopes[level]
                rent = _rent(tariff, plant, end) - _rent(tariff, plant, end - amount)
                cost[plant, column, cell] = load * (departure + distances[plant]) + rent - prize
                work[plant, column, cell] = amount


@bare_helper
def _rent(tariff: Tariff, plant: int, time: float) -> float:
    position = min(time / tariff.cell, tariff.rent.shape[1] - 2.0)
    cell = int(position)
    return float(
        tariff.rent[plant, cell] + (position - cell) * (tariff.rent[plant, cell + 1] - tariff.rent[plant, cell])
    )
