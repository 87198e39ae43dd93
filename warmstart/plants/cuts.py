"""Which cuts state the lower bounds in a formulation."""

from ...models.block import Block
from ...models.formulation import Formulation
from ...problems.plants.instance import MultiPlant
from ...runtime.budget import Budget
from .arrivals import earliest_deliveries
from .position_cuts import PositionCuts
from .trip_cuts import TripCuts


def bound_cuts(instance: MultiPlant, formulation: Formulation) -> list[Block]:
    """Cuts per position or per trip, whichever the formulation's blocks can carry."""
    given = {name for block in formulation.blocks for name in (block.role, *block.provides)}
    earliest = tuple(earliest_deliveries(instance, Budget()))
    return [cuts for cuts in (PositionCuts(earliest), TripCuts(earliest)) if given.issuperset(cuts.needs)]
