"""The heuristics of Taşar (2016), section 3.2: construct, improve twice, split, pair the trips, and repeat."""

import math
from random import Random

from ...problems.compartments.instance import Deliveries, MultiCompartment
from ...problems.compartments.legs import Legs
from ...runtime.budget import Budget
from . import constructions
from .emptying import Emptying
from .sequencing import Sequencer
from .trips import full_loads, priced

REPLICATIONS = 1000
IMPROVEMENT_PASSES = 2


def rsh1(instance: MultiCompartment, budget: Budget) -> Deliveries | None:
    """The thesis's RSH_1: fill vehicles at random and empty them into each other, 1,000 times."""
    return best_of(instance, budget, constructions.random_fill, REPLICATIONS)


def rsh2(instance: MultiCompartment, budget: Budget) -> Deliveries | None:
    """The thesis's RSH_2: pair customers at random and empty the vehicles into each other, 1,000 times."""
    return best_of(instance, budget, constructions.random_pairs, REPLICATIONS)


def ssh1(instance: MultiCompartment, budget: Budget) -> Deliveries | None:
    """The thesis's SSH_1: go to the nearest customer, then empty the vehicles into each other."""
    return best_of(instance, budget, constructions.nearest_neighbour, 1)


def ssh2(instance: MultiCompartment, budget: Budget) -> Deliveries | None:
    """The thesis's SSH_2: load the largest orders first, then empty the vehicles into each other."""
    return best_of(instance, budget, constructions.largest_first, 1)


def best_of(
    instance: MultiCompartment, budget: Budget, construct: constructions.Construction, replications: int
) -> Deliveries | None:
    legs, random = Legs(instance), Random(budget.seed)
    direct, left = full_loads(instance)
    orders, sequencer = constructions.Orders(legs, left, random), Sequencer(legs, random, budget)
    least, best = math.inf, None
    for _ in range(replications):
        trips = [{node: left[node] for node in route} for route in construct(orders)]
        emptying = Emptying(instance, sequencer, trips, budget)
        for _ in range(IMPROVEMENT_PASSES):
            emptying.improve()
        if instance.split_delivery:
            emptying.split()
        stops = [[(node, trip[node]) for node in sequencer.order(trip)] for trip in emptying.trips]
        cost, days = priced(legs, [*direct, *stops])
        if cost < least:
            least, best = cost, days
        if budget.expired:
            break
    return None if best is None else legs.deliveries(best)
