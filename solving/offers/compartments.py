"""What multi-compartment routing offers."""

from dataclasses import replace

from ...problems.compartments.check import check
from ...problems.compartments.generate import generate
from ...problems.compartments.instance import Deliveries, MultiCompartment
from ...problems.compartments.listing import count_workdays, sets_of_one_product
from ...problems.compartments.obstacles import infeasibility
from ...runtime.lazy import Lazy
from ..offer import BRANCH_AND_CUT, MIP, Bound, Heuristic, Method, Offer, When
from .pricing import BRANCH_AND_PRICE

# Up to so many workdays, a MIP solver is done sooner than pricing, or pricing may leave a gap.
FEW_WORKDAYS, FEW_WORKDAYS_OF_SEVERAL_TRIPS, FEW_SPLIT_WORKDAYS = 5000, 20_000, 4000
FEW_SPLIT_NONZEROS = 400_000
MOST_FOR_PRICING = 250

_has_faithful_grid = Lazy("decomposition.compartments.grid:has_faithful_grid")


def preferred_methods(instance: MultiCompartment) -> list[tuple[str, str]]:
    if len(instance.customers) > MOST_FOR_PRICING:
        return [("heuristic", f"beyond {MOST_FOR_PRICING} customers pricing seldom gets to a bound")]
    methods = []
    if _has_few_workdays(instance):
        methods.append(("enumeration", "a vehicle has few enough possible workdays to list them all"))
    if instance.split_delivery:
        return [*methods, ("amount-pricing", "there are too many trips to list, and it prices their amounts too")]
    if instance.overtime and instance.max_trips == 1 and _has_faithful_grid(instance):
        methods.append(("amount-pricing", "there are too many trips to list, and it prices their overtime too"))
    return [*methods, ("branch-and-price", "there are too many trips to list")]


def _has_few_workdays(instance: MultiCompartment) -> bool:
    if instance.split_delivery:
        few = min(FEW_SPLIT_WORKDAYS, FEW_SPLIT_NONZEROS // max(1, sets_of_one_product(instance)))
    else:
        few = FEW_WORKDAYS if instance.max_trips == 1 else FEW_WORKDAYS_OF_SEVERAL_TRIPS
    return count_workdays(instance, few) <= few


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
    preferred_methods=preferred_methods,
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
