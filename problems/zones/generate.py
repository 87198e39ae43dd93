"""Random instances after section 6 of Crainic, Gajpal and Gendreau (2012), and the changes of its section 7.3."""

import math
from collections import Counter
from random import Random
from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from ...runtime.errors import InputError
from ..base import NonNegative
from ..settings import Extent
from .instance import MOST, MultiZone, SupplyPoint, WaitingStation, ZoneCustomer

Family = Literal["A1", "A2", "B1", "B2", "C1", "C2", "D1", "D2", "D3", "D4", "D5", "D6"]
Point = tuple[int, int]


class Recipe(NamedTuple):
    zones: int
    customers: int
    side: int


RECIPES: dict[str, Recipe] = {
    "A1": Recipe(4, 400, 100),
    "A2": Recipe(8, 400, 100),
    "B1": Recipe(16, 1600, 200),
    "B2": Recipe(32, 1600, 200),
    "C1": Recipe(36, 3600, 300),
    "C2": Recipe(72, 3600, 300),
    "D1": Recipe(5, 25, 100),
    "D2": Recipe(5, 35, 100),
    "D3": Recipe(5, 45, 100),
    "D4": Recipe(5, 30, 100),
    "D5": Recipe(10, 60, 100),
    "D6": Recipe(15, 90, 100),
}
NEAREST_WEIGHTS = (50, 25, 15, 10)
CAPACITY, LOADING, SERVICE = 100, 30, 20


def generate(
    *,
    family: Family = "D1",
    zones: Annotated[int, Field(ge=1, le=MOST["supply_points"])] | None = None,
    customers: Annotated[int, Field(ge=0, le=MOST["customers"])] | None = None,
    side: Extent | None = None,
    horizon: Extent = 14_400,
    stations_per_hundred: NonNegative | None = None,
    max_wait: Annotated[float, Field(ge=0)] | None = None,
    waiting_share: Annotated[float, Field(ge=0, le=1)] = 1.0,
    window_factor: Annotated[float, Field(ge=0, le=1e6)] = 1.0,
    supply_location: Literal["inside", "border"] = "inside",
    fixed_cost: NonNegative = 500,
    seed: int = 0,
) -> MultiZone:
    """An instance of one of the report's sets A1 to C2 (400 to 3,600 customers) or D1 to D6 (25 to 90).

    `zones`, `customers` and `side` (of the square) replace the set's own. Supply points open between 0 and `horizon`.
    A to C have one station per hundred customers and a `max_wait` of 100.
    D has no station, no limit (`max_wait` inf), and zones of equal size.
    `waiting_share` of the supply points allow that wait and the rest none. `window_factor` stretches the windows,
    and "border" moves each supply point to the nearest edge. These options leave all else of a seed's instance as is.
    """
    recipe, small = RECIPES[family], family.startswith("D")
    zones = recipe.zones if zones is None else zones
    customers = recipe.customers if customers is None else customers
    side = recipe.side if side is None else side
    density = (0 if small else 1) if stations_per_hundred is None else stations_per_hundred
    max_wait = (math.inf if small else 100) if max_wait is None else max_wait
    if density * customers > 100 * MOST["waiting_stations"]:
        raise InputError(f"stations_per_hundred gives more than the limit of {MOST['waiting_stations']:,} stations")

    random = Random(f"{family} {seed}")
    inside = [_point(random, side) for _ in range(zones)]
    opens = [0, *sorted(random.randint(0, horizon) for _ in range(zones - 1))]
    waiting = random.sample(range(zones), zones)[: round(waiting_share * zones)]
    waits = [(None if max_wait == math.inf else max_wait) if zone in waiting else 0 for zone in range(zones)]
    located = [_on_border(point, side) for point in inside] if supply_location == "border" else inside
    quota = math.ceil(customers / zones) if small else customers
    sizes: Counter[int] = Counter()
    orders = []
    for _ in range(customers):
        x, y = point = _point(random, side)
        zone = _zone_for(random, point, {zone: inside[zone] for zone in range(zones) if sizes[zone] < quota})
        sizes[zone] += 1
        travel = math.floor(max(math.dist(point, inside[zone]), math.dist(point, located[zone]))) + 1
        ready = opens[zone] + LOADING + travel + random.randint(0, 300)
        due, demand = ready + window_factor * random.randint(150, 450), random.randint(5, 25)
        orders.append(ZoneCustomer(x=x, y=y, zone=zone + 1, demand=demand, ready=ready, due=due, service=SERVICE))
    stations = [_point(random, side) for _ in range(math.ceil(density * customers / 100 - 1e-9))]
    return MultiZone(
        name=f"{family}-{seed}",
        capacity=CAPACITY,
        fixed_cost=fixed_cost,
        supply_points=tuple(
            SupplyPoint(x=x, y=y, opens=time, loading=LOADING, max_wait=wait)
            for (x, y), time, wait in zip(located, opens, waits, strict=True)
        ),
        waiting_stations=tuple(WaitingStation(x=x, y=y) for x, y in stations),
        customers=tuple(orders),
    )


def _point(random: Random, side: int) -> Point:
    return random.randint(0, side), random.randint(0, side)


def _zone_for(random: Random, point: Point, with_room: dict[int, Point]) -> int:
    nearest = sorted(with_room, key=lambda zone: math.dist(point, with_room[zone]))[: len(NEAREST_WEIGHTS)]
    return random.choices(nearest, NEAREST_WEIGHTS[: len(nearest)])[0]


def _on_border(point: Point, side: int) -> Point:
    x, y = point
    return min([(0, y), (side, y), (x, 0), (x, side)], key=lambda edge: math.dist(point, edge))
