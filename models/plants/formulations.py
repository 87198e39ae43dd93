"""The two formulations. A variant is a list of blocks."""

from ...problems.plants.instance import MultiPlant
from ..block import Block
from ..formulation import Formulation
from .data import PlantData
from .delivery import Delivery
from .given_plants import GivenPlants
from .positional.any_load import AnyLoad
from .positional.assignment import PositionAssignment
from .positional.delivery_cuts import DeliveryCuts
from .positional.empty_runs import TripPathWithEmptyRuns
from .positional.full_load import FullLoadArcs
from .positional.last_partial import LastPartialArcs
from .positional.no_wait import ZeroWait
from .positional.objective import SumOverPositions
from .positional.production import CumulativeWork
from .positional.trip_path import TripPath
from .positional.truck_timing import PositionTiming
from .thesis.assignment import Assignment
from .thesis.capacity import Capacity
from .thesis.empty_runs import TripsWithEmptyRuns
from .thesis.fewest_trips import FewestTrips
from .thesis.full_load import FullLoad
from .thesis.last_partial import LastPartial
from .thesis.no_wait import NoWait
from .thesis.objective import SumOverJobs
from .thesis.production import ShortestFirstProduction
from .thesis.trip_objective import SumOverTrips
from .thesis.trips import Trips
from .thesis.truck_timing import TruckTiming

POSITIONAL: dict[str, tuple[Block, ...]] = {
    "general": (AnyLoad(), TripPath(), SumOverPositions()),
    "no-wait": (AnyLoad(), TripPathWithEmptyRuns(), ZeroWait(), SumOverPositions()),
    "full-load": (FullLoadArcs(), TripPath(), SumOverPositions()),
    "last-partial": (LastPartialArcs(), TripPath(), SumOverPositions()),
}
THESIS: dict[str, tuple[Block, ...]] = {
    "last-partial": (FewestTrips(), LastPartial(), SumOverTrips()),  # MIP-1
    "full-load": (FewestTrips(), FullLoad(), SumOverJobs()),  # MIP-2
    "no-wait": (TripsWithEmptyRuns(), Capacity(), NoWait(), SumOverJobs()),  # MIP-3
    "general": (Trips(), Capacity(), SumOverJobs()),  # MIP-4
}


def positional(instance: MultiPlant) -> Formulation:
    """Trips as a path over the positions of delivery, with no big M in the timing."""
    common = (PositionAssignment(), PositionTiming(), CumulativeWork(), DeliveryCuts())
    return _composed("positional", instance, *common, *POSITIONAL[instance.variant])


def thesis(instance: MultiPlant) -> Formulation:
    """MIP-1 to MIP-4 of Çelen (2009), with the errors in MIP-3 mended."""
    common = (Assignment(), ShortestFirstProduction(), TruckTiming())
    return _composed("thesis", instance, *common, *THESIS[instance.variant])


def _composed(name: str, instance: MultiPlant, *blocks: Block) -> Formulation:
    given = [GivenPlants()] if instance.plant_of_job else []
    return Formulation(name, [PlantData(), *blocks, *given, Delivery()])
