"""Label setting in one direction.

A label dominates another at its vertex if it has no higher level, remembers no more vertices, and is no dearer even
after paying for each subset-row cut in which only it holds a half visit. Whatever finishes the other then finishes it
too, at no greater cost. The heuristic sweep keeps just the cheapest label of each vertex and bucket.
"""

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, kernel
from .steps import (
    advance,
    bucket_of,
    carried,
    completion,
    least_completion,
    load_state,
    penalties,
    revisits,
    shared_penalties,
    visit,
)
from .tables import (
    BATCH_SIZE,
    BUCKET,
    BUCKETS,
    DONE,
    FREE,
    LABELS_FULL,
    PAUSED,
    POSITION,
    QUEUE_FULL,
    QUOTA,
    USED,
    WORK,
    Arcs,
    Labels,
    Queue,
    Rules,
    Sweep,
)

TIE = 1e-10
WORK_PER_LABEL = 40


@kernel
def grow(arcs: Arcs, rules: Rules, labels: Labels, queue: Queue, opposite: Labels, sweep: Sweep) -> int:
    """Settle labels until none is left or the quota is spent. Start with `progress[BUCKET]` at -1."""
    progress = queue.progress
    pause_at = progress[WORK] + QUOTA
    from_root = progress[BUCKET] < 0
    if from_root:
        _start(rules, labels, queue)
    while True:
        status = _settle_batch(arcs, rules, labels, queue, opposite, sweep, pause_at, from_root)
        if status != DONE or not _next_batch(labels, queue):
            return status
        _sort(queue.batch, progress[BATCH_SIZE], queue.cost)
        from_root = False


@bare_helper
def _start(rules: Rules, labels: Labels, queue: Queue) -> None:
    for vertex in range(len(labels.held)):
        labels.held[vertex] = 0
        for bucket in range(BUCKETS):
            queue.champion_cost[vertex, bucket] = np.inf
    for bucket in range(BUCKETS):
        queue.first[bucket] = -1
    labels.held[0], labels.memory[0], labels.parent[0] = 1, rules.start_memory, -1
    labels.cost[0] = labels.floor[0] = 0.0
    for level in range(labels.level.shape[1]):
        labels.level[0, level] = 0.0
    for word in range(labels.halves.shape[1]):
        labels.halves[0, word] = 0
    progress = queue.progress
    progress[BUCKET] = progress[POSITION] = progress[BATCH_SIZE] = progress[USED] = 0
    progress[FREE] = -1


@bare_helper
def _next_batch(labels: Labels, queue: Queue) -> bool:
    """Take the extensions of the first bucket that has any, and close the buckets before it."""
    bucket = queue.progress[BUCKET]
    while bucket < BUCKETS and queue.first[bucket] < 0:
        for vertex in range(len(labels.held)):
            count = labels.upto[vertex, bucket] = labels.held[vertex]
            labels.least[vertex, bucket] = labels.floor[vertex * labels.room + count - 1] if count else np.inf
        bucket += 1
    if bucket == BUCKETS:
        return False
    size, entry = 0, queue.first[bucket]
    while entry >= 0:
        queue.batch[size] = entry
        size, entry = size + 1, queue.link[entry]
    queue.first[bucket] = -1
    queue.progress[BUCKET], queue.progress[POSITION], queue.progress[BATCH_SIZE] = bucket, 0, size
    return True


@bare_helper
def _sort(entries: Ints, size: int, cost: Floats) -> None:
    """Shell sort, which needs no memory and compiles in a moment."""
    gap = 1
    while gap < size // 4:
        gap = gap * 9 // 4 + 2
    while gap > 0:
        for place in range(gap, size):
            entry, hole = entries[place], place
            while hole >= gap and cost[entries[hole - gap]] > cost[entry]:
                entries[hole] = entries[hole - gap]
                hole -= gap
            entries[hole] = entry
        gap = 0 if gap == 1 else max(1, gap * 4 // 9)


@bare_helper
def _settle_batch(
    arcs: Arcs, rules: Rules, labels: Labels, queue: Queue, opposite: Labels, sweep: Sweep, pause_at: int, root: bool
) -> int:
    """With `root`, the empty route is extended first: here, so that the code for extending is compiled once."""
    progress = queue.progress
    while root or progress[POSITION] < progress[BATCH_SIZE]:
        label = vertex = 0
        if not root:
            if progress[WORK] > pause_at:
                return PAUSED
            entry = queue.batch[progress[POSITION]]
            progress[POSITION] += 1
            queue.link[entry], progress[FREE] = progress[FREE], entry
            vertex = arcs.head[queue.arc[entry]]
            if labels.held[vertex] == labels.room:
                return LABELS_FULL
            label = vertex * labels.room + labels.held[vertex]
            if not _settle(arcs, rules, labels, queue, entry, label, sweep.exact):
                continue
        root = False
        if not _extend(arcs, rules, labels, queue, opposite, sweep, vertex, label):
            return QUEUE_FULL
    return DONE


@bare_helper
def _settle(arcs: Arcs, rules: Rules, labels: Labels, queue: Queue, entry: int, label: int, exact: bool) -> bool:
    """Write the extension into the free place `label`, and keep it unless it is dominated."""
    parent, arc, cost = queue.parent[entry], queue.arc[entry], queue.cost[entry]
    vertex = arcs.head[arc]
    first = vertex * labels.room
    floor = labels.floor[label - 1] if label > first else np.inf
    if not exact and floor <= cost:
        return False
    advance(arcs, rules, labels.level[parent], arc, labels.level[label])
    visit(rules, labels.halves[parent], vertex, labels.halves[label])
    memory = carried(rules, labels.memory[parent], arcs.tail[arc], vertex)
    other, limit, dominated = label - 1, cost + TIE, False
    while other >= first and labels.floor[other] <= limit and not dominated:
        if (labels.cost[other] <= limit) & (labels.memory[other] & ~memory == 0):
            dominated = _dominates(rules, labels, other, label, limit)
        other -= 1
    queue.progress[WORK] += WORK_PER_LABEL + label - other
    if dominated:
        return False
    labels.cost[label], labels.floor[label], labels.memory[label] = cost, min(floor, cost), memory
    labels.parent[label], labels.arc[label] = parent, arc
    labels.held[vertex] += 1
    return True


@bare_helper
def _dominates(rules: Rules, labels: Labels, other: int, label: int, limit: float) -> bool:
    for level in range(labels.level.shape[1]):
        if labels.level[other, level] > labels.level[label, level]:
            return False
    cost = labels.cost[other]
    for word in range(labels.halves.shape[1]):
        cost += penalties(rules, word, labels.halves[other, word] & ~labels.halves[label, word])
        if cost > limit:
            return False
    return True


@bare_helper
def _extend(
    arcs: Arcs, rules: Rules, labels: Labels, queue: Queue, opposite: Labels, sweep: Sweep, vertex: int, label: int
) -> bool:
    """Queue the label's extensions that may matter. False if the queue is full."""
    memory, halves, after = labels.memory[label], labels.halves[label], labels.level[1]
    start_level, start_cost = labels.level[label, 0], labels.cost[label]
    outlook = arcs.outlook[load_state(arcs, rules, labels.level[label])]
    champions = not sweep.exact or len(after) == 1
    queue.progress[WORK] += 2 * (arcs.first[vertex + 1] - arcs.first[vertex])
    for place in range(arcs.first[vertex], arcs.first[vertex + 1]):
        arc = arcs.chosen[place]
        head, cost = arcs.head[arc], start_cost + arcs.cost[arc]
        level = max(start_level + arcs.use[arc, 0], arcs.earliest[arc, 0])
        if head == 0 or level > sweep.reach or cost + outlook[head] >= sweep.threshold:
            continue
        bucket = bucket_of(rules, level)
        if queue.champion_cost[head, bucket] <= cost and (
            not sweep.exact or queue.champion_level[head, bucket] <= level
        ):
            continue
        tested = level > sweep.tested_from
        if tested and cost + least_completion(rules, opposite, head, level) >= sweep.threshold:
            continue
        if revisits(rules, memory, vertex, head) or not advance(arcs, rules, labels.level[label], arc, after):
            continue
        kept = carried(rules, memory, vertex, head)
        if tested:
            found, _, work = completion(rules, opposite, head, after, kept, halves, sweep.threshold - cost, False)
            queue.progress[WORK] += work
            if found < 0:
                continue
        cost += shared_penalties(rules, halves, rules.counted[head])
        if champions and (kept == 0 or not sweep.exact):
            worst = cost
            if sweep.exact:
                visit(rules, halves, head, labels.halves[1])
                worst += shared_penalties(rules, labels.halves[1], labels.halves[1])
            _crown(queue, head, bucket, worst, level)
        if not _push(queue, bucket, label, arc, cost):
            return False
    return True


@bare_helper
def _crown(queue: Queue, vertex: int, bucket: int, cost: float, level: float) -> None:
    while bucket < BUCKETS and cost < queue.champion_cost[vertex, bucket]:
        queue.champion_cost[vertex, bucket], queue.champion_level[vertex, bucket] = cost, level
        bucket += 1


@bare_helper
def _push(queue: Queue, bucket: int, parent: int, arc: int, cost: float) -> bool:
    entry = queue.progress[FREE]
    if entry >= 0:
        queue.progress[FREE] = queue.link[entry]
    elif queue.progress[USED] < len(queue.link):
        entry = queue.progress[USED]
        queue.progress[USED] += 1
    else:
        return False
    queue.cost[entry], queue.parent[entry], queue.arc[entry] = cost, parent, arc
    queue.link[entry], queue.first[bucket] = queue.first[bucket], entry
    return True


@kernel
def choose_arcs(arcs: Arcs, most: int) -> None:
    """Choose the arcs of finite cost; if `most` is positive, only that many between customers out of each.

    They are ranked by their cost plus that of the cheapest arc after them, which does not depend on whether the
    master charges a visit on the way in or on the way out.
    """
    vertices, count, arc = len(arcs.first) - 1, 0, 0
    onward, ranks = np.full(vertices, np.inf), np.empty(max(most, 1))
    if most > 0:
        for each in range(len(arcs.cost)):
            onward[arcs.tail[each]] = min(onward[arcs.tail[each]], arcs.cost[each])
    for vertex in range(vertices):
        arcs.first[vertex], end = count, arc
        while end < len(arcs.cost) and arcs.tail[end] == vertex:
            end += 1
        worst = _last_rank(arcs, onward, arc, end, ranks) if most > 0 and vertex > 0 else np.inf
        for each in range(arc, end):
            head = arcs.head[each]
            if arcs.cost[each] < np.inf and (head == 0 or worst == np.inf or arcs.cost[each] + onward[head] <= worst):
                arcs.chosen[count] = each
                count += 1
        arc = end
    arcs.first[vertices] = count


@bare_helper
def _last_rank(arcs: Arcs, onward: Floats, start: int, end: int, ranks: Floats) -> float:
    for place in range(len(ranks)):
        ranks[place] = np.inf
    for arc in range(start, end):
        rank, place = arcs.cost[arc] + onward[arcs.head[arc]], len(ranks) - 1
        if arcs.head[arc] > 0 and rank < ranks[place]:
            while place > 0 and ranks[place - 1] > rank:
                ranks[place] = ranks[place - 1]
                place -= 1
            ranks[place] = rank
    return float(ranks[len(ranks) - 1])
