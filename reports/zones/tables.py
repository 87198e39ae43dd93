"""A multi-zone solution for people to read."""

from collections.abc import Iterator, Sequence

from ...formats.table import Cell, Table
from ...problems.routing.sites import Site
from ...problems.zones.check import TimedTrip, measures, workdays
from ...problems.zones.instance import FleetPlan, MultiZone

TRIP_COLUMNS = ("vehicle", "zone", "leaves", "customers", "load", "ends", "station", "next zone", "arrives", "distance")
MEASURE_COLUMNS = ("routes", "distance", "vehicles", "direct moves", "moves by a station")
STOP_COLUMNS = ("vehicle", "activity", "place", "from", "to")


def tables(instance: MultiZone, plan: FleetPlan) -> list[Table]:
    """Each vehicle's trips, the report's measures, and every stop with its times."""
    trips = [trip for day in workdays(instance, plan).values() for trip in day]
    return [
        Table("Trips", TRIP_COLUMNS, [_trip_row(instance, trip) for trip in trips]),
        Table("Measures", MEASURE_COLUMNS, [list(measures(instance, plan).values())]),
        Table(
            "Workdays", STOP_COLUMNS, [(trip.route.vehicle, *row) for trip in trips for row in _stops(instance, trip)]
        ),
    ]


def label(sites: Sequence[Site], number: int) -> str:
    """The name, or else the number."""
    return sites[number - 1].name or str(number)


def _trip_row(instance: MultiZone, trip: TimedTrip) -> list[Cell]:
    route, move = trip.route, trip.move
    return [
        route.vehicle,
        label(instance.supply_points, route.zone),
        trip.leaves,
        ", ".join(label(instance.customers, customer) for customer in route.customers),
        trip.load,
        trip.ends,
        label(instance.waiting_stations, route.station) if move and route.station else None,
        label(instance.supply_points, move.zone) if move else None,
        move.arrives if move else None,
        trip.length + (move.length if move else 0),
    ]


def _stops(instance: MultiZone, trip: TimedTrip) -> Iterator[tuple[Cell, ...]]:
    route, move = trip.route, trip.move
    yield "load", label(instance.supply_points, route.zone), instance.supply_points[route.zone - 1].opens, trip.leaves
    for customer, start in zip(route.customers, trip.starts, strict=True):
        yield "serve", label(instance.customers, customer), start, start + instance.customers[customer - 1].service
    if move and route.station:
        yield (
            "wait at station",
            label(instance.waiting_stations, route.station),
            move.reaches_station,
            move.leaves_station,
        )
    elif move and move.arrives < (opens := instance.supply_points[move.zone - 1].opens):
        yield "wait at supply point", label(instance.supply_points, move.zone), move.arrives, opens
