"""Improving a solution by choosing anew which trips carry each order."""

import math
from collections.abc import Sequence
from copy import deepcopy

import numpy as np

from ...problems.compartments.legs import Legs, Stops
from ...runtime.budget import Budget
from ..annealing.chance import new_dice
from ..annealing.cooling import between, stages
from .annealing_kernel import OPTIONS, Options, Plan, Rules, Work, anneal

NEIGHBOURS = 20
SPARE_TRIPS = 4
SPARE_STOPS = 24
# As shares of the mean cost of a trip.
FIRST_HEAT, LAST_HEAT = 0.04, 0.005
# The share of steps that should end with every order served; the fine for the unserved follows it.
COMPLETE = 0.2
FINE_STEP = 1.05
# Distance that costs nothing still uses up the shift, so it is charged this share of the wage.
LEAST_RATE = 0.02
WORK_PER_CALL = 100_000


def anneal_trips(legs: Legs, trips: Sequence[Stops], budget: Budget, *, steps: int, sharers: int) -> list[Stops]:
    """Anneal for so many steps, or for as long as the budget lasts. Every order must be above zero.

    A trip is charged its part of a vehicle: one of `sharers` equal parts, or its part of the shift if that is more.
    """
    rules, plan = _rules(legs, sharers), _plan(legs, trips)
    options = Options(np.zeros(OPTIONS, np.int64), np.zeros(OPTIONS, np.int64), np.zeros(OPTIONS), np.zeros(OPTIONS))
    best = deepcopy(plan)
    touched, urgency = np.zeros_like(plan.used), np.zeros_like(plan.unserved)
    work = Work(deepcopy(plan), best, touched, urgency, options, new_dice(budget.seed))
    wages = np.maximum(rules.least_wage, rules.wage_per_distance * plan.length[: len(trips)])
    least = float(wages.sum() + rules.cost_per_distance * plan.length.sum())
    if not least:
        return list(trips)
    per_trip, usual_fine = least / len(trips), least / sum(legs.instance.demand)
    fine = 3 * usual_fine
    work_per_step = len(plan.used) * (1 if rules.sizes[0] == rules.sizes[-1] else 2 ** len(rules.sizes))
    quota = max(10, min(steps // 200, WORK_PER_CALL // work_per_step))
    for progress in stages(math.ceil(steps / quota), budget):
        heat = per_trip * between(FIRST_HEAT, LAST_HEAT, progress)
        least, complete = anneal(rules, plan, work, least, quota, heat, fine)
        fine = max(usual_fine, fine * FINE_STEP ** (1 if complete < COMPLETE * quota else -1))
    return [
        list(zip(best.stops[trip, :count].tolist(), best.amounts[trip, :count].tolist(), strict=True))
        for trip, count in enumerate(best.used.tolist())
        if count
    ]


def _rules(legs: Legs, sharers: int) -> Rules:
    instance = legs.instance
    nodes = np.array(instance.to_serve, dtype=np.int64)
    nearest = [[node, *nodes[np.argsort(legs.matrix[node, nodes])[:NEIGHBOURS]]] for node in instance.to_serve]
    rooms = np.zeros(1)
    for size in instance.sizes:
        rooms = np.union1d(rooms, rooms + size)
    return Rules(
        legs=np.array(legs.matrix, dtype=float, order="C"),
        neighbours=np.array(nearest, dtype=np.int64),
        product=np.array(instance.product, dtype=np.int64),
        sizes=np.array(instance.sizes),
        rooms=rooms,
        cost_per_distance=max(instance.cost_per_distance, LEAST_RATE * instance.fixed_cost / instance.reach),
        least_wage=instance.fixed_cost / sharers,
        wage_per_distance=instance.fixed_cost / instance.reach,
        splits=instance.split_delivery,
        longest=math.nextafter(instance.longest_day, 0),
    )


def _plan(legs: Legs, trips: Sequence[Stops]) -> Plan:
    instance = legs.instance
    rows, width = len(trips) + SPARE_TRIPS, max(map(len, trips), default=0) + SPARE_STOPS
    plan = Plan(
        stops=np.zeros((rows, width), dtype=np.int64),
        amounts=np.zeros((rows, width)),
        used=np.zeros(rows, dtype=np.int64),
        loads=np.zeros((rows, len(instance.products))),
        length=np.zeros(rows),
        unserved=np.zeros(len(instance.demand)),
    )
    for row, stops in enumerate(trips):
        nodes, amounts = zip(*stops, strict=True)
        plan.stops[row, : len(stops)], plan.amounts[row, : len(stops)] = nodes, amounts
        plan.used[row], plan.loads[row], plan.length[row] = (
            len(stops),
            instance.loads(nodes, amounts),
            legs.length(nodes),
        )
    return plan
