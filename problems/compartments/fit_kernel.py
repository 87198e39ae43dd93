"""Whether a load fits the compartments, for other kernels."""

import math

import numba
import numpy as np

from ...runtime.arrays import Floats
from ...runtime.kernel import INLINE, bare_helper
from ..routing.instance import SLACK


@bare_helper
def holds(loads: Floats, sizes: Floats) -> bool:
    """Whether compartments of these `sizes`, largest first, hold the `loads` by product, one product in each."""
    if sizes[0] != sizes[-1]:
        return bool(_holds_unequal(loads, sizes))
    needed = 0
    for load in loads:
        if load > SLACK:
            needed += math.ceil((load - SLACK) / sizes[0])
    return needed <= len(sizes)


# It allocates, and would inherit the ban on that from its caller.
@numba.njit(_nrt=True, **INLINE | {"forceinline": False})
def _holds_unequal(loads: Floats, sizes: Floats) -> bool:
    """Give each compartment in turn to a product that still lacks room, and backtrack."""
    lacking = loads - SLACK
    owner = np.full(len(sizes) + 1, -1)
    room = sizes.sum()
    place = 0
    while place >= 0:
        total, needed = 0.0, 0
        for amount in lacking:
            if amount > 0:
                total += amount
                needed += math.ceil(amount / sizes[min(place, len(sizes) - 1)])
        if needed == 0:
            return True
        product = owner[place] + 1
        if total > room or needed > len(sizes) - place:
            product = len(loads)
        elif place > 0 and sizes[place] == sizes[place - 1]:
            product = max(product, owner[place - 1])
        while product < len(loads) and lacking[product] <= 0:
            product += 1
        if product < len(loads):
            owner[place] = product
            lacking[product] -= sizes[place]
            room -= sizes[place]
            place += 1
        else:
            owner[place] = -1
            place -= 1
            if place >= 0:
                lacking[owner[place]] += sizes[place]
                room += sizes[place]
    return False
