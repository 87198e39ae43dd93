"""The amounts of a split delivery, once the trips and their compartments are chosen."""

from collections.abc import Sequence
from fractions import Fraction

from .instance import MultiCompartment
from .legs import Stops
from .listing import ListedTrip

NOISE = 1e-8


def amounts_within(instance: MultiCompartment, trips: Sequence[ListedTrip], near: Sequence[Stops] = ()) -> list[Stops]:
    """A maximum flow from the room on the trips to the orders, in exact arithmetic; stops that get nothing go.

    `near` is a solver's proposal. It is kept if it delivers every order within the room, up to noise.
    """
    if near and _is_sound(instance, trips, near):
        return [[(node, max(0.0, round(amount, 10))) for node, amount in stops] for stops in near]
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(["depot", "delivered"])
    for number, trip in enumerate(trips):
        for node in trip.customers:
            product = instance.product[node]
            graph.add_edge("depot", (number, product), capacity=Fraction(repr(trip.room[product])))
            graph.add_edge((number, product), node)
            graph.add_edge(node, "delivered", capacity=Fraction(repr(instance.demand[node])))
    flow = nx.maximum_flow(graph, "depot", "delivered", flow_func=nx.flow.edmonds_karp)[1]
    return [
        [(node, float(amount)) for node in trip.customers if (amount := flow[number, instance.product[node]][node])]
        for number, trip in enumerate(trips)
    ]


def _is_sound(instance: MultiCompartment, trips: Sequence[ListedTrip], proposal: Sequence[Stops]) -> bool:
    left = list(instance.demand)
    for trip, stops in zip(trips, proposal, strict=True):
        room = list(trip.room)
        for node, amount in stops:
            left[node] -= amount
            room[instance.product[node]] -= amount
        if min(room) < -NOISE:
            return False
    return all(abs(left[node]) <= NOISE for node in instance.to_serve)
