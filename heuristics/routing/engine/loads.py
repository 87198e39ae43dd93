"""How much of a trip's load does not fit in the vehicle."""

from ....runtime.kernel import bare_helper
from ..task import TOLERANCE
from .arrays import Data, Plan, Work

MOST_ASSIGNMENTS = 200


@bare_helper
def overflow(data: Data, plan: Plan, work: Work, slot: int, product: int, added: float) -> float:
    """The amount left over in a trip of several products, after `added` more of one of them.

    Each compartment in turn, largest first, goes to the product with most still to place. That is exact for equal
    sizes; for unequal ones a short search follows. Zero always means that the load fits.
    """
    uncovered = work.uncovered
    total = added
    for each in range(len(uncovered)):
        uncovered[each] = plan.loads[slot, each]
        total += uncovered[each]
    uncovered[product] += added
    left = total
    for size in data.compartments:
        neediest = 0
        for each in range(1, len(uncovered)):
            if uncovered[each] > uncovered[neediest]:
                neediest = each
        placed = min(size, uncovered[neediest])
        uncovered[neediest] -= placed
        left -= placed
    if left <= TOLERANCE:
        return 0.0
    if data.compartments[0] == data.compartments[-1] or total > data.capacity + TOLERANCE:
        return left
    for each in range(len(uncovered)):
        uncovered[each] = plan.loads[slot, each]
    uncovered[product] += added
    return 0.0 if _can_be_covered(data, work) else left


@bare_helper
def _can_be_covered(data: Data, work: Work) -> bool:
    """Depth-first search over the owner of each compartment, cut off where the rest cannot hold what is left."""
    uncovered, owners, sizes = work.uncovered, work.owners, data.compartments
    depth, room = 0, data.capacity - sizes[0]
    owners[0] = -1
    for _ in range(MOST_ASSIGNMENTS):
        if owners[depth] >= 0:
            uncovered[owners[depth]] += sizes[depth]
        owner = owners[depth] + 1
        while owner < len(uncovered) and uncovered[owner] <= 0:
            owner += 1
        if owner == len(uncovered):
            if depth == 0:
                break
            room += sizes[depth]
            depth -= 1
            continue
        owners[depth] = owner
        uncovered[owner] -= sizes[depth]
        left = 0.0
        for amount in uncovered:
            left += max(amount, 0.0)
        if left <= TOLERANCE:
            return True
        if left <= room + TOLERANCE and depth + 1 < len(sizes):
            depth += 1
            room -= sizes[depth]
            owners[depth] = -1
    return False
