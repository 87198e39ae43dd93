"""Instances of multi-compartment routing, and an exhaustive search that shares no code with the product."""

import json
import math
from functools import cache
from itertools import combinations, pairwise, permutations, product
from pathlib import Path
from random import Random

from tripblocks.problems.compartments.instance import MultiCompartment

EXAMPLE = Path(__file__).parents[2] / "examples" / "compartments.json"
EXTENSIONS = [
    {"max_trips": trips, "overtime": overtime, "split_delivery": split}
    for trips, overtime, split in product((1, 2), (False, True), (False, True))
]


def named(extensions):
    return "-".join(name for name, value in extensions.items() if value > (name == "max_trips")) or "basic"


def example(**changes):
    return MultiCompartment(**json.loads(EXAMPLE.read_text(encoding="utf-8")) | changes)


def orders(customers, **fields):
    """Customers as (x, y, demand, product), with the thesis's vehicles."""
    records = [dict(zip(("x", "y", "demand", "product"), customer, strict=True)) for customer in customers]
    usual = {"compartments": [4, 4, 4, 4], "fixed_cost": 400, "cost_per_distance": 1.4, "shift": 480}
    return MultiCompartment(depot={"x": 0, "y": 0}, customers=records, **usual | fields)


def random_instance(seed, customers=None, **extensions):
    """Small and awkward. By turns the distances are Euclidean, symmetric but not metric, and asymmetric."""
    random = Random(seed)
    split = extensions.get("split_delivery")
    count = customers or (4 if split else 6)
    sizes = random.choice([[2, 2], [3, 2], [2, 1, 1]] if split else [[3, 3, 3], [4, 3, 2], [5, 2], [8]])
    places = [(random.randint(-20, 20), random.randint(-20, 20)) for _ in range(count)]
    fields = {
        "compartments": sizes,
        "fixed_cost": random.choice([0, 15, 60, 200]),
        "cost_per_distance": random.choice([1, 1.4]),
        "shift": random.choice([20, 30, 45] if extensions.get("overtime") else [30, 36, 45]),
        "speed": 2,
    }
    if extensions.get("max_trips", 1) > 1 and seed % 2:
        extensions = extensions | {"max_trips": 3}
    if seed % 3:
        table = [[random.randint(0, 38) for _ in range(count + 1)] for _ in range(count + 1)]
        nodes = range(count + 1)
        fields["distances"] = table if seed % 3 == 1 else [[table[min(i, j)][max(i, j)] for j in nodes] for i in nodes]
    demands = [0, 1, 2, 2, 3, 3, 3, 5] if split else [0, 1, 1, 2, 2, 3, 4, 6]
    return orders([(*place, random.choice(demands), random.randint(1, 3)) for place in places], **fields | extensions)


def scaled(instance, factor):
    update = {"fixed_cost": instance.fixed_cost * factor, "cost_per_distance": instance.cost_per_distance * factor}
    return instance.model_copy(update=update)


def holds(loads, sizes):
    """Try every owner for every compartment."""
    return any(
        all(
            sum(size for size, owner in zip(sizes, owners, strict=True) if owner == kind) >= load
            for kind, load in loads
        )
        for owners in product([kind for kind, _ in loads], repeat=len(sizes))
    )


def optimum(instance):
    """The least cost, or infinity. With split delivery the data must be whole, and whole amounts then suffice."""
    orders = instance.customers
    demands = tuple(int(order.demand) if instance.split_delivery else 1 for order in orders)
    length = _trip_lengths(instance)

    @cache
    def trip(amounts):
        loads = {}
        for order, amount in zip(orders, amounts, strict=True):
            load = amount if instance.split_delivery else amount * order.demand
            loads[order.product] = loads.get(order.product, 0) + load
        if sum(loads.values()) > sum(instance.compartments) or not holds(loads.items(), instance.compartments):
            return math.inf
        return length(tuple(node for node, amount in enumerate(amounts, 1) if amount))

    @cache
    def driving(amounts, trips):
        if not any(amounts):
            return 0
        if trips == 1:
            return trip(amounts)
        return min(trip(part) + driving(rest, trips - 1) for part, rest in _parts(amounts))

    def vehicle(amounts):
        distance = driving(amounts, instance.max_trips)
        late = max(0, distance / instance.speed - instance.shift)
        if distance == math.inf or (late > 1e-9 and not instance.overtime):
            return math.inf
        return instance.fixed_cost * (1 + late / instance.shift) + instance.cost_per_distance * distance

    @cache
    def fleet(amounts):
        return min(vehicle(part) + fleet(rest) for part, rest in _parts(amounts)) if any(amounts) else 0

    return fleet(demands)


@cache
def _parts(amounts):
    """Every way to take something from the amounts that includes some of the first, with what is left."""
    first = next(at for at, amount in enumerate(amounts) if amount)
    return [
        (part, tuple(amount - taken for amount, taken in zip(amounts, part, strict=True)))
        for part in product(*(range(amount + 1) for amount in amounts))
        if part[first]
    ]


def _trip_lengths(instance):
    """With split delivery a trip may pass any other customers between two stops."""
    nodes = range(1, len(instance.customers) + 1)

    def walked(path):
        return sum(instance.distance(*leg) for leg in pairwise(path))

    @cache
    def leg(start, end):
        passed = [()]
        if instance.split_delivery:
            passed += [way for count in nodes for some in combinations(nodes, count) for way in permutations(some)]
        return min(walked((start, *way, end)) for way in passed)

    return cache(lambda stops: min(sum(leg(*each) for each in pairwise((0, *way, 0))) for way in permutations(stops)))
