"""Finding trips of negative reduced cost, with as little effort as will do."""

import numpy as np

from ...runtime.budget import Budget
from ..labelling.load_states import Orders, finishing_costs
from .grid import Grid
from .pricing_kernel import Labels, Network, Prices, label

REMEMBERED = 10
WIDTHS = (1, 4, 16, 64, 256)
MOST_LABELS = 6_000_000
LABELS_PER_MEGABYTE = 10_000
# Labels times nodes: about a second of work.
QUOTA = 300_000_000

Column = tuple[tuple[int, int], ...]
"""A trip as (customer, units) pairs."""


class Pricer:
    def __init__(self, grid: Grid) -> None:
        instance, legs = grid.instance, grid.legs
        demand = np.array(instance.demand, dtype=np.int64)
        apart = legs.matrix + legs.matrix.T + np.where(demand > 0, 0, np.inf)
        np.fill_diagonal(apart, -1)
        near = np.ascontiguousarray(np.argsort(apart, axis=1)[:, :REMEMBERED])
        bit = np.zeros(apart.shape, dtype=np.int16)
        np.put_along_axis(bit, near, 1 << np.arange(near.shape[1]), axis=1)
        orders = Orders(
            following=grid.following,
            product=np.array(instance.product, dtype=np.int64),
            least=np.ones_like(demand) if instance.split_delivery else demand,
            most=np.minimum(demand, int(instance.capacity)),
        )
        self.network = Network(
            orders=orders,
            legs=np.array(legs.matrix, dtype=float, order="C"),
            homeward=legs.homeward * (1 - 1e-9),
            near=near,
            bit=bit,
            longest=float(instance.longest_day),
            reach=float(instance.reach),
        )

    def price(self, prices: Prices, threshold: float, budget: Budget) -> tuple[list[Column], float]:
        """Some trips that cost less than the threshold, and a bound below the cost of every trip."""
        serve, finish = finishing_costs(self.network.orders, prices.arc, prices.delivery)
        columns: list[Column] = []
        bound = min(threshold, float(finish[-1, 0]))
        most_labels = max(finish.size, min(MOST_LABELS, LABELS_PER_MEGABYTE * budget.megabytes))
        for width in WIDTHS:
            if columns or bound >= threshold or budget.expired or finish.size * width > most_labels:
                break
            labels = _room_for(finish.shape, width)
            cheapest, ending, neglected = label(
                self.network, prices, serve, finish, labels, threshold, QUOTA // finish.shape[1]
            )
            columns = [_column(labels, number, width) for number in ending[ending >= 0].tolist()]
            bound = max(bound, min(neglected, float(cheapest.min())))
        return columns, bound


def _room_for(shape: tuple[int, ...], width: int) -> Labels:
    size = shape[0] * shape[1] * width
    return Labels(
        cost=np.empty(size),
        length=np.empty(size),
        memory=np.empty(size, dtype=np.int16),
        parent=np.empty(size, dtype=np.int32),
        amount=np.empty(size, dtype=np.int16),
        held=np.zeros(shape, dtype=np.int16),
    )


def _column(labels: Labels, number: int, width: int) -> Column:
    stops = []
    while labels.parent[number] >= 0:
        stops.append((number // width % labels.held.shape[1], int(labels.amount[number])))
        number = int(labels.parent[number])
    return tuple(reversed(stops))
