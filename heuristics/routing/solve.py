"""The heuristics of routing, periodic routing, profitable tours and service levels."""

import math
from collections.abc import Sequence

import numpy as np

from ...problems.base import Solution
from ...problems.routing.instance import FleetInstance, Route, RoutingSolution
from ...problems.routing.periodic import PeriodicInstance, PeriodicRoute, PeriodicSolution
from ...problems.service.instance import SelectiveInstance, ServiceLevelInstance
from ...runtime.budget import Budget
from .insertion import insert_all
from .task import Prizes, Task, Trip, Windows


def construction(instance: FleetInstance, budget: Budget) -> Solution | None:
    """Cheapest feasible insertion, customer by customer."""
    return solution_of(instance, insert_all(task_of(instance), budget))


def genetic_search(instance: FleetInstance, budget: Budget) -> Solution | None:
    """Hybrid genetic search, with ruin and recreate as its local search and an adaptive penalty for each rule."""
    from .genetic import evolve  # numba takes a while to import

    return solution_of(instance, evolve(task_of(instance), budget))


def task_of(instance: FleetInstance) -> Task:
    nodes = instance.nodes
    days, patterns = 1, None
    if isinstance(instance, PeriodicInstance):
        days = instance.days
        patterns = [[], *([tuple(day - 1 for day in each) for each in one.patterns] for one in instance.customers)]
    return Task(
        distances=instance.matrix,
        demand=nodes.demand,
        compartments=(instance.capacity,),
        vehicles=instance.vehicles,
        shift=math.inf if instance.has_windows else nodes.due[0],
        service=nodes.service,
        windows=Windows(nodes.ready, nodes.due) if instance.has_windows else None,
        single_customer_routes=instance.single_customer_routes,
        days=days,
        patterns=patterns,
        prizes=_prizes(instance) if isinstance(instance, SelectiveInstance) else None,
    )


def solution_of(instance: FleetInstance, trips: Sequence[Trip] | None) -> Solution | None:
    if trips is None:
        return None
    if isinstance(instance, PeriodicInstance):
        routes = (PeriodicRoute(day=trip.day + 1, customers=trip.customers) for trip in trips)
        return PeriodicSolution(routes=tuple(routes))
    return RoutingSolution(routes=tuple(Route(customers=trip.customers) for trip in trips))


def _prizes(instance: SelectiveInstance) -> Prizes:
    group, weight, quotas = np.zeros(len(instance.sites), np.int64), np.zeros(len(instance.sites)), np.empty(0)
    if isinstance(instance, ServiceLevelInstance):
        group[1:] = [customer.group - 1 for customer in instance.customers]
        weight[1:] = [customer.weight for customer in instance.customers]
        quotas = np.array(instance.quotas, dtype=float)
    return Prizes(
        optional=np.array([False, *(not customer.required for customer in instance.customers)]),
        profit=np.array([0.0, *(customer.profit for customer in instance.customers)]),
        group=group,
        weight=weight,
        quotas=quotas,
    )
