"""The arrays that the kernels work on.

A slot holds one trip. Vehicles are numbered day by day, and vehicle v owns the slots from v · trips on.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....runtime.arrays import Bools, Floats, Ints
from ...annealing.chance import new_dice
from ..task import TOLERANCE, Task

Records = NDArray[Any]

# Places in `Plan.totals` and `Work.weights`. Each group has its own place from GROUPS on, for its missing weight.
COST, OVERLOAD, LATENESS, LONE_VISITS, GROUPS = range(5)
ABSENT = -1
ANY_DAY = -1
NEIGHBOURS = 64
MOST_TRIPS = 32


def _record(reals: str = "", integers: str = "") -> np.dtype[Any]:
    return np.dtype([(name, "f8") for name in reals.split()] + [(name, "i8") for name in integers.split()], align=True)


NODE = _record("demand service ready due profit weight", "product optional group first_pattern end_pattern")
ROUTE = _record("cost work load overload warp", "size lone day vehicle touched saved_size listed")
VEHICLE = _record("cost work excess", "trips")
# Time warp (Nagata, Bräysy and Dullaert 2010): a late vehicle goes back in time to the due time, and pays for it.
CLOCK = _record("leaves warp_before latest warp_after")
PENDING = _record("key", "customer")
OFFER = _record("price", "slot position")
COUNTERS = _record("mean_size", "touched pending listing")


class Data(NamedTuple):
    """The task; kernels only read it."""

    outward: Floats
    inward: Floats
    """The transpose of `outward`, so that both directions are read along a row."""
    nodes: Records
    neighbours: Ints
    """Each customer itself, then the nearest others."""
    patterns: Bools
    open_days: Bools
    compartments: Floats
    """In falling order."""
    quotas: Floats
    capacity: float
    mixed: bool
    """Whether several products share the vehicles."""
    timed: bool
    selective: bool
    lone_allowed: bool
    days: int
    fleet: int
    trips: int
    fixed_cost: float
    rate: float
    shift: float
    overtime_allowed: bool
    overtime_cost: float


class Plan(NamedTuple):
    """A solution, perhaps an infeasible one, with the sums that price a change to it."""

    stops: Ints
    """By slot: the depot, the customers, the depot."""
    legs: Floats
    clocks: Records
    loads: Floats
    routes: Records
    vehicles: Records
    slot_of: Ints
    """By day and customer."""
    vehicles_used: Ints
    """By day: no later vehicle of that day has a trip."""
    totals: Floats


class Work(NamedTuple):
    """The penalties, the random state and the scratch space of one run."""

    weights: Floats
    first_weights: Floats
    breaches: Floats
    dice: Ints
    counters: Records
    touched: Ints
    saved_stops: Ints
    saved_totals: Floats
    pending: Records
    is_pending: Bools
    offers: Records
    shortlist: Ints
    uncovered: Floats
    owners: Ints


class Packed(NamedTuple):
    """A solution in little space: the customers of all slots in a row."""

    customers: Ints
    sizes: Ints
    totals: Floats


def data_of(task: Task) -> Data:
    outward = np.ascontiguousarray(task.distances, dtype=float)
    symmetric = np.array_equal(outward, outward.T)
    inward = outward if symmetric else np.ascontiguousarray(outward.T)
    nodes = _nodes(task)
    patterns, open_days = _patterns(task, nodes)
    fleet = min(task.vehicles or task.customers, task.customers)
    return Data(
        outward=outward,
        inward=inward,
        nodes=nodes,
        neighbours=_neighbours(outward, inward),
        patterns=patterns,
        open_days=open_days,
        compartments=np.array(sorted(task.compartments, reverse=True), dtype=float),
        quotas=np.array(task.prizes.quotas if task.prizes else (), dtype=float),
        capacity=float(sum(task.compartments)),
        mixed=bool(nodes["product"].any()),
        timed=task.windows is not None,
        selective=task.prizes is not None,
        lone_allowed=task.single_customer_routes,
        days=task.days,
        fleet=fleet,
        trips=min(task.trips, task.customers, math.ceil(task.customers / fleet) * MOST_TRIPS),
        fixed_cost=float(task.fixed_cost),
        rate=float(task.cost_per_distance),
        shift=float(task.shift),
        overtime_allowed=task.overtime_cost is not None,
        overtime_cost=float(task.overtime_cost or 0),
    )


def empty_plan(data: Data) -> Plan:
    slots, width = data.days * data.fleet * data.trips, _longest_route(data) + 2
    routes = np.zeros(slots, ROUTE)
    routes["vehicle"] = np.arange(slots) // data.trips
    routes["day"] = routes["vehicle"] // data.fleet
    return Plan(
        stops=np.zeros((slots, width), np.int64),
        legs=np.zeros((slots, width)),
        clocks=np.zeros((slots, width if data.timed else 0), CLOCK),
        loads=np.zeros((slots, data.nodes["product"].max() + 1)),
        routes=routes,
        vehicles=np.zeros(data.days * data.fleet, VEHICLE),
        slot_of=np.full((data.days, len(data.nodes)), ABSENT, np.int64),
        vehicles_used=np.zeros(data.days, np.int64),
        totals=np.zeros(GROUPS + len(data.quotas)),
    )


def new_work(data: Data, plan: Plan, weights: Floats) -> Work:
    return Work(
        weights=weights.copy(),
        first_weights=weights,
        breaches=np.zeros(len(weights)),
        dice=new_dice(0),
        counters=np.zeros(1, COUNTERS),
        touched=np.zeros(len(plan.routes), np.int64),
        saved_stops=np.zeros(plan.stops.shape, np.int64),
        saved_totals=np.zeros(len(weights)),
        pending=np.zeros(len(data.nodes), PENDING),
        is_pending=np.zeros(len(data.nodes), bool),
        offers=np.zeros(data.days, OFFER),
        shortlist=np.zeros(len(plan.routes), np.int64),
        uncovered=np.zeros(plan.loads.shape[1]),
        owners=np.zeros(len(data.compartments), np.int64),
    )


def empty_packed(data: Data) -> Packed:
    slots = data.days * data.fleet * data.trips
    customers = np.zeros(data.open_days.sum(), np.int64)
    return Packed(customers, np.zeros(slots, np.int64), np.full(GROUPS + len(data.quotas), math.inf))


def _nodes(task: Task) -> Records:
    nodes = np.zeros(len(task.demand), NODE)
    nodes["demand"], nodes["service"] = task.demand, task.service_times
    nodes["ready"], nodes["due"] = (task.windows.ready, task.windows.due) if task.windows else (0, math.inf)
    nodes["group"] = ABSENT
    if task.product is not None:
        nodes["product"][1:] = np.unique(task.product[1:], return_inverse=True)[1]
    if prizes := task.prizes:
        nodes["optional"], nodes["profit"], nodes["weight"] = prizes.optional, prizes.profit, prizes.weight
        if len(prizes.quotas):
            nodes["group"] = prizes.group
    return nodes


def _patterns(task: Task, nodes: Records) -> tuple[Bools, Bools]:
    """A row of days for each pattern, and for each customer the days that any of its patterns has."""
    counts = [0, *(len(task.patterns_of(customer)) for customer in range(1, len(nodes)))]
    nodes["end_pattern"] = np.cumsum(counts)
    nodes["first_pattern"] = nodes["end_pattern"] - counts
    patterns, open_days = np.zeros((sum(counts), task.days), bool), np.zeros((len(nodes), task.days), bool)
    for customer in range(1, len(nodes)):
        for row, days in enumerate(task.patterns_of(customer), nodes["first_pattern"][customer]):
            patterns[row, list(days)] = open_days[customer, list(days)] = True
    return patterns, open_days


def _neighbours(outward: Floats, inward: Floats) -> Ints:
    count = min(NEIGHBOURS, len(outward) - 1)
    neighbours = np.zeros((len(outward), count), np.int64)
    for customer in range(1, len(outward)):
        apart = np.minimum(outward[customer], inward[customer])
        apart[0], apart[customer] = math.inf, -1
        nearest = np.argpartition(apart, count - 1)[:count]
        neighbours[customer] = nearest[np.argsort(apart[nearest], kind="stable")]
    return neighbours


def _longest_route(data: Data) -> int:
    """Slots may be narrow only if there is one for each customer, so that an insertion always finds room."""
    customers = len(data.nodes) - 1
    if data.fleet < customers:
        return customers
    fitting = np.searchsorted(np.cumsum(np.sort(data.nodes["demand"][1:])), data.capacity + TOLERANCE, side="right")
    return min(customers, int(fitting) + 1)
