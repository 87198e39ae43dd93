"""How few routes a zone's demand allows."""

import numpy as np

from ..routing.instance import SLACK
from .network import Network


def fewest_routes(network: Network, zone: int) -> int:
    """The bin-packing bound L2 of Martello and Toth, the report's n(D_s).

    Orders above half the capacity need a route each. For any k up to half, orders from k up to half cannot join
    one above Q - k, so they fill the room beside the other large ones, and then further routes.
    """
    demands, capacity = network.demand[network.members[zone]], network.capacity + SLACK
    large, small = demands[demands > capacity / 2], demands[demands <= capacity / 2]
    overflow = max(
        small[small >= least].sum() - (capacity - large[large + least <= capacity]).sum()
        for least in np.unique([0, *small])
    )
    return max(min(len(demands), 1), len(large) + max(0, int(np.ceil(overflow / capacity - 1e-12))))
