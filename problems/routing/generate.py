"""Random routing and periodic instances, with whole coordinates in a square of side 100 and the depot at its centre."""

import math
from random import Random
from typing import Annotated, Any

from pydantic import Field

from ...runtime.errors import InputError
from ..settings import Amount
from .instance import RoutingInstance
from .network import MOST_CUSTOMERS
from .periodic import MOST_DAYS, PeriodicInstance
from .sites import Rounding

SIDE = 100
HORIZON = 480
SERVICE = 10

Customers = Annotated[int, Field(ge=0, le=MOST_CUSTOMERS)]


def generate_routing(
    *,
    customers: Customers = 15,
    capacity: Amount = 50,
    max_demand: Amount = 15,
    vehicles: Amount | None = None,
    clusters: Annotated[int, Field(ge=0, le=100)] = 0,
    window: Annotated[int, Field(ge=0, le=HORIZON)] | None = None,
    rounding: Rounding = "nearest",
    seed: int = 0,
) -> RoutingInstance:
    """Customers in a square of side 100, spread evenly or around `clusters` centres, with demands from 1.

    `window` gives every customer a time window of that width in a day of 480, and a service time of 10.
    """
    random = Random(seed)
    depot, sites = _depot(), _customers(random, customers, clusters, max_demand, capacity)
    if window is not None:
        depot["due"] = HORIZON
        for site in sites:
            away = math.ceil(math.hypot(site["x"] - depot["x"], site["y"] - depot["y"])) + 1
            ready = max(0, random.randint(away, HORIZON - SERVICE - away) - window // 2)
            site.update(ready=ready, due=ready + window, service=SERVICE)
    fields = {"capacity": capacity, "vehicles": vehicles, "rounding": rounding, "depot": depot, "customers": sites}
    return RoutingInstance.model_validate({"name": f"routing-n{customers}-s{seed}", **fields})


def generate_periodic(
    *,
    customers: Customers = 10,
    days: Annotated[int, Field(ge=1, le=MOST_DAYS)] = 3,
    vehicles: Amount = 2,
    capacity: Amount | None = None,
    max_demand: Amount = 15,
    max_patterns: Annotated[int, Field(ge=1, le=100)] = 3,
    clusters: Annotated[int, Field(ge=0, le=100)] = 0,
    rounding: Rounding = "hundredths",
    seed: int = 0,
) -> PeriodicInstance:
    """Each customer has a random frequency and up to `max_patterns` random patterns with that many days.

    Without a `capacity`, it is set so that a solution exists: the fleet holds the busiest day of the customers'
    first patterns, with room for one more demand on every vehicle but one.
    """
    random = Random(seed)
    sites = _customers(random, customers, clusters, max_demand, capacity or max_demand)
    for site in sites:
        frequency = random.randint(1, days)
        drawn = (tuple(sorted(random.sample(range(1, days + 1), frequency))) for _ in range(max_patterns))
        site["patterns"] = list(dict.fromkeys(drawn))
    busiest = max(sum(site["demand"] for site in sites if day in site["patterns"][0]) for day in range(1, days + 1))
    roomy = max(max_demand, math.ceil((busiest + (vehicles - 1) * max_demand) / vehicles))
    fields = {"days": days, "capacity": capacity or roomy, "vehicles": vehicles, "rounding": rounding}
    name = f"periodic-n{customers}-t{days}-k{vehicles}-s{seed}"
    return PeriodicInstance.model_validate({"name": name, "depot": _depot(), "customers": sites, **fields})


def _depot() -> dict[str, Any]:
    return {"x": SIDE // 2, "y": SIDE // 2}


def _customers(random: Random, count: int, clusters: int, max_demand: int, capacity: int) -> list[dict[str, Any]]:
    if max_demand > capacity:
        raise InputError(f"max_demand ({max_demand}) should be at most the capacity ({capacity})")
    centres = [(random.randint(0, SIDE), random.randint(0, SIDE)) for _ in range(clusters)]
    customers = []
    for _ in range(count):
        if centres:
            x, y = (min(SIDE, max(0, round(random.gauss(middle, SIDE / 15)))) for middle in random.choice(centres))
        else:
            x, y = random.randint(0, SIDE), random.randint(0, SIDE)
        customers.append({"x": x, "y": y, "demand": random.randint(1, max_demand)})
    return customers
