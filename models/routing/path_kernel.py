"""Whether a few customers can be served in a row."""

import numpy as np

from ...runtime.arrays import Floats
from ...runtime.kernel import kernel


@kernel
def some_order_is_in_time(steps: Floats, earliest: Floats, latest: Floats) -> bool:
    """Held and Karp's recursion on the earliest start at the last customer of each subset.

    `steps[i, j]` is the time from the start of service at i to the arrival at j.
    """
    count = len(earliest)
    everyone = (1 << count) - 1
    start = np.full((everyone + 1, count), np.inf)
    for first in range(count):
        start[1 << first, first] = earliest[first]
    for served in range(1, everyone + 1):
        for last in range(count):
            if start[served, last] == np.inf or start[served, last] > latest[last]:
                continue
            if served == everyone:
                return True
            for following in range(count):
                if not served >> following & 1:
                    arrival = max(start[served, last] + steps[last, following], earliest[following])
                    start[served | 1 << following, following] = min(start[served | 1 << following, following], arrival)
    return False
