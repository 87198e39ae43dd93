"""What the multi-plant problem offers."""

from ...problems.plants.check import check
from ...problems.plants.generate import generate
from ...problems.plants.instance import MultiPlant, infeasibility
from ...problems.plants.solution import Schedule
from ...runtime.lazy import Lazy
from ..offer import MIP, Bound, Heuristic, Method, Offer, When


def _preferred_methods(instance: MultiPlant) -> list[tuple[str, str]]:
    mip = ("mip", "it takes every variant and any blocks")
    if instance.plant_of_job:
        return [("dynamic-programme", "the jobs' plants are given, so only the truck is left to plan"), mip]
    return [("skeleton", "it is the fastest exact method, and leaves a schedule and a bound at any size"), mip]


MULTI_PLANT = Offer(
    summary="Jobs made at identical plants and fetched by one truck; least sum of delivery times",
    instance=MultiPlant,
    solution=Schedule,
    check=check,
    formulations={
        "positional": Lazy("models.plants.formulations:positional"),
        "thesis": Lazy("models.plants.formulations:thesis"),
    },
    methods={
        "skeleton": Method(
            Lazy("decomposition.plants.skeleton:skeleton"),
            builds_model=False,
            prepares_itself=True,
            switches=("first-pass", "prices", "assignment-model"),
        ),
        "dynamic-programme": Method(
            Lazy("decomposition.plants.given_plants:dynamic_programme"), builds_model=False, prepares_itself=True
        ),
        "mip": MIP,
    },
    preferred_methods=_preferred_methods,
    heuristics={
        "lph1": Heuristic(Lazy("heuristics.plants.full_trips:lph1")),
        "lph2": Heuristic(Lazy("heuristics.plants.full_trips:lph2")),
        "fth1": Heuristic(Lazy("heuristics.plants.full_trips:fth1")),
        "fth2": Heuristic(Lazy("heuristics.plants.full_trips:fth2")),
        "nwh1": Heuristic(Lazy("heuristics.plants.gain_loss:nwh1")),
        "nwh2": Heuristic(Lazy("heuristics.plants.gain_loss:nwh2")),
        "gh": Heuristic(Lazy("heuristics.plants.gain_loss:gh")),
        "ratio": Heuristic(Lazy("heuristics.plants.given_plants:ratio")),
        "beam": Heuristic(Lazy("decomposition.plants.skeleton:beam"), When.IF_OPEN),
    },
    bounds={
        "lb1": Bound(Lazy("warmstart.plants.bounds:lb1")),
        "lb2": Bound(Lazy("warmstart.plants.bounds:lb2")),
        "lb3": Bound(Lazy("warmstart.plants.bounds:lb3")),
        "lb4": Bound(Lazy("warmstart.plants.bounds:lb4")),
        "lb5": Bound(Lazy("warmstart.plants.published_lb5:lb5"), When.ON_REQUEST, proven=False),
        "lb6": Bound(Lazy("warmstart.plants.bounds:lb6")),
        "arrivals": Bound(Lazy("warmstart.plants.arrivals:arrivals")),
        "skeleton": Bound(Lazy("decomposition.plants.skeleton:skeleton_bound"), When.IF_OPEN),
    },
    bound_cuts=Lazy("warmstart.plants.cuts:bound_cuts"),
    tables=Lazy("reports.plants.tables:tables"),
    plot=Lazy("reports.plants.gantt:gantt"),
    generate=generate,
    infeasibility=infeasibility,
)
