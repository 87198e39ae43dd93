"""The formulations of profitable tours and service levels: who is visited, then any list of route blocks."""

from ...problems.service.instance import SelectiveInstance, ServiceLevelInstance
from ..block import Block
from ..formulation import Formulation
from ..routing.formulations import flow_routes, two_index_routes, vehicle_routes
from .data import GroupData, ProfitData
from .least_effort import LeastEffort
from .levels import GroupLevels
from .profits import CollectedProfits, LostProfits
from .visits import OptionalVisits


def selection(instance: SelectiveInstance) -> list[Block]:
    """The blocks that say who is visited, and what that is worth."""
    if isinstance(instance, ServiceLevelInstance):
        return [GroupData(), OptionalVisits(), LostProfits(), GroupLevels(), LeastEffort()]
    return [ProfitData(), OptionalVisits(), CollectedProfits()]


def two_index(instance: SelectiveInstance) -> Formulation:
    """No vehicle index; connectivity and rounded capacity cuts on demand."""
    return Formulation("two-index", [*selection(instance), *two_index_routes(instance)])


def three_index(instance: SelectiveInstance) -> Formulation:
    """A vehicle index, a capacity row per vehicle, and connectivity cuts on demand."""
    return Formulation("three-index", [*selection(instance), *vehicle_routes(instance)])


def flow(instance: SelectiveInstance) -> Formulation:
    """Compact: the load flows along the arcs, so no callback is needed."""
    return Formulation("flow", [*selection(instance), *flow_routes(instance)])
