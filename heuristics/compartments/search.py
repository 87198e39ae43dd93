"""The default heuristic: annealing on trips and amounts, then the shared genetic search."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from ...problems.compartments.instance import Deliveries, MultiCompartment
from ...problems.compartments.legs import Legs, Stops
from ...problems.routing.instance import SLACK
from ...runtime.budget import Budget
from ..routing.genetic import evolve
from ..routing.task import Task, Trip
from .annealing import anneal_trips
from .savings import savings
from .trips import priced

# A round of annealing makes this many steps for each pair of customers, within limits.
STEPS_PER_PAIR, FEWEST_STEPS, MOST_STEPS = 25, 2000, 3_000_000
# A start gets more rounds where exact methods depend on it: with split orders, or so many stops to a trip.
ROUNDS_FOR_A_HARD_START, MANY_STOPS = 3, 2.5
IDLE_ROUNDS = 3
ANNEALING_SHARE = 0.75
MOST_PIECES = 5000

Days = list[list[Stops]]


def local_search(instance: MultiCompartment, budget: Budget) -> Deliveries | None:
    """Ruin and recreate that may leave amounts unserved for a while, then hybrid genetic search."""
    legs, first = Legs(instance), savings(instance, budget)
    if not instance.to_serve:
        return first
    if first is None:
        days: Days = [[[(node, instance.demand[node])]] for node in instance.to_serve]
    else:
        days = [[legs.stops(trip) for trip in day] for day in first.by_vehicle().values()]
    candidates = [days]
    if first is None or min(instance.demand[node] for node in instance.to_serve) <= SLACK:
        candidates.append(_evolve_pieces(legs, days, budget))
    elif instance.split_delivery and instance.max_trips > 1:
        # Whether one trip less saves a whole vehicle or nothing shows only afterwards, so both prices are tried.
        candidates += _anneal_and_evolve(legs, days, instance.max_trips, budget.within(share=0.6))
        candidates += _anneal_and_evolve(legs, candidates[-1], 1, budget)
    else:
        candidates += _anneal_and_evolve(legs, days, instance.max_trips, budget)
    best = min(candidates, key=partial(_cost, legs))
    return legs.deliveries(best) if _cost(legs, best) < math.inf else None


def _anneal_and_evolve(legs: Legs, days: Days, sharers: int, budget: Budget) -> list[Days]:
    """Annealing is the better at emptying vehicles and chooses the amounts; evolution also fits trips to shifts."""
    instance, trips = legs.instance, [stops for day in days for stops in day]
    evolves = (instance.max_trips > 1 or not instance.split_delivery) and sum(map(len, trips)) <= MOST_PIECES
    trips = _anneal(legs, trips, sharers, budget.within(share=ANNEALING_SHARE if evolves else 1))
    days = priced(legs, trips)[1] or days
    return [days, _evolve_pieces(legs, days, budget)] if evolves else [days]


def _anneal(legs: Legs, trips: list[Stops], sharers: int, budget: Budget) -> list[Stops]:
    """Rounds from the best so far, each longer than the last. A final answer gets more of them while they pay."""
    steps = max(FEWEST_STEPS, STEPS_PER_PAIR * len(legs.instance.to_serve) ** 2)
    hard = legs.instance.split_delivery or sum(map(len, trips)) >= MANY_STOPS * len(trips)
    rounds = ROUNDS_FOR_A_HARD_START if hard else 1
    done = idle = 0
    while not budget.expired and (idle < IDLE_ROUNDS if budget.thorough else done < rounds):
        part, length = replace(budget, seed=budget.seed + done), min(MOST_STEPS, steps * (done + 1))
        found = anneal_trips(legs, trips, part, steps=length, sharers=sharers)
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
