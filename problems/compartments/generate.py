"""Random instances after the experimental design of Taşar (2016), section 4.1."""

from random import Random

from ...runtime.errors import InputError
from ..routing.network import MOST_CUSTOMERS
from ..routing.sites import Site
from .instance import MOST_COMPARTMENTS, MultiCompartment, Order

REGIONS_PER_SIDE = 4
DENSE_REGIONS = 4
DENSITY = 4


def generate(
    *,
    customers: int = 10,
    products: int = 4,
    min_demand: int = 1,
    max_demand: int = 16,
    compartments: int = 4,
    compartment_size: float = 4,
    fixed_cost: float = 400,
    cost_per_distance: float = 1.4,
    shift: float = 480,
    max_trips: int = 1,
    overtime: bool = False,
    split_delivery: bool = False,
    half_width: float = 100,
    seed: int = 0,
) -> MultiCompartment:
    """Customers in a square around the depot, where 4 of its 16 regions are four times as dense as the rest.

    Demands are whole and uniform, and products uniform. A seed gives the same places and products for every range
    of demands, and a smaller instance holds the first customers of a larger one, as in the thesis.
    """
    for name, value, least, most in (
        ("customers", customers, 0, MOST_CUSTOMERS),
        ("products", products, 1, MOST_CUSTOMERS),
        ("compartments", compartments, 1, MOST_COMPARTMENTS),
        ("min_demand", min_demand, 0, 1e9),
        ("max_demand", max_demand, min_demand, 1e9),
        ("half_width", half_width, 0, 1e9),
    ):
        if not least <= value <= most:
            raise InputError(f"{name} should be from {least:,} to {most:,.0f}, not {value:,}")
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
