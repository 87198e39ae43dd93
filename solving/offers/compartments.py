"""What multi-compartment routing offers."""

from dataclasses import replace

from ...problems.compartments.check import check
from ...problems.compartments.generate import generate
from ...problems.compartments.instance import Deliveries, MultiCompartment
from ...problems.compartments.obstacles import infeasibility
from ...runtime.lazy import Lazy
from ..offer import BRANCH_AND_CUT, MIP, Bound, Heuristic, Method, Offer, When
from .pricing import BRANCH_AND_PRICE

MULTI_COMPARTMENT = Offer(
    summary="Vehicles with one product in each compartment; multiple trips, overtime and split delivery by choice",
    instance=MultiCompartment,
    solution=Deliveries,
    check=check,
    formulations={
        "set-partitioning": Lazy("models.compartments.formulations:set_partitioning"),
        "two-index": Lazy("models.compartments.formulations:two_index"),
        "thesis": Lazy("decomposition.compartments.thesis:thesis"),
    },
    methods={
        "enumeration": replace(
            MIP,
            run=Lazy("decomposition.compartments.enumeration:enumeration"),
            formulation="set-partitioning",
            prepares_itself=True,
        ),
        "mip": MIP,
        "branch-and-price": replace(BRANCH_AND_PRICE, formulation="two-index"),
        "branch-and-cut": BRANCH_AND_CUT,
        "amount-pricing": Method(
            Lazy("decomposition.compartments.tree:amount_pricing"),
            builds_model=False,
            switches=("rounding", "compartment-capacity", "shift-packing"),
            root_bound=Lazy("decomposition.compartments.tree:root_bound"),
        ),
    },
    preferred_methods=Lazy("decomposition.compartments.choice:preferred_methods"),
    heuristics={
        "savings": Heuristic(Lazy("heuristics.compartments.savings:savings")),
        "local-search": Heuristic(Lazy("heuristics.compartments.search:local_search"), When.IF_OPEN),
        **{
            name: Heuristic(Lazy(f"heuristics.compartments.thesis:{name}"), When.ON_REQUEST)
            for name in ("rsh1", "rsh2", "ssh1", "ssh2")
        },
    },
    bounds={
        "fleet": Bound(Lazy("warmstart.compartments.bounds:fleet_bound")),
        "radial": Bound(Lazy("warmstart.compartments.bounds:radial_bound")),
        "assignment": Bound(Lazy("warmstart.compartments.bounds:assignment_bound"), When.ON_REQUEST),
        "lb1": Bound(Lazy("warmstart.compartments.published:lower_bound_1"), When.ON_REQUEST, proven=False),
        "lb2": Bound(Lazy("warmstart.compartments.published:lower_bound_2"), When.ON_REQUEST, proven=False),
        "lb3": Bound(Lazy("decomposition.compartments.thesis:lower_bound_3"), When.ON_REQUEST),
    },
    bound_cuts=Lazy("warmstart.compartments.cuts:bound_cuts"),
    tables=Lazy("reports.compartments.tables:tables"),
    plot=Lazy("reports.compartments.map:trip_map"),
    measures=Lazy("reports.compartments.tables:measures"),
    generate=generate,
    infeasibility=infeasibility,
)
