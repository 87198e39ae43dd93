"""The arrays that the labelling kernels work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...runtime.arrays import Floats, Ints

Bits = NDArray[np.uint64]

BUCKETS = 128
"""The first resource is cut into this many levels, and labels are settled level by level."""
LARGEST_NEIGHBOURHOOD = 62
JUST_STARTED = 1 << LARGEST_NEIGHBOURHOOD
"""The bit of a label's memory that keeps a route from ending after one visit."""
DONE, PAUSED, LABELS_FULL, QUEUE_FULL = range(4)
"""Why a kernel returned."""
QUOTA = 20_000_000
"""The steps after which a kernel pauses, so that the clock can be read."""
WHOLE_UNIT = 1e-9
"""Keeps a whole number of load units from being rounded away by one."""


class Arcs(NamedTuple):
    """The arcs in one direction of search. Those out of v that count are `chosen[first[v]:first[v + 1]]`."""

    first: Ints
    chosen: Ints
    tail: Ints
    head: Ints
    cost: Floats
    use: Floats
    earliest: Floats
    latest: Floats
    outlook: Floats
    """By load state and vertex, a bound on the cost of finishing on arrival there. A single row serves any load."""


class Rules(NamedTuple):
    """What holds in both directions. A label's levels are those of the resources, then a load for each product."""

    horizon: Floats
    buckets_per_unit: float
    product: Ints
    amount: Floats
    sizes: Floats
    load_unit: float
    key_base: int
    state_of: Ints
    """The load state by key, whose digits are the products' loads in whole units."""
    neighbours: Ints
    """By vertex, the vertices that a label there can remember, one for each bit of its memory."""
    position: Ints
    """`position[v, u]` is the bit for u at v, or -1."""
    start_memory: int
    counted: Bits
    """By vertex, a bit for each subset-row cut that counts a visit there."""
    remembered: Bits
    """By vertex, a bit for each subset-row cut whose half visit is not forgotten there."""
    penalty: Floats


class Labels(NamedTuple):
    """Partial routes. Those at vertex v are numbers v·room + k for k < held[v], in the order of their buckets.

    Label 0 is the empty route, and places 1 and 2 hold rough work.
    """

    room: int
    held: Ints
    cost: Floats
    floor: Floats
    """The least cost of this label and the earlier ones at its vertex."""
    memory: Ints
    level: Floats
    halves: Bits
    parent: Ints
    arc: Ints
    upto: Ints
    """`upto[v, b]` labels at v lie in buckets up to b, and `least[v, b]` is their least cost."""
    least: Floats


class Queue(NamedTuple):
    """Extensions that wait to become labels: a linked list for each bucket, and the present one's by cost."""

    progress: Ints
    cost: Floats
    parent: Ints
    arc: Ints
    link: Ints
    first: Ints
    batch: Ints
    champion_cost: Floats
    """By vertex and bucket, an extension that remembers nothing, with all its possible penalties paid."""
    champion_level: Floats


BUCKET, POSITION, BATCH_SIZE, FREE, USED, WORK = range(6)
"""The entries of `Queue.progress`."""


class Sweep(NamedTuple):
    """Labels grow up to level `reach`. Their outlook, and beyond `tested_from` a completion, must beat `threshold`."""

    reach: float
    tested_from: float
    threshold: float
    exact: bool


class Joins(NamedTuple):
    """For each slot, the cheapest route found through an arc of that slot: forward label, arc, backward label."""

    progress: Ints
    slot_of_arc: Ints
    cost: Floats
    forward: Ints
    arc: Ints
    backward: Ints
