"""Bounds on finishing a route by how its compartments are filled, which labels from the other end do not give.

Amounts are rounded down to whole units and compartments up, so whatever fits in truth fits here too. The other
resources and the subset-row cuts are left out, which only makes the bounds lower.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...problems.base import common_step
from ...problems.routing.instance import SLACK
from ...runtime.arrays import Floats, Ints
from .load_states import Orders, finishing_costs, load_states
from .tables import WHOLE_UNIT, Arcs, Rules

FEWEST_VERTICES = 30
MOST_UNITS, MOST_KEYS, MOST_WORK = 64, 2_000_000, 100_000_000


@dataclass(frozen=True)
class Outlook:
    """`rules` are the graph's, with the means to find a label's load state."""

    rules: Rules
    orders: Orders

    @property
    def work(self) -> int:
        return len(self.orders.following) * len(self.orders.product) ** 2 // 4

    def added_to(self, arcs: Arcs) -> Arcs:
        vertices = len(self.orders.product)
        cost = np.full((vertices, vertices), np.inf)
        np.minimum.at(cost, (arcs.tail, arcs.head), arcs.cost)
        free = np.zeros((vertices, int(self.orders.most.max()) + 1))
        return arcs._replace(outlook=finishing_costs(self.orders, cost, free)[0])


def outlook_of(rules: Rules) -> Outlook | None:
    """None without compartments, where labelling is quick anyway, and where no unit gives few enough states."""
    vertices, products = len(rules.product), int(rules.product.max()) + 1
    if not len(rules.sizes) or vertices < max(2, FEWEST_VERTICES):
        return None
    for unit in _units(rules.amount[1:], rules.sizes):
        amounts = np.floor(rules.amount / unit + WHOLE_UNIT).astype(np.int64)
        sizes = tuple(math.ceil(size / unit - WHOLE_UNIT) for size in rules.sizes)
        base = sum(sizes) + 1
        if amounts[1:].min() < 1 or base > MOST_UNITS + 1 or base**products > MOST_KEYS:
            continue
        states = load_states(products, sizes)
        if states is not None and len(states.following) * vertices**2 <= MOST_WORK:
            # A key that is no load has the empty state, whose bounds hold for every load.
            state_of: Ints = np.full((base,) * products, len(states.following) - 1, np.int32)
            state_of[tuple(np.array(list(states.state_of)).T)] = list(states.state_of.values())
            keyed = rules._replace(load_unit=unit, key_base=base, state_of=state_of.ravel())
            return Outlook(keyed, Orders(states.following, rules.product, amounts, np.minimum(amounts, base)))
    return None


def _units(amounts: Floats, sizes: Floats) -> Iterator[float]:
    """The finest first. Each is far above the slack that a compartment is allowed."""
    exact = common_step([*amounts, *sizes], decimals=6)
    return (float(unit) for unit in (exact or 0, sizes[0] / 8, sizes[0] / 4) if unit > 100 * SLACK)
