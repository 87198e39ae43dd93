"""What happens to a label along one arc, and how it meets a label from the other end."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ...problems.compartments.fit_kernel import holds
from ...runtime.arrays import Floats
from ...runtime.kernel import bare_helper
from .tables import BUCKETS, JUST_STARTED, WHOLE_UNIT, Arcs, Bits, Labels, Rules

ONE = np.uint64(1)


@bare_helper
def bucket_of(rules: Rules, level: float) -> int:
    return min(int(level * rules.buckets_per_unit), BUCKETS - 1)


@bare_helper
def advance(arcs: Arcs, rules: Rules, before: Floats, arc: int, after: Floats) -> bool:
    """Write the levels after the arc, and say whether they are allowed."""
    resources = len(rules.horizon)
    for resource in range(resources):
        after[resource] = max(before[resource] + arcs.use[arc, resource], arcs.earliest[arc, resource])
        if after[resource] > arcs.latest[arc, resource]:
            return False
    if len(after) == resources:
        return True
    for load in range(resources, len(after)):
        after[load] = before[load]
    head = arcs.head[arc]
    after[resources + rules.product[head]] += rules.amount[head]
    return holds(after[resources:], rules.sizes)


@bare_helper
def load_state(arcs: Arcs, rules: Rules, level: Floats) -> int:
    """The row of `arcs.outlook` for a label with these levels."""
    if len(arcs.outlook) == 1:
        return 0
    key = 0
    for load in range(len(rules.horizon), len(level)):
        key = key * rules.key_base + min(int(level[load] / rules.load_unit + WHOLE_UNIT), rules.key_base - 1)
    return int(rules.state_of[key])


@bare_helper
def revisits(rules: Rules, memory: int, tail: int, head: int) -> bool:
    bit = rules.position[tail, head]
    return bool(bit >= 0 and (memory >> bit) & 1)


@bare_helper
def carried(rules: Rules, memory: int, tail: int, head: int) -> int:
    """The memory at the head: those of the tail and the vertices remembered there that are the head's neighbours."""
    if tail == 0 or head == 0:
        return memory & JUST_STARTED
    bit = rules.position[head, tail]
    kept = 1 << bit if bit >= 0 else 0
    memory &= JUST_STARTED - 1
    while memory:
        bit = rules.position[head, rules.neighbours[tail, trailing_zeros(memory)]]
        if bit >= 0:
            kept |= 1 << bit
        memory &= memory - 1
    return int(kept)


@bare_helper
def penalties(rules: Rules, word: int, cuts: np.uint64) -> float:
    total = 0.0
    while cuts:
        total += rules.penalty[64 * word + np.int64(trailing_zeros(cuts))]
        cuts &= cuts - ONE
    return total


@bare_helper
def shared_penalties(rules: Rules, halves: Bits, others: Bits) -> float:
    """Two half visits to a cut make a whole one, which costs its penalty."""
    total = 0.0
    for word in range(len(halves)):
        total += penalties(rules, word, halves[word] & others[word])
    return total


@bare_helper
def visit(rules: Rules, before: Bits, vertex: int, after: Bits) -> None:
    for word in range(len(before)):
        after[word] = (before[word] & rules.remembered[vertex, word]) ^ rules.counted[vertex, word]


@bare_helper
def least_completion(rules: Rules, opposite: Labels, vertex: int, level: float) -> float:
    """A bound on the cost of finishing from the vertex, which heeds only the first resource."""
    return float(opposite.least[vertex, bucket_of(rules, max(0.0, rules.horizon[0] - level))])


@bare_helper
def completion(
    rules: Rules, opposite: Labels, vertex: int, level: Floats, memory: int, halves: Bits, limit: float, best: bool
) -> tuple[int, float, int]:
    """An opposite label that finishes a route for less than `limit` (the cheapest if `best`), its cost, and the work.

    `level` and `memory` are those on arrival at the vertex, and `halves` those before it, since the opposite label
    has counted that visit. The label is -1 if there is none.
    """
    first = vertex * opposite.room
    last = first + opposite.upto[vertex, bucket_of(rules, max(0.0, rules.horizon[0] - level[0]))] - 1
    found, other = -1, last
    while other >= first and opposite.floor[other] < limit:
        if opposite.cost[other] < limit and not memory & opposite.memory[other]:
            cost = opposite.cost[other] + shared_penalties(rules, halves, opposite.halves[other])
            if cost < limit and _levels_meet(rules, opposite, other, vertex, level):
                found, limit = other, cost
                if not best:
                    break
        other -= 1
    return found, limit, last - other + 1


@bare_helper
def _levels_meet(rules: Rules, opposite: Labels, other: int, vertex: int, level: Floats) -> bool:
    resources = len(rules.horizon)
    for resource in range(resources):
        if level[resource] + opposite.level[other, resource] > rules.horizon[resource]:
            return False
    if len(level) == resources:
        return True
    total = opposite.level[2]
    for load in range(resources, len(level)):
        total[load] = level[load] + opposite.level[other, load]
    total[resources + rules.product[vertex]] -= rules.amount[vertex]
    return holds(total[resources:], rules.sizes)
