"""Random draws for kernels, from a state that the caller owns, so that a run depends on its seed alone."""

import math

import numpy as np

from ...runtime.arrays import Ints
from ...runtime.kernel import bare_helper

# Knuth's 64-bit linear congruential generator; only the high bits are used.
MULTIPLIER = np.uint64(6364136223846793005)
INCREMENT = np.uint64(1442695040888963407)


def new_dice(seed: int) -> Ints:
    return np.array([seed % 2**64], np.uint64)


@bare_helper
def uniform(dice: Ints) -> float:
    """In [0, 1)."""
    dice[0] = dice[0] * MULTIPLIER + INCREMENT
    return float(np.int64(dice[0] >> np.uint64(32))) / 2.0**32


@bare_helper
def below(dice: Ints, limit: float) -> int:
    return int(uniform(dice) * limit)


@bare_helper
def tolerated(dice: Ints, temperature: float) -> float:
    """The rise in cost that this step may have: one of d is accepted with chance exp(-d / temperature)."""
    return -temperature * math.log(1.0 - uniform(dice))


@bare_helper
def string_start(dice: Ints, position: int, length: int, size: int) -> int:
    """Where a string of `length` stops starts, among all that cover `position` in a route of `size`. From 0."""
    earliest, latest = max(0, position - length + 1), min(position, size - length)
    return int(earliest + below(dice, float(latest - earliest + 1)))
