"""A bound that takes no time."""

from collections import Counter

from scipy.spatial import KDTree

from ...problems.zones.instance import MultiZone
from ...problems.zones.network import Network
from ...problems.zones.packing import fewest_routes
from ...runtime.budget import Budget


def bin_packing(instance: MultiZone, budget: Budget) -> float:
    """The vehicles that the busiest opening time needs by bin packing, and the shortest way into each customer.

    Routes of zones that open at one time all have different vehicles. Every customer is reached from its supply
    point or from another customer of its zone, and no two customers by the same arc.
    """
    network = instance.network
    routes_at: Counter[float] = Counter()
    for zone in network.served_zones:
        routes_at[network.opens[zone]] += fewest_routes(network, zone)
    ways_in = sum(_shortest_ways_in(network, zone) for zone in network.served_zones)
    return network.fixed_cost * max(routes_at.values(), default=0) + ways_in


def _shortest_ways_in(network: Network, zone: int) -> float:
    """The nearest place to a customer is its own, so the second nearest counts."""
    places = network.points[[network.supply(zone), *network.members[zone]]]
    return float(KDTree(places).query(places[1:], [2])[0].sum())
