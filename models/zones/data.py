"""The sets and parameters of multi-zone routing, and the way from a solved model back to a solution."""

import math
from typing import Any

import pyomo.environ as pyo

from ...problems.zones.instance import FleetPlan, MultiZone, ZoneRoute
from ...problems.zones.network import Trip
from ...problems.zones.packing import fewest_routes
from ..block import DataBlock, PyomoBlock, PyomoModel
from ..routing.flows import routes_in
from ..routing.layers import customer_pairs

BY_NODE = ("demand", "ready", "due", "service", "place")
BY_ZONE = ("opens", "departs", "max_wait", "supply_place", "bins")


class ZoneData(DataBlock):
    """What the routing blocks read, with each zone as one of their `days`, and the supply points and stations.

    `zones` (and `days`) are those with customers, in order of opening, and `stops` pairs each customer with its zone.
    Node 0 is a zone's own supply point: `distance[0, j]` leads out of it, and `distance[i, 0]` is 0 because the move
    after a trip has its own cost. Times are those of the input, but no `ready` is before the earliest arrival.
    `departs` is when loading ends, and `bins` the bin-packing bound on a zone's routes.
    A `due` or `max_wait` without a limit is infinite.
    """

    def parameters(self, m: PyomoModel) -> None:
        for name in ("customers", "nodes", "zones", "days", "stations"):
            m.add_component(name, pyo.Set(dimen=1))
        m.stops = pyo.Set(dimen=2)
        m.distance = pyo.Param(m.nodes, m.nodes, within=pyo.Any)
        m.station_place = pyo.Param(m.stations, within=pyo.Any)
        for name in BY_NODE:
            m.add_component(name, pyo.Param(m.nodes, within=pyo.Any))
        for name in BY_ZONE:
            m.add_component(name, pyo.Param(m.zones, within=pyo.Any))
        for name in ("capacity", "fixed_cost", "most_routes"):
            m.add_component(name, pyo.Param(within=pyo.NonNegativeReals))

    def values(self, instance: MultiZone) -> dict[str, Any]:
        network, zones = instance.network, instance.network.served_zones
        nodes = list(range(network.customers.stop))
        points = {zone: instance.supply_points[zone - 1] for zone in zones}
        return {
            "customers": nodes[1:],
            "nodes": nodes,
            "zones": zones,
            "days": zones,
            "stations": list(range(1, len(instance.waiting_stations) + 1)),
            "stops": [(i, zone) for zone, members in instance.customers_by_day.items() for i in members],
            "distance": _distances(instance),
            "station_place": {w: station.point for w, station in enumerate(instance.waiting_stations, 1)},
            "demand": dict(enumerate(network.demand[nodes].tolist())),
            "ready": dict(enumerate(network.ready[nodes].tolist())),
            "due": dict(enumerate(network.due[nodes].tolist())) | {0: math.inf},
            "service": dict(enumerate(network.service[nodes].tolist())),
            "place": {i: customer.point for i, customer in enumerate(instance.customers, 1)},
            "opens": {zone: point.opens for zone, point in points.items()},
            "departs": {zone: network.departure(zone) for zone in zones},
            "max_wait": {zone: float(network.max_wait[zone]) for zone in zones},
            "supply_place": {zone: point.point for zone, point in points.items()},
            "bins": {zone: fewest_routes(network, zone) for zone in zones},
            "capacity": instance.capacity,
            "fixed_cost": instance.fixed_cost,
            "most_routes": instance.most_routes,
        }

    def size(self, instance: MultiZone) -> int:
        return customer_pairs(instance)

    def extract(self, b: PyomoBlock, m: PyomoModel, instance: MultiZone) -> FleetPlan:
        made = {move.customer: move for _, move, variable in m.network.exits if variable.value > 0.5}
        stations = {customer: move.station or None for customer, move in made.items()}
        routes = list(routes_in(m))
        if any(layer.vehicle is None for layer, _ in routes):
            trips = [Trip(layer.day, stops, made[stops[-1]].zone) for layer, stops in routes]
            return instance.network.plan(trips, stations)
        return FleetPlan(
            routes=tuple(
                ZoneRoute(vehicle=layer.vehicle or 0, zone=layer.day, customers=stops, station=stations[stops[-1]])
                for layer, stops in routes
            )
        )


def _distances(instance: MultiZone) -> dict[tuple[int, int], float]:
    network = instance.network
    distances: dict[tuple[int, int], float] = {}
    for zone, members in instance.customers_by_day.items():
        rows = network.distances([network.supply(zone), *members], members).tolist()
        for i, row in zip((0, *members), rows, strict=True):
            distances |= {(i, j): length for j, length in zip(members, row, strict=True)} | {(i, 0): 0.0}
    return distances
