"""Zones of customers, each served from one supply point at one time, by vehicles that move from zone to zone."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import model_validator

from ..base import Count, Instance, NonNegative, Number, Positive, Solution
from ..routing.instance import SLACK, Customer, Route
from ..routing.sites import Site, distance_between
from .network import Network

MOST = {"customers": 20_000, "supply_points": 500, "waiting_stations": 5_000}


class SupplyPoint(Site):
    """Vehicles arrive between `opens - max_wait` and `opens`, and leave at `opens + loading`. None is no limit."""

    x: Number
    y: Number
    opens: NonNegative
    loading: NonNegative = 0
    max_wait: NonNegative | None = None


class WaitingStation(Site):
    """A place where any number of vehicles may wait for any time."""

    x: Number
    y: Number


class ZoneCustomer(Customer):
    """`zone` is the number of the supply point that holds the customer's goods."""

    x: Number
    y: Number
    zone: Count


class MultiZone(Instance):
    """Travel time and cost both equal the Euclidean distance."""

    problem: Literal["multi-zone"] = "multi-zone"
    capacity: Positive
    fixed_cost: NonNegative
    supply_points: tuple[SupplyPoint, ...]
    waiting_stations: tuple[WaitingStation, ...] = ()
    customers: tuple[ZoneCustomer, ...]

    @model_validator(mode="after")
    def _zones_exist(self) -> Self:
        for field, most in MOST.items():
            if len(getattr(self, field)) > most:
                raise ValueError(f"{field} has {len(getattr(self, field)):,} entries, and the limit is {most:,}")
        for number, customer in enumerate(self.customers, 1):
            if customer.zone > len(self.supply_points):
                raise ValueError(
                    f"{self.describe(number)} is in zone {customer.zone}, "
                    f"but supply_points has {len(self.supply_points)} entries"
                )
        return self

    @cached_property
    def network(self) -> Network:
        """The data as arrays, for solvers; the checker does not use it."""
        return Network(self)

    @property
    def customers_by_day(self) -> dict[int, list[int]]:
        """For the routing blocks, to which each zone is a day of its own."""
        return {zone: self.network.members[zone].tolist() for zone in self.network.served_zones}

    @property
    def most_routes(self) -> int:
        return len(self.customers)

    def describe(self, customer: int) -> str:
        """For messages: "customer 3 (Mill)"."""
        return _described("customer", customer, self.customers[customer - 1])

    def describe_supply(self, zone: int) -> str:
        return _described("supply point", zone, self.supply_points[zone - 1])

    def features(self) -> frozenset[str]:
        switched_on = {
            "time windows": any(customer.due is not None for customer in self.customers),
            "waiting limits": any(point.max_wait is not None for point in self.supply_points),
        }
        return frozenset(name for name, on in switched_on.items() if on)

    def with_unlimited_waiting(self) -> Self:
        """The relaxation in which vehicles may wait at every supply point, and so need no station."""
        points = tuple(point.model_copy(update={"max_wait": None}) for point in self.supply_points)
        return self.model_copy(update={"supply_points": points, "waiting_stations": ()})

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A validated copy. pydantic's own would keep the cached network of the original."""
        return type(self)(**{name: getattr(self, name) for name in type(self).model_fields} | dict(update or {}))


class ZoneRoute(Route):
    """One trip from the supply point of `zone`. `station` is where the vehicle waits before its next trip."""

    vehicle: Count
    zone: Count
    station: Count | None = None

    @property
    def day(self) -> int:
        """For the routing blocks, to which each zone is a day of its own."""
        return self.zone


class FleetPlan(Solution):
    """A vehicle makes its trips in the order in which their supply points open."""

    routes: tuple[ZoneRoute, ...]


def infeasibility(instance: MultiZone) -> str | None:
    """The fleet is unlimited, so there is a solution unless some customer cannot be served even by a trip alone."""
    reasons = [reason for number in range(1, len(instance.customers) + 1) if (reason := _unservable(instance, number))]
    if len(reasons) > 3:
        reasons[3:] = [f"and {len(reasons) - 3:,} more cannot be served"]
    return "; ".join(reasons) or None


def _unservable(instance: MultiZone, number: int) -> str | None:
    customer = instance.customers[number - 1]
    point = instance.supply_points[customer.zone - 1]
    arrival = point.opens + point.loading + distance_between(point, customer)
    if customer.demand > instance.capacity + SLACK:
        return f"{instance.describe(number)} needs {customer.demand:g}, over the capacity of {instance.capacity:g}"
    if customer.due is not None and arrival > customer.due + SLACK:
        return (
            f"{instance.describe(number)} is due by {customer.due:.10g}, but a vehicle from "
            f"{instance.describe_supply(customer.zone)} arrives at {arrival:.10g} at the earliest"
        )
    return None


def _described(kind: str, number: int, site: Site) -> str:
    return f"{kind} {number}" + (f" ({site.name})" if site.name else "")
