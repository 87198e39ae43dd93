"""The trip-column formulation as arrays, for instances of any size; Pyomo would take long over their arcs.

A column λ_r is one trip of one zone together with the zone that its vehicle serves next:

    min  Σ_r length_r λ_r + F · fleet
    Σ_{r visits c} λ_r = 1                      for each customer c
    Σ_{r of zone s} λ_r = routes_s ≥ n(D_s)     for each zone s
    Σ_{r goes on to s} λ_r + new_s = routes_s   for each zone s
    Σ_s new_s = fleet

Opening times are fixed, so any vehicle that comes to a supply point can take any of its trips: the model is exact.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from ...problems.zones.network import END_OF_DAY, TOLERANCE, Network, Trip
from ...problems.zones.packing import fewest_routes
from ...runtime.arrays import Floats, Ints
from ...runtime.program import Program
from ..routes import Resource, Route, RouteProgram
from .graph import ZoneGraph


class TripColumns:
    """Graph g belongs to `network.served_zones[g]`. The columns are the arcs, then routes_s, new_s and the fleet."""

    def __init__(self, network: Network) -> None:
        self.network, self.zones = network, network.served_zones
        self.graphs = [_graph(network, zone) for zone in self.zones]
        ends = np.cumsum([len(graph.tails) for graph in self.graphs])
        columns = np.split(np.arange(ends[-1]), ends[:-1])
        program = self._program()
        self.program = RouteProgram(program, self.graphs, columns, branch_first=[program.columns - 1])

    def trips(self, routes: Iterable[Route]) -> list[Trip]:
        return [self._trip(route) for route in routes]

    def routes(self, trips: Iterable[Trip]) -> list[Route]:
        """Those of the trips whose arcs are all in their graph."""
        by_zone: dict[int, list[Trip]] = defaultdict(list)
        for trip in trips:
            by_zone[trip.zone].append(trip)
        routes = []
        for position, (zone, graph) in enumerate(zip(self.zones, self.graphs, strict=True)):
            ends = graph.nodes[graph.tails].tolist(), graph.nodes[graph.heads].tolist(), graph.next_zones.tolist()
            arc_of = {key: arc for arc, key in enumerate(zip(*ends, strict=True))}
            for _, customers, next_zone in by_zone[zone]:
                keys = [(i, j, END_OF_DAY) for i, j in pairwise((0, *customers))] + [(customers[-1], 0, next_zone)]
                if all(key in arc_of for key in keys):
                    routes.append(Route(position, tuple(arc_of[key] for key in keys)))
        return routes

    def vehicle_prices(self, duals: Floats) -> Floats:
        """Of the programme's duals, those of the balance rows: what a vehicle is worth at each served zone."""
        return np.clip(duals[-1 - len(self.zones) : -1], 0, self.network.fixed_cost)

    def _trip(self, route: Route) -> Trip:
        next_zone = int(self.graphs[route.graph].next_zones[route.arcs[-1]])
        return Trip(self.zones[route.graph], tuple(self.program.nodes(route)), next_zone)

    def _program(self) -> Program:
        network, graphs, count = self.network, self.graphs, len(self.zones)
        visited = np.concatenate([graph.nodes[graph.heads] for graph in graphs])
        leaves = np.concatenate([(graph.tails == 0) * zone for zone, graph in zip(self.zones, graphs, strict=True)])
        reaches = np.concatenate([graph.next_zones for graph in graphs])
        identity = sparse.eye_array(count)
        matrix = sparse.block_array(
            [
                [_incidence(visited, network.customers.stop)[1:], None, None, None],
                [_incidence(leaves, network.zones.stop)[self.zones], -identity, None, None],
                [_incidence(reaches, network.zones.stop)[self.zones], -identity, identity, None],
                [None, None, np.ones((1, count)), -np.ones((1, 1))],
            ],
            format="csr",
        )
        sides = np.concatenate([np.ones(len(network.customers)), np.zeros(2 * count + 1)])
        fewest = [fewest_routes(network, zone) for zone in self.zones]
        most = [len(network.members[zone]) for zone in self.zones]
        return Program(
            cost=np.concatenate([*(graph.lengths for graph in graphs), np.zeros(2 * count), [network.fixed_cost]]),
            matrix=matrix,
            row_lower=sides,
            row_upper=sides,
            lower=np.concatenate([np.zeros(len(visited)), fewest, np.zeros(count + 1)]),
            upper=np.concatenate([np.ones(len(visited)), most, most, [len(network.customers)]]),
            integer=np.ones(matrix.shape[1], dtype=bool),
        )


def _graph(network: Network, zone: int) -> ZoneGraph:
    members = network.members[zone]
    tails, heads = np.nonzero(network.may_follow(zone))
    lasts, next_zones = np.nonzero(np.isfinite(network.legs[members]))
    first_steps, steps = network.distances([network.supply(zone)], members)[0], network.distances(members, members)
    graph = ZoneGraph(
        nodes=np.append(0, members),
        tails=np.concatenate([np.zeros_like(members), 1 + tails, 1 + lasts]),
        heads=np.concatenate([1 + np.arange(len(members)), 1 + heads, np.zeros_like(lasts)]),
        period=zone,
        most_routes=len(members),
        next_zones=np.concatenate([np.full(len(members) + len(tails), END_OF_DAY), next_zones]),
        lengths=np.concatenate([first_steps, steps[tails, heads], network.legs[members[lasts], next_zones]]),
    )
    load = Resource("load", use=network.demand[graph.nodes[graph.heads]], latest=network.capacity + TOLERANCE)
    return replace(graph, resources=(load,)).with_windows(network).with_deadlines(network)


def _incidence(rows: Ints, count: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(count, len(rows)))
