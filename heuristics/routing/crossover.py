"""A child from two parents: the trips of one region from the first, and the rest from the second."""

import math
import random
from collections import Counter
from collections.abc import Sequence

from ...runtime.arrays import Floats
from .task import Trip

Visit = tuple[int, int]
Driver = tuple[int, int]


def crossover(donor: Sequence[Trip], host: Sequence[Trip], distances: Floats, dice: random.Random) -> list[Trip]:
    """Each of the donor's vehicles near a random customer takes the place of the host's most similar one on its day.

    The child may lack visits, or have some off their patterns; education mends both.
    """
    given = _nearest_vehicles(donor, distances, dice)
    host_vehicle = {(trip.day, customer): trip.vehicle for trip in host for customer in trip.customers}
    replaced: set[Driver] = set()
    child = []
    for (day, own), trips in given.items():
        shared = Counter(host_vehicle.get((day, customer)) for trip in trips for customer in trip.customers)
        choices = [vehicle for vehicle, _ in shared.most_common() if vehicle is not None] + [own, *range(len(given))]
        vehicle = next(vehicle for vehicle in choices if (day, vehicle) not in replaced)
        replaced.add((day, vehicle))
        child += [trip._replace(vehicle=vehicle) for trip in trips]
    taken: set[Visit] = {(trip.day, customer) for trip in child for customer in trip.customers}
    for trip in host:
        rest = tuple(customer for customer in trip.customers if (trip.day, customer) not in taken)
        if rest and (trip.day, trip.vehicle) not in replaced:
            child.append(trip._replace(customers=rest))
    return child


def _nearest_vehicles(trips: Sequence[Trip], distances: Floats, dice: random.Random) -> dict[Driver, list[Trip]]:
    """Up to half of the vehicles, with their trips."""
    trips_of: dict[Driver, list[Trip]] = {}
    for trip in trips:
        trips_of.setdefault((trip.day, trip.vehicle), []).append(trip)
    away = distances[dice.randrange(1, len(distances))].tolist()

    def remoteness(driver: Driver) -> float:
        return min(sum(map(away.__getitem__, trip.customers)) / len(trip.customers) for trip in trips_of[driver])

    count = math.ceil(dice.uniform(0.1, 0.5) * len(trips_of))
    return {driver: trips_of[driver] for driver in sorted(trips_of, key=remoteness)[:count]}
