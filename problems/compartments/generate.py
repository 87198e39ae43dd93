"""Random instances after the experimental design of Taşar (2016), section 4.1."""

from random import Random
from typing import Annotated

from pydantic import Field

from ..routing.generate import Customers
from ..routing.network import MOST_CUSTOMERS
from ..routing.sites import Site
from ..settings import Extent, require_range
from .instance import MOST_COMPARTMENTS, MultiCompartment, Order

REGIONS_PER_SIDE = 4
DENSE_REGIONS = 4
DENSITY = 4


def generate(
    *,
    customers: Customers = 10,
    products: Annotated[int, Field(ge=1, le=MOST_CUSTOMERS)] = 4,
    min_demand: Extent = 1,
    max_demand: Extent = 16,
    compartments: Annotated[int, Field(ge=1, le=MOST_COMPARTMENTS)] = 4,
    compartment_size: float = 4,
    fixed_cost: float = 400,
    cost_per_distance: float = 1.4,
    shift: float = 480,
    max_trips: int = 1,
    overtime: bool = False,
    split_delivery: bool = False,
    half_width: Annotated[float, Field(ge=0, le=1e9)] = 100,
    seed: int = 0,
) -> MultiCompartment:
    """Customers in a square around the depot, where 4 of its 16 regions are four times as dense as the rest.

    Demands are whole and uniform, and products uniform. A seed gives the same places and products for every range
    of demands, and a smaller instance holds the first customers of a larger one, as in the thesis.
    """
    require_range("demand", min_demand, max_demand)
    random = Random(seed)
    regions = range(REGIONS_PER_SIDE**2)
    dense = random.sample(regions, DENSE_REGIONS)
    weights = [DENSITY if region in dense else 1 for region in regions]
    orders = []
    for _ in range(customers):
        cell = divmod(random.choices(regions, weights)[0], REGIONS_PER_SIDE)
        x, y = (round(half_width * (2 * (index + random.random()) / REGIONS_PER_SIDE - 1), 3) for index in cell)
        demand = min_demand + int(random.random() * (max_demand - min_demand + 1))
        orders.append(Order(x=x, y=y, demand=demand, product=1 + int(random.random() * products)))
    return MultiCompartment(
        name=f"n{customers}-D{min_demand}_{max_demand}-F{fixed_cost:g}-s{seed}",
        depot=Site(x=0, y=0),
        customers=tuple(orders),
        compartments=(compartment_size,) * compartments,
        fixed_cost=fixed_cost,
        cost_per_distance=cost_per_distance,
        shift=shift,
        max_trips=max_trips,
        overtime=overtime,
        split_delivery=split_delivery,
    )
