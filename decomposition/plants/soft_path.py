"""The hot loops of fitting prices: the truck's path with soft minima, and what it uses."""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, kernel
from .prices import Tariff

# In temperatures: an option this much worse than the best has no weight.
HOPELESS = 25.0


class Moves(NamedTuple):
    """The kinds of trip. The phase turns from 0 to 1 with the one partial trip that a load rule allows."""

    plant: Ints
    column: Ints
    """Of its load."""
    before: Ints
    after: Ints
    """Paths end in the phase of the last move."""
    shift: Ints
    beyond: Floats
    """It takes `shift` cells and this part of one more, and goes on from both cells in proportion."""


@kernel
def soft_path(moves: Moves, cost: Floats, temperature: float, flow: Floats) -> float:
    """The soft minimum over all paths from cell 0. `flow` gets each trip's probability."""
    cells, last_phase = cost.shape[2], moves.after[-1]
    value, reach = np.zeros((2, 2 * cells + 2)), np.zeros((2, 2 * cells + 2))
    share, waiting = np.zeros((cells, len(moves.plant))), np.zeros((2, cells))
    for cell in range(cells, 2 * cells + 2):
        value[0, cell] = last_phase * 40 * HOPELESS * temperature
    for cell in range(cells - 1, -1, -1):
        for phase in range(last_phase + 1):
            waiting[phase, cell] = _choose(moves, cost, temperature, cell, phase, value, share[cell])
    reach[0, 0] = 1.0
    for cell in range(cells):
        for phase in range(last_phase + 1):
            reach[phase, cell + 1] += reach[phase, cell] * waiting[phase, cell]
        for move in range(len(moves.plant)):
            amount = reach[moves.before[move], cell] * share[cell, move]
            if amount > 1e-14:
                flow[moves.plant[move], moves.column[move], cell] += amount
                reach[moves.after[move], cell + moves.shift[move]] += amount * (1 - moves.beyond[move])
                reach[moves.after[move], cell + moves.shift[move] + 1] += amount * moves.beyond[move]
    return float(value[0, 0])


@bare_helper
def _choose(
    moves: Moves, cost: Floats, temperature: float, cell: int, phase: int, value: Floats, share: Floats
) -> float:
    """Set one state's value and its moves' probabilities. Return the probability of waiting."""
    least = value[phase, cell + 1]
    for move in range(len(share)):
        if moves.before[move] == phase:
            after, end = moves.after[move], cell + moves.shift[move]
            future = value[after, end] + moves.beyond[move] * (value[after, end + 1] - value[after, end])
            share[move] = cost[moves.plant[move], moves.column[move], cell] + future
            least = min(least, share[move])
    total = waiting = np.exp((least - value[phase, cell + 1]) / temperature)
    for move in range(len(share)):
        if moves.before[move] == phase:
            excess = (share[move] - least) / temperature
            share[move] = np.exp(-excess) if excess < HOPELESS else 0.0
            total += share[move]
    for move in range(len(share)):
        if moves.before[move] == phase:
            share[move] /= total
    value[phase, cell] = least - temperature * np.log(total)
    return float(waiting / total)


@kernel
def tally(
    tariff: Tariff, distances: Floats, loads: Ints, flow: Floats, work: Floats, busy: Floats, carried: Floats
) -> None:
    """Add up the jobs `carried` by level, and the change from cell to cell in how `busy` each plant is."""
    last = len(tariff.levels) - 1
    for plant in range(len(distances)):
        for column in range(len(loads)):
            level = 0
            for cell in range(flow.shape[2]):
                amount = flow[plant, column, cell]
                if amount == 0:
                    continue
                end = cell + distances[plant] / tariff.cell
                for time, change in ((end - work[plant, column, cell] / tariff.cell, amount), (end, -amount)):
                    position = min(time, busy.shape[1] - 2.0)
                    whole = int(position)
                    busy[plant, whole] += change * (1 + whole - position)
                    busy[plant, whole + 1] += change * (position - whole)
                size = work[plant, column, cell] / loads[column]
                while level < last and size >= tariff.levels[level + 1]:
                    level += 1
                carried[level] += amount * loads[column]
                if level < last:
                    longer = (size - tariff.levels[level]) / (tariff.levels[level + 1] - tariff.levels[level])
                    carried[level] -= amount * loads[column] * longer
                    carried[level + 1] += amount * loads[column] * longer
