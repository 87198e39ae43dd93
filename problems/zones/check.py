"""The rules of the multi-zone problem, recomputed from the input alone, and the timetable that they give."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from ..base import require
from ..routing.instance import SLACK
from ..routing.sites import Site, distance_between
from .instance import FleetPlan, MultiZone, ZoneRoute
from .network import END_OF_DAY, Trip


@dataclass(frozen=True)
class Move:
    """The way from a trip's last customer to the next supply point. The two station times are None if it is direct."""

    zone: int
    length: float
    arrives: float
    reaches_station: float | None = None
    leaves_station: float | None = None


@dataclass(frozen=True)
class TimedTrip:
    """`starts` are the times of service: the earliest, but for the last one if a direct move needs it later."""

    route: ZoneRoute
    leaves: float
    starts: tuple[float, ...]
    ends: float
    load: float
    length: float
    move: Move | None

    @property
    def next(self) -> int:
        """The vehicle's next zone, or 0 at the end of its day."""
        return self.move.zone if self.move else END_OF_DAY


def check(instance: MultiZone, plan: FleetPlan) -> float:
    """The total distance plus the fixed cost of each vehicle."""
    days = workdays(instance, plan)
    return instance.fixed_cost * len(days) + sum(distance(day) for day in days.values())


def distance(day: list[TimedTrip]) -> float:
    return sum((trip.length + (trip.move.length if trip.move else 0) for trip in day), 0.0)


def measures(instance: MultiZone, plan: FleetPlan) -> dict[str, float]:
    """The report's NR, TL, NV, DM and MWS."""
    days = workdays(instance, plan).values()
    moves = [trip.move for day in days for trip in day if trip.move]
    direct = sum(move.reaches_station is None for move in moves)
    return {
        "routes": len(plan.routes),
        "distance": sum(map(distance, days), 0.0),
        "vehicles": len(days),
        "direct_moves": direct,
        "station_moves": len(moves) - direct,
    }


def trips_of(instance: MultiZone, plan: FleetPlan) -> list[Trip]:
    """The solvers' form of a solution."""
    days = workdays(instance, plan).values()
    return [Trip(trip.route.zone, trip.route.customers, trip.next) for day in days for trip in day]


def workdays(instance: MultiZone, plan: FleetPlan) -> dict[int, list[TimedTrip]]:
    """Each vehicle's trips in order of time. Raises InvalidSolution at the first rule that is broken."""
    _require_known_numbers(instance, plan)
    routes_of: dict[int, list[ZoneRoute]] = defaultdict(list)
    for route in sorted(plan.routes, key=lambda route: (route.vehicle, instance.supply_points[route.zone - 1].opens)):
        routes_of[route.vehicle].append(route)
    return {
        vehicle: [_timed(instance, *pair) for pair in zip(routes, [*routes[1:], None], strict=True)]
        for vehicle, routes in routes_of.items()
    }


def _require_known_numbers(instance: MultiZone, plan: FleetPlan) -> None:
    for route in plan.routes:
        require(route.zone <= len(instance.supply_points), f"there is no zone {route.zone}")
        require((route.station or 0) <= len(instance.waiting_stations), f"there is no waiting station {route.station}")
    visits = Counter(customer for route in plan.routes for customer in route.customers)
    highest = max(visits, default=0)
    require(highest <= len(instance.customers), f"there is no customer {highest}")
    for number in range(1, len(instance.customers) + 1):
        how_often = f"visited {visits[number]} times" if visits[number] else "not visited"
        require(visits[number] == 1, f"{instance.describe(number)} is {how_often}")


def _timed(instance: MultiZone, route: ZoneRoute, following: ZoneRoute | None) -> TimedTrip:
    trip = f"the trip of vehicle {route.vehicle} in zone {route.zone}"
    require(route.customers, f"{trip} is empty")
    source = instance.supply_points[route.zone - 1]
    here: Site = source
    clock, length, load, starts = source.opens + source.loading, 0.0, 0.0, []
    for number in route.customers:
        stop = instance.customers[number - 1]
        require(stop.zone == route.zone, f"{trip} visits {instance.describe(number)}, which is in zone {stop.zone}")
        step = distance_between(here, stop)
        starts.append(max(clock + step, stop.ready))
        if stop.due is not None:
            late = f"reaches {instance.describe(number)} at {starts[-1]:.10g}, after its due time of {stop.due:.10g}"
            require(starts[-1] <= stop.due + SLACK, f"{trip} {late}")
        here, clock, length, load = stop, starts[-1] + stop.service, length + step, load + stop.demand
    over = f"carries {load:.10g}, over the capacity of {instance.capacity:.10g}"
    require(load <= instance.capacity + SLACK, f"{trip} {over}")
    move = None if following is None else _move(instance, route, clock, following.zone)
    if move and route.station is None:
        delay = max(0.0, move.arrives - move.length - clock)
        starts[-1], clock = starts[-1] + delay, clock + delay
    return TimedTrip(route, source.opens + source.loading, tuple(starts), clock, load, length, move)


def _move(instance: MultiZone, route: ZoneRoute, done: float, zone: int) -> Move:
    last, target = instance.customers[route.customers[-1] - 1], instance.supply_points[zone - 1]
    vehicle, goal = f"vehicle {route.vehicle}", instance.describe_supply(zone)
    require(
        target.opens > instance.supply_points[route.zone - 1].opens,
        f"{vehicle} has trips in zones {route.zone} and {zone}, which both open at {target.opens:.10g}",
    )
    if route.station is None:
        leg = distance_between(last, target)
        admitted = -math.inf if target.max_wait is None else target.opens - target.max_wait
        latest = math.inf if last.due is None else last.due + last.service + leg
        require(
            latest >= admitted - SLACK,
            f"{vehicle} reaches {goal} by {latest:.10g} but may not wait there before {admitted:.10g}; "
            "it needs a waiting station",
        )
        move = Move(zone, leg, max(done + leg, min(admitted, latest)))
    else:
        station = instance.waiting_stations[route.station - 1]
        there, onward = distance_between(last, station), distance_between(station, target)
        leaves = max(done + there, target.opens - onward)
        move = Move(zone, there + onward, leaves + onward, done + there, leaves)
    late = f"reaches {goal} at {done + move.length:.10g}, after it opens at {target.opens:.10g}"
    require(done + move.length <= target.opens + SLACK, f"{vehicle} {late}")
    return move
