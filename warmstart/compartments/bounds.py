"""Lower bounds on the cost that are proved valid."""

import math

import numpy as np

from ...problems.compartments.counting import TripCount, fewest_trips, fewest_vehicles
from ...problems.compartments.instance import MultiCompartment
from ...problems.compartments.legs import Legs
from ...runtime.budget import Budget
from ...runtime.errors import Refusal

MOST_FOR_ASSIGNMENT = 400


def fleet_bound(instance: MultiCompartment, budget: Budget) -> float:
    """The fixed cost of the fewest vehicles that the compartments allow (Taşar 2016, section 3.3)."""
    return instance.fixed_cost * fewest_vehicles(instance)


def radial_bound(instance: MultiCompartment, budget: Budget) -> float:
    """The fleet bound, with the distance that it takes to carry the orders out from the depot."""
    return cost_of_driving(instance, radial_distance(instance))


def assignment_bound(instance: MultiCompartment, budget: Budget) -> float:
    """The fleet bound, with the cheapest choice of one successor for each node: a valid Lower Bound 2.

    A solution gives each customer one successor and one predecessor, and the depot at least as many as there are
    trips. So it is an assignment on the customers and n copies of the depot, of which all but the fewest trips
    may follow each other for nothing.
    """
    from scipy.optimize import linear_sum_assignment

    count = len(instance.customers)
    if instance.split_delivery:
        raise Refusal("the assignment bound counts one visit to each customer, so it fails with split delivery")
    if count > MOST_FOR_ASSIGNMENT:
        raise Refusal(f"the assignment bound takes up to {MOST_FOR_ASSIGNMENT} customers")
    nodes = [*range(1, count + 1), *[0] * count]
    costs = instance.matrix[np.ix_(nodes, nodes)]
    costs[np.arange(count), np.arange(count)] = np.inf
    busy = slice(count, count + min(count, fewest_trips(instance)))
    costs[busy, count:] = costs[count:, busy] = np.inf
    return cost_of_driving(instance, float(costs[linear_sum_assignment(costs)].sum()))


def radial_distance(instance: MultiCompartment) -> float:
    """A least total distance, for any distances, with split delivery or without.

    A trip that delivers to a customer is at least as long as the shortest way there and back, r. So for every r,
    the trips of length r or more are at least the fewest that serve the customers at r or beyond. The total
    distance is the integral of that count over r.
    """
    legs = Legs(instance)
    round_trips = (legs.outward + legs.homeward).tolist()
    count, counted, distance = TripCount(instance), 0, 0.0
    for node in sorted(instance.to_serve, key=lambda node: -round_trips[node]):
        count.add(node)
        distance += (count.fewest - counted) * round_trips[node]
        counted = count.fewest
    return distance


def cost_of_driving(instance: MultiCompartment, distance: float) -> float:
    """The least cost of a solution that drives at least this far.

    Without overtime it takes ⌈distance / reach⌉ vehicles. With it, a shift's worth of overtime costs as much as a
    vehicle, so distance / reach vehicles are paid for, whole or not.
    """
    shifts = distance / instance.reach if instance.overtime else math.ceil(distance / instance.longest_day - 1e-9)
    return instance.fixed_cost * max(fewest_vehicles(instance), shifts) + instance.cost_per_distance * distance
