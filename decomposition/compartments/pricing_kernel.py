"""The cheapest trips under the master's prices, where each stop chooses its amount.

`finishing_costs` bounds the cost of finishing a trip from each load state. Forward labelling then follows only
what can end below the threshold. Labels remember the nearby customers that they have served (ng-routes, after
Baldacci, Mingozzi and Roberti 2011), so every trip that visits no customer twice is covered.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import Floats, Ints
from ...runtime.kernel import bare_helper, kernel
from ..labelling.load_states import Orders

# A trip of length class c is longer than c parts of the longest day, by more than rounding noise.
CAUTION = 1 - 1e-10


class Network(NamedTuple):
    orders: Orders
    legs: Floats
    homeward: Floats
    near: Ints
    """By node, the customers that a label there remembers; the first is the node itself."""
    bit: Ints
    """`bit[i, j]` stands for j in the memory of a label at i, and is 0 if j is not near i."""
    longest: float
    reach: float


class Prices(NamedTuple):
    arc: Floats
    delivery: Floats
    """By node and amount."""
    excess: float
    """For each unit of distance beyond `reach`; never negative."""
    by_length: Floats
    """For a trip of each length class; it starts at 0 and never falls."""


class Labels(NamedTuple):
    """Label number (state · nodes + node) · width + slot; `held` counts them by state and node."""

    cost: Floats
    length: Floats
    memory: Ints
    parent: Ints
    amount: Ints
    held: Ints


@kernel
def label(
    network: Network, prices: Prices, serve: Floats, finish: Floats, labels: Labels, threshold: float, quota: int
) -> tuple[Floats, Ints, float]:
    """By last customer, the least cost below the threshold and its label; and a bound on all trips not followed.

    A state and node keep as many labels as there is room for, and no more than `quota` labels are extended.
    """
    states, nodes = labels.held.shape
    width = len(labels.cost) // (states * nodes)
    cheapest, ending = np.full(nodes, threshold), np.full(nodes, -1)
    neglected = np.inf
    start = (states - 1) * nodes * width
    labels.cost[start], labels.length[start], labels.memory[start], labels.parent[start] = 0.0, 0.0, 0, -1
    labels.held[states - 1, 0] = 1
    for state in range(states - 1, -1, -1):
        for node in range(nodes):
            first = (state * nodes + node) * width
            for number in range(first, first + labels.held[state, node]):
                length = labels.length[number] + network.legs[node, 0]
                cost = labels.cost[number] + prices.arc[node, 0] + _length_price(network, prices, length)
                if node and length <= network.longest and cost < cheapest[node]:
                    cheapest[node], ending[node] = cost, number
                quota -= 1
                if quota < 0:
                    neglected = min(neglected, labels.cost[number] + finish[state, node])
                    continue
                for head in range(1, nodes):
                    promising = labels.cost[number] + prices.arc[node, head] + serve[state, head] < threshold
                    if promising and not labels.memory[number] & network.bit[node, head]:
                        lost = _extend(network, prices, finish, labels, threshold, number, head, width)
                        neglected = min(neglected, lost)
    return cheapest, ending, neglected


@bare_helper
def _length_price(network: Network, prices: Prices, length: float) -> float:
    classes = len(prices.by_length)
    length_class = min(classes - 1, int(classes * length / network.longest * CAUTION))
    return float(prices.excess * max(0.0, length - network.reach) + prices.by_length[length_class])


@bare_helper
def _extend(
    network: Network,
    prices: Prices,
    finish: Floats,
    labels: Labels,
    threshold: float,
    parent: int,
    head: int,
    width: int,
) -> float:
    """Give the label a child at `head` for each amount. Return a bound for the labels that find no room."""
    nodes = len(network.orders.product)
    state, node = divmod(parent // width, nodes)
    length, neglected = labels.length[parent] + network.legs[node, head], np.inf
    if length + network.homeward[head] > network.longest:
        return neglected
    for_length = _length_price(network, prices, length + network.homeward[head])
    memory = 1
    for near in network.near[node]:
        if labels.memory[parent] & network.bit[node, near]:
            memory |= network.bit[head, near]
    # Without a limit, a unit of length costs a label no more than the price of excess.
    handicap = prices.excess if network.longest == np.inf else 1e30
    for amount in range(1, network.orders.most[head] + 1):
        state = network.orders.following[state, network.orders.product[head]]
        if state < 0:
            break
        cost = labels.cost[parent] + prices.arc[node, head] + prices.delivery[head, amount]
        if amount < network.orders.least[head] or cost + for_length + finish[state, head] >= threshold:
            continue
        first, count = (state * nodes + head) * width, labels.held[state, head]
        slot, dearest = first + count, first
        for rival in range(first, first + count):
            margin, longer = cost - labels.cost[rival], length - labels.length[rival]
            if margin >= handicap * max(0.0, -longer) and not labels.memory[rival] & ~memory:
                slot = -1
                break
            if -margin >= handicap * max(0.0, longer) and not memory & ~labels.memory[rival]:
                slot = rival
            if labels.cost[rival] > labels.cost[dearest]:
                dearest = rival
        if slot == first + width:
            neglected = min(neglected, max(cost, labels.cost[dearest]) + finish[state, head])
            slot = dearest if cost < labels.cost[dearest] else -1
        if slot >= 0:
            labels.held[state, head] += slot == first + count
            labels.cost[slot], labels.length[slot], labels.memory[slot] = cost, length, memory
            labels.parent[slot], labels.amount[slot] = parent, amount
    return neglected
