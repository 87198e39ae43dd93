"""Every trip and every workday of an instance that has few of them."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, TypeVar

from ...runtime.errors import Refusal
from ..routing.instance import SLACK
from .instance import MultiCompartment
from .legs import Legs
from .loading import room_for

MOST_WORKDAYS = 60_000
# Combinations of trips that may be tried for each workday allowed.
TRIES = 100
MOST_SHARES = 1000
TOO_MANY = "a vehicle has too many possible workdays to list them; use --method auto, which prices them"

Item = TypeVar("Item")


class ListedTrip(NamedTuple):
    """A set of customers in its shortest order. With split delivery, also the room that each product gets."""

    customers: tuple[int, ...]
    length: float
    room: tuple[float, ...] = ()


Workday = tuple[ListedTrip, ...]


def day_length(day: Workday) -> float:
    return sum(trip.length for trip in day)


def served_by(day: Workday) -> frozenset[int]:
    return frozenset(node for trip in day for node in trip.customers)


@lru_cache(maxsize=2)
def workdays(
    instance: MultiCompartment, *, most_trips: int, shortest_only: bool, most: int = MOST_WORKDAYS
) -> list[Workday]:
    """All that one vehicle can do, or the shortest way to serve each set of whole orders. Refuses beyond `most`."""
    trips = sorted(_at_most(most, _trips(instance, most)), key=lambda trip: trip.length)
    days: dict[object, Workday] = {}
    for day, served in _at_most(
        most * TRIES, _combinations(instance, trips, min(most_trips, instance.most_routes), most * TRIES)
    ):
        key = served if shortest_only else day
        if key not in days or day_length(day) < day_length(days[key]):
            days[key] = day
        if len(days) > most:
            raise Refusal(TOO_MANY)
    return list(days.values())


def trips_per_column(instance: MultiCompartment) -> int:
    """Pairs of split trips are too many to list, so set partitioning lists the trips and pairs them by rows."""
    return 1 if instance.split_delivery and instance.max_trips == 2 else instance.max_trips


def count_workdays(instance: MultiCompartment, most: int) -> float:
    """How many set partitioning would list; infinite if they are more than `most`."""
    try:
        return len(
            workdays(
                instance, most_trips=trips_per_column(instance), shortest_only=not instance.split_delivery, most=most
            )
        )
    except Refusal:
        return math.inf


def sets_of_one_product(instance: MultiCompartment) -> int:
    """How many sets of customers, none empty, order the same product."""
    return sum(2**customers - 1 for customers in Counter(instance.product[node] for node in instance.to_serve).values())


def _trips(instance: MultiCompartment, most: int) -> Iterator[ListedTrip]:
    for customers, length in _tours(instance, most):
        if not instance.split_delivery:
            yield ListedTrip(customers, length)
            continue
        wanted = instance.loads(customers)
        carried = [product for product, load in enumerate(wanted) if load]
        rooms = set()
        for share in _shares_of_room(len(carried), instance.sizes):
            given = dict(zip(carried, share, strict=True))
            rooms.add(tuple(min(load, given.get(product, 0.0)) for product, load in enumerate(wanted)))
        for room in sorted(rooms):
            if not any(other != room and all(map(float.__ge__, other, room)) for other in rooms):
                yield ListedTrip(customers, length, room)


@lru_cache(maxsize=64)
def _shares_of_room(products: int, sizes: tuple[float, ...]) -> set[tuple[float, ...]]:
    """The room of each product, for every way of giving all compartments to them, at least one to each."""
    rooms = {(0.0,) * products}
    for left, size in zip(reversed(range(len(sizes))), sizes, strict=True):
        grown = ((*room[:at], room[at] + size, *room[at + 1 :]) for room in rooms for at in range(products))
        rooms = {room for room in grown if room.count(0.0) <= left}
        if len(rooms) > MOST_SHARES:
            raise Refusal(TOO_MANY)
    return rooms


def _tours(instance: MultiCompartment, most: int) -> Iterator[tuple[tuple[int, ...], float]]:
    """Each set that a trip can serve, in its shortest order, by the recursion of Held and Karp."""
    legs = Legs(instance)
    leg, homeward, longest = legs.matrix.item, (legs.homeward * (1 - 1e-9)).tolist(), instance.longest_day
    paths: dict[frozenset[int], dict[int, tuple[float, tuple[int, ...]]]] = {frozenset(): {0: (0.0, ())}}
    while paths:
        longer: dict[frozenset[int], dict[int, tuple[float, tuple[int, ...]]]] = {}
        for served, by_end in paths.items():
            for node in _joiners(instance, served):
                length, path = min((length + leg(end, node), path) for end, (length, path) in by_end.items())
                if length + homeward[node] <= longest:
                    longer.setdefault(served | {node}, {})[node] = length, (*path, node)
            if len(longer) > most:
                raise Refusal(TOO_MANY)
        paths = longer
        for by_end in paths.values():
            length, path = min((length + leg(end, 0), path) for end, (length, path) in by_end.items())
            if length <= longest:
                yield path, length


def _joiners(instance: MultiCompartment, served: frozenset[int]) -> list[int]:
    """The customers that the compartments let a trip add."""
    product, others = instance.product, (node for node in instance.to_serve if node not in served)
    if instance.split_delivery:
        carried = {product[node] for node in served}
        return [node for node in others if product[node] in carried or len(carried) < len(instance.sizes)]
    loads = instance.loads(served)
    room = [room_for(each, loads, instance.sizes) + SLACK for each in range(len(loads))]
    return [node for node in others if instance.demand[node] <= room[product[node]]]


def _combinations(
    instance: MultiCompartment, trips: list[ListedTrip], most_trips: int, tries: int
) -> Iterator[tuple[Workday, int]]:
    """Workdays, each with its customers as bits. The trips come shortest first, and repeat only if orders split."""
    bits = [sum(1 << node for node in trip.customers) for trip in trips]
    longest, split = instance.longest_day, instance.split_delivery
    waiting: list[tuple[Workday, int, float, int]] = [((), 0, 0.0, 0)]
    while waiting:
        day, served, length, first = waiting.pop()
        for number in range(first, len(trips)):
            if length + trips[number].length > longest:
                break
            if split or not served & bits[number]:
                longer = (*day, trips[number])
                yield longer, served | bits[number]
                if len(longer) < most_trips:
                    waiting.append((longer, served | bits[number], length + trips[number].length, number))
        tries -= (len(trips) - first) // 10
        if tries < 0:
            raise Refusal(TOO_MANY)


def _at_most(most: int, items: Iterator[Item]) -> Iterator[Item]:
    for count, item in enumerate(items):
        if count == most:
            raise Refusal(TOO_MANY)
        yield item
