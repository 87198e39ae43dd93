"""The default heuristic: the shared genetic search on whole orders, and annealing on the amounts of split ones."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from ...problems.compartments.instance import Deliveries, MultiCompartment
from ...problems.compartments.legs import Legs, Stops
from ...runtime.budget import Budget
from ..routing.genetic import evolve
from ..routing.task import Task, Trip
from .resplit import resplit
from .savings import savings
from .trips import priced

# A round of annealing makes this many steps for each pair of customers, within limits.
STEPS_PER_PAIR, FEWEST_STEPS, MOST_STEPS = 25, 2000, 1_000_000
ROUNDS_FOR_A_START = 3
IDLE_ROUNDS = 6
MOST_PIECES = 5000

Days = list[list[Stops]]


def local_search(instance: MultiCompartment, budget: Budget) -> Deliveries | None:
    """Hybrid genetic search; with split delivery, ruin and recreate that also chooses the amounts."""
    legs, first = Legs(instance), savings(instance, budget)
    if not instance.to_serve:
        return first
    if first is None:
        days: Days = [[[(node, instance.demand[node])]] for node in instance.to_serve]
    else:
        days = [[legs.stops(trip) for trip in day] for day in first.by_vehicle().values()]
    candidates = [days]
    if first and instance.split_delivery:
        # Whether one trip less saves a whole vehicle or nothing shows only afterwards, so both prices are tried.
        for sharers, share in [(1, 1.0)] if instance.max_trips == 1 else [(instance.max_trips, 0.6), (1, 1.0)]:
            candidates += _split_orders(legs, candidates[-1], sharers, budget.within(share=share))
    else:
        candidates.append(_evolve_pieces(legs, days, budget))
    best = min(candidates, key=partial(_cost, legs))
    return legs.deliveries(best) if _cost(legs, best) < math.inf else None


def _split_orders(legs: Legs, days: Days, sharers: int, budget: Budget) -> list[Days]:
    """Choose the amounts. With several trips to a vehicle, then fit the trips to the shifts."""
    alone = legs.instance.max_trips == 1
    trips = [stops for day in days for stops in day]
    trips = _anneal_amounts(legs, trips, sharers, budget.within(share=1 if alone else 0.6))
    days = priced(legs, trips)[1] or days
    return [days] if alone or sum(map(len, trips)) > MOST_PIECES else [days, _evolve_pieces(legs, days, budget)]


def _anneal_amounts(legs: Legs, trips: list[Stops], sharers: int, budget: Budget) -> list[Stops]:
    """Rounds from the best so far: two hot ones, then a mild one. A final answer gets more while they pay."""
    steps = min(MOST_STEPS, max(FEWEST_STEPS, STEPS_PER_PAIR * len(legs.instance.to_serve) ** 2))
    done = idle = 0
    while not budget.expired and (idle < IDLE_ROUNDS if budget.thorough else done < ROUNDS_FOR_A_START):
        part = replace(budget.within(share=1 / max(1, ROUNDS_FOR_A_START - done)), seed=budget.seed + done)
        found = resplit(legs, trips, part, steps=steps, warmth=0.5 if done % 3 == 2 else 1, sharers=sharers)
        trips, done, idle = found, done + 1, idle + 1 if found == trips else 0
    return trips


def _evolve_pieces(legs: Legs, days: Days, budget: Budget) -> Days:
    """Each delivery of the start is a customer of the shared search, so the amounts stay as they are."""
    instance, numbers = legs.instance, count(1)
    pieces = [(0, 0.0), *(stop for day in days for stops in day for stop in stops)]
    nodes = [node for node, _ in pieces]
    task = Task(
        distances=legs.matrix[np.ix_(nodes, nodes)],
        demand=np.array([amount for _, amount in pieces]),
        compartments=instance.sizes,
        product=np.array(instance.product)[nodes],
        trips=min(instance.max_trips, len(pieces)),
        fixed_cost=instance.fixed_cost,
        cost_per_distance=instance.cost_per_distance,
        shift=instance.reach,
        overtime_cost=instance.overtime_rate if instance.overtime else None,
    )
    start = [Trip(0, vehicle, tuple(next(numbers) for _ in stops)) for vehicle, day in enumerate(days) for stops in day]
    found: dict[int, list[Stops]] = defaultdict(list)
    for trip in evolve(task, budget, start) or ():
        merged: dict[int, float] = defaultdict(float)
        for node, amount in map(pieces.__getitem__, trip.customers):
            merged[node] += amount
        found[trip.vehicle].append(list(merged.items()))
    return list(found.values()) or days


def _cost(legs: Legs, days: Days) -> float:
    driven = (sum(legs.length([node for node, _ in stops]) for stops in day) for day in days)
    return sum(map(legs.instance.vehicle_cost, driven))
