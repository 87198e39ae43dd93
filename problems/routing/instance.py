"""Capacitated routing, with or without time windows and a limit on a route's duration."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from ...runtime.arrays import Floats
from ..base import Count, NonNegative, Positive, Record, Solution
from .network import DepotInstance
from .sites import Site

# By how much a load or a time may pass its limit: the noise of adding decimals, and no more.
SLACK = 1e-6


class Stop(Site):
    """A site where service starts between `ready` and `due`, and takes `service`."""

    ready: NonNegative = 0
    due: NonNegative | None = None
    service: NonNegative = 0

    @model_validator(mode="after")
    def _window_is_open(self) -> Self:
        if self.due is not None and self.due < self.ready:
            raise ValueError(f"due ({self.due:g}) is before ready ({self.ready:g})")
        return self


class Customer(Stop):
    demand: NonNegative


class Depot(Stop):
    """Routes leave at `ready` and are back by `due`. Its `service` follows the return and counts in the duration."""

    demand: NonNegative = 0

    @model_validator(mode="after")
    def _orders_nothing(self) -> Self:
        if self.demand:
            raise ValueError(f"the depot's demand is {self.demand:g}, and should be 0")
        return self


@dataclass(frozen=True, eq=False)
class Nodes:
    """The data by node, for solvers. Routes leave at time 0 here, and travel time equals distance.

    `due` is infinite where there is no limit. `due[0]` is the latest return, under both the depot's window and
    `max_duration`; the depot's other entries are 0.
    """

    demand: Floats
    ready: Floats
    due: Floats
    service: Floats


class FleetInstance(DepotInstance):
    """Equal vehicles that each make one route from the depot: the base of routing and its variants."""

    depot: Depot = Depot()
    customers: tuple[Customer, ...]
    capacity: Positive
    vehicles: Count | None = None
    max_duration: Positive | None = None
    single_customer_routes: bool = True

    @cached_property
    def nodes(self) -> Nodes:
        departure = self.depot.ready
        due = [math.inf if stop.due is None else stop.due - departure for stop in (self.depot, *self.customers)]
        due[0] = min(due[0], (self.max_duration or math.inf) - self.depot.service)
        return Nodes(
            demand=np.array([0.0, *(customer.demand for customer in self.customers)]),
            ready=np.array([0.0, *(max(0.0, customer.ready - departure) for customer in self.customers)]),
            due=np.array(due, dtype=float),
            service=np.array([0.0, *(customer.service for customer in self.customers)]),
        )

    @property
    def most_routes(self) -> int:
        by_customers = len(self.customers) // (1 if self.single_customer_routes else 2)
        return min(self.vehicles or by_customers, by_customers)

    @property
    def has_windows(self) -> bool:
        """Whether time matters at a customer, so that a route's reverse may be infeasible."""
        due, ready = self.nodes.due, self.nodes.ready
        return bool(np.isfinite(due[1:]).any() or (ready.any() and math.isfinite(due[0])))

    @property
    def has_duration(self) -> bool:
        """Whether routes have a latest return."""
        return math.isfinite(self.nodes.due[0])

    def features(self) -> frozenset[str]:
        switched_on = {
            "vehicles": self.vehicles is not None,
            "time windows": self.has_windows,
            "route duration": self.has_duration,
            "no single-customer routes": not self.single_customer_routes,
        }
        return frozenset(name for name, on in switched_on.items() if on)

    def cost_step(self) -> float | None:
        """Right where the cost is distance alone; a subclass with other terms overrides it."""
        return self.distance_step()


class RoutingInstance(FleetInstance):
    problem: Literal["routing"] = "routing"


class Route(Record):
    """The customers in the order of visit; the depot is left out."""

    customers: tuple[Count, ...]


class RoutingSolution(Solution):
    routes: tuple[Route, ...]
