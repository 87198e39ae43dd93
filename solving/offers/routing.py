"""What plain and periodic routing offer."""

from collections.abc import Sequence

from ...problems.routing.check import check_periodic, check_routing
from ...problems.routing.counting import infeasibility
from ...problems.routing.generate import generate_periodic, generate_routing
from ...problems.routing.instance import FleetInstance, RoutingInstance, RoutingSolution
from ...problems.routing.periodic import PeriodicInstance, PeriodicSolution
from ...runtime.lazy import Lazy
from ..offer import BRANCH_AND_CUT, MIP, Bound, Heuristic, Offer, When
from .pricing import BRANCH_AND_PRICE

FEWEST_CUSTOMERS_TO_PRICE = 15
MOST_CUSTOMERS_TO_PROVE = 250

METHODS = {"branch-and-price": BRANCH_AND_PRICE, "branch-and-cut": BRANCH_AND_CUT, "mip": MIP}
HEURISTICS = {
    "construction": Heuristic(Lazy("heuristics.routing.solve:construction")),
    "genetic-search": Heuristic(Lazy("heuristics.routing.solve:genetic_search"), When.IF_OPEN),
}
BOUNDS = {
    "degree": Bound(Lazy("warmstart.routing.bounds:degree")),
    "radial": Bound(Lazy("warmstart.routing.bounds:radial")),
}
OPTIONAL_BLOCKS = {
    "capacity-cuts": Lazy("models.routing.capacity:CapacityCuts"),
    "vehicle-order": Lazy("models.routing.symmetry:VehicleOrder"),
}


def preferred_methods(instance: FleetInstance) -> Sequence[tuple[str, str]]:
    customers = len(instance.customers)
    if customers > MOST_CUSTOMERS_TO_PROVE:
        return [("heuristic", f"a proof is out of reach beyond {MOST_CUSTOMERS_TO_PROVE} customers")]
    if customers < FEWEST_CUSTOMERS_TO_PRICE and not (instance.has_windows or instance.has_duration):
        return [("branch-and-cut", "it is the fastest on so few customers")]
    return [("branch-and-price", "its bound is the strongest"), ("branch-and-cut", "it takes any blocks")]


ROUTING = Offer(
    summary="Capacitated routes from one depot, with or without time windows; least distance",
    instance=RoutingInstance,
    solution=RoutingSolution,
    check=check_routing,
    formulations={
        "two-index": Lazy("models.routing.formulations:two_index"),
        "three-index": Lazy("models.routing.formulations:three_index"),
        "flow": Lazy("models.routing.formulations:flow"),
        "mtz": Lazy("models.routing.formulations:mtz"),
    },
    methods=METHODS,
    preferred_methods=preferred_methods,
    heuristics=HEURISTICS,
    bounds=BOUNDS,
    optional_blocks=OPTIONAL_BLOCKS,
    tables=Lazy("reports.routing.tables:tables"),
    measures=Lazy("reports.routing.tables:measures"),
    plot=Lazy("reports.routing.map:route_map"),
    generate=generate_routing,
    infeasibility=infeasibility,
)

PERIODIC = Offer(
    summary="A pattern of visit days for each customer, and capacitated routes for each day; least distance",
    instance=PeriodicInstance,
    solution=PeriodicSolution,
    check=check_periodic,
    formulations={
        **{name: Lazy(f"models.routing.formulations:{name}") for name in ("m4", "m1", "m2", "m3", "m5", "m6")},
        "flow": Lazy("models.routing.formulations:periodic_flow"),
    },
    methods=METHODS,
    preferred_methods=preferred_methods,
    heuristics=HEURISTICS,
    bounds=BOUNDS,
    optional_blocks=OPTIONAL_BLOCKS | {"driver-consistency": Lazy("models.routing.consistency:DriverConsistency")},
    tables=Lazy("reports.routing.tables:tables"),
    measures=Lazy("reports.routing.tables:measures"),
    plot=Lazy("reports.routing.map:day_map"),
    generate=generate_periodic,
    infeasibility=infeasibility,
)
