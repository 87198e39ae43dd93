"""What multi-zone routing offers."""

from dataclasses import replace

from ...problems.zones.check import check, measures
from ...problems.zones.generate import generate
from ...problems.zones.instance import FleetPlan, MultiZone, infeasibility
from ...runtime.lazy import Lazy
from ..offer import BRANCH_AND_CUT, MIP, Bound, Heuristic, Method, Offer, When
from .pricing import BRANCH_AND_PRICE

TRIP_COLUMNS = Method(
    Lazy("decomposition.zones.trip_columns:trip_columns"),
    builds_model=False,
    switches=BRANCH_AND_PRICE.switches,
    root_bound=Lazy("decomposition.zones.trip_columns:root_bound"),
)

MULTI_ZONE = Offer(
    summary="Vehicles serve one zone after another, from supply points that open at fixed times",
    instance=MultiZone,
    solution=FleetPlan,
    check=check,
    formulations={
        "two-index": Lazy("models.zones.formulations:two_index"),
        "three-index": Lazy("models.zones.formulations:three_index"),
    },
    methods={
        "trip-columns": TRIP_COLUMNS,
        "branch-and-price": replace(BRANCH_AND_PRICE, formulation="two-index"),
        "branch-and-cut": BRANCH_AND_CUT,
        "mip": MIP,
    },
    preferred_methods=lambda instance: [
        ("trip-columns", "the problem decomposes by zone, so trips give the best bound")
    ],
    heuristics={
        "nearest-neighbour": Heuristic(Lazy("heuristics.zones.nearest:nearest_neighbour")),
        "prices": Heuristic(Lazy("heuristics.zones.prices:price_search"), When.IF_OPEN),
        "two-phase": Heuristic(Lazy("heuristics.zones.two_phase:two_phase"), When.ON_REQUEST),
        "two-phase-nearest": Heuristic(Lazy("heuristics.zones.two_phase:two_phase_nearest"), When.ON_REQUEST),
        "two-phase-fewest": Heuristic(Lazy("heuristics.zones.two_phase:two_phase_fewest"), When.ON_REQUEST),
    },
    bounds={
        "bin-packing": Bound(Lazy("warmstart.zones.bounds:bin_packing")),
        "lb1": Bound(Lazy("decomposition.zones.relaxations:lb1"), When.ON_REQUEST),
        "lb2": Bound(Lazy("decomposition.zones.relaxations:lb2"), When.ON_REQUEST),
    },
    infeasibility=infeasibility,
    measures=measures,
    tables=Lazy("reports.zones.tables:tables"),
    plot=Lazy("reports.zones.plot:plot"),
    generate=generate,
)
