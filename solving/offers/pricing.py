"""Branch-and-price as a method, for any problem whose blocks describe their routes."""

from ...runtime.lazy import Lazy
from ..offer import Method

SWITCHES = (
    "heuristic-pricing",
    "grid-pricing",
    "stabilisation",
    "subset-rows",
    "arc-fixing",
    "enumeration",
    "strong-branching",
    "diving",
    "polishing",
)

BRANCH_AND_PRICE = Method(
    Lazy("decomposition.pricing.method:branch_and_price"),
    switches=SWITCHES,
    root_bound=Lazy("decomposition.pricing.method:root_bound"),
)
