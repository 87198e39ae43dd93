"""Random numbers from a state that the caller owns, so that a run depends on its seed alone."""

import numpy as np

from ....runtime.arrays import Ints
from ....runtime.kernel import bare_helper

# Knuth's 64-bit linear congruential generator; only the high bits are used.
MULTIPLIER = np.uint64(6364136223846793005)
INCREMENT = np.uint64(1442695040888963407)


@bare_helper
def uniform(dice: Ints) -> float:
    """In [0, 1)."""
    dice[0] = dice[0] * MULTIPLIER + INCREMENT
    return float(np.int64(dice[0] >> np.uint64(32))) / 2.0**32


@bare_helper
def below(dice: Ints, limit: float) -> int:
    return int(uniform(dice) * limit)
