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
    nodes = len(instance.sites)
    optional = ~np.isin(np.arange(nodes), [0, *instance.indispensable])
    if not isinstance(instance, ServiceLevelInstance):
        return Prizes(optional, instance.profits, np.zeros(nodes, int), np.zeros(nodes), np.empty(0))
    group = np.array([0, *(customer.group - 1 for customer in instance.customers)])
    # With a heaviest weight of at least 1 in each group, one tolerance suits them all.
    weights = instance.weights
    units = np.array([min(1, weights[list(members)].max(initial=0)) or 1 for members in instance.groups] or [1])
    return Prizes(optional, instance.profits, group, weights / units[group], np.array(instance.quotas) / units)
