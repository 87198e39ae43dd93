"""Which labels of a layer are needless, because another covers all that they do."""

import math

import numpy as np

from ...problems.plants.timeline import NOISE
from ...runtime.arrays import Floats, Ints
from ...runtime.budget import Budget
from ...runtime.kernel import bare_helper, kernel
from .labels import Labels

# Dominance only saves work, so a label is compared with no more than this many others.
MOST_RIVALS = 300
BATCH = 50_000


def winners(labels: Labels, same_clock: bool, budget: Budget) -> Ints:
    """For each label, one that dominates it and is not dominated in turn; else itself.

    A winner has the same number of jobs from each plant, no less room, and no greater cost or clock. If the truck
    cannot wait, it has the `same_clock`.
    """
    group = (labels.taken * np.sqrt(math.pi + np.arange(labels.taken.shape[1]))).sum(axis=1)
    room = labels.room.sum(axis=2)
    halves = room[:, ::2].sum(axis=1), room[:, 1::2].sum(axis=1)
    keys = (labels.cost, labels.clock) if same_clock else (labels.clock, labels.cost)
    order = np.lexsort((-halves[0] - halves[1], *keys, group))
    winner = np.arange(len(order))
    for first in range(0, len(order), BATCH):
        rows = order[first : first + BATCH]
        if not budget.expired:
            glance = np.column_stack([-labels.clock[rows] * (not same_clock), halves[0][rows], halves[1][rows]])
            _dominate(labels, rows, glance, same_clock, winner)
    return winner


@kernel
def _dominate(labels: Labels, rows: Ints, glance: Floats, same_clock: bool, winner: Ints) -> None:
    """Labels that are alike stand together in `rows`. No winner is less in any of its three figures in `glance`."""
    rivals = np.empty(len(rows), np.int64)
    count = 0
    for place in range(len(rows)):
        row, first, second, third = rows[place], glance[place, 0], glance[place, 1], glance[place, 2]
        if count and not _alike(labels, rivals[0], row, same_clock):
            count = 0
        for other in range(count - 1, max(-1, count - 1 - MOST_RIVALS), -1):
            if (glance[other, 0] >= first) & (glance[other, 1] >= second) & (glance[other, 2] >= third):
                rival = rivals[other]
                if labels.cost[rival] <= labels.cost[row] and _no_less_room(labels.room, rival, row):
                    winner[row] = rival
                    break
        if winner[row] == row:
            rivals[count], glance[count, 0], glance[count, 1], glance[count, 2] = row, first, second, third
            count += 1


@bare_helper
def _alike(labels: Labels, one: int, other: int, same_clock: bool) -> bool:
    alike = not same_clock or abs(labels.clock[one] - labels.clock[other]) <= NOISE / 100 * labels.clock[one]
    for plant in range(labels.taken.shape[1]):
        alike &= labels.taken[one, plant] == labels.taken[other, plant]
    return bool(alike)


@bare_helper
def _no_less_room(room: Floats, one: int, other: int) -> bool:
    for level in range(room.shape[2] - 1, -1, -1):
        for plant in range(room.shape[1]):
            if room[one, plant, level] < room[other, plant, level]:
                return False
    return True
