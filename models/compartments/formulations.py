"""The formulations of multi-compartment routing. Each extension swaps or adds blocks."""

from ...problems.compartments.instance import MultiCompartment
from ...problems.compartments.listing import trips_per_column
from ..block import Block
from ..formulation import Formulation
from ..routing.connectivity import Connectivity
from ..routing.degree import Degree
from ..routing.fleet import Fleet
from ..routing.layers import ByDay
from ..routing.network import Arcs, Edges
from ..routing.visits import EveryCustomer
from .compartment_cuts import CompartmentCuts, CompartmentSets
from .data import CompartmentData
from .fixed_cost import FixedCost
from .listed.orders import Partition, RoundedCover, SplitCover
from .listed.pairs import PairedTrips, PairsWithinShift, PairsWithOvertime
from .listed.workdays import ListedOvertime, ShortestWorkdays, Workdays
from .thesis.compartments import SlotCompartments
from .thesis.orders import SplitDelivery, WholeOrders
from .thesis.same_trip import SameTrip, ShortSubtours
from .thesis.slot_layers import LayerTrips, SlotArcs, SlotLayers
from .thesis.slots import FewSlots, Slots
from .thesis.vehicles import FirstVehiclesFirst, MultipleTrips
from .two_index.packing import OvertimePacking, ShiftPacking
from .two_index.trip_length import TripLength
from .two_index.vehicles import VehicleCount
from .working_time import Overtime, Shift


def set_partitioning(instance: MultiCompartment) -> Formulation:
    """A variable for each workday that a vehicle can make, where they are few enough to list."""
    split = instance.split_delivery
    orders = [Workdays(), SplitCover(), RoundedCover()] if split else [ShortestWorkdays(), Partition()]
    time: list[Block] = [ListedOvertime()] if instance.overtime else []
    if trips_per_column(instance) < instance.max_trips:
        orders[0], time = PairedTrips(), [PairsWithOvertime() if instance.overtime else PairsWithinShift()]
    return Formulation("set-partitioning", [CompartmentData(), *orders, *time, FixedCost()])


def two_index(instance: MultiCompartment) -> Formulation:
    """Edges or arcs and a count of vehicles. Branch-and-price makes it set partitioning over priced trips."""
    network = (Edges if instance.symmetric else Arcs)(instance.cost_per_distance)
    routes = [EveryCustomer(), ByDay(), network, Fleet(), Degree(), Connectivity(), CompartmentSets()]
    time: list[Block] = [Overtime(), OvertimePacking()] if instance.overtime else [TripLength()]
    if instance.max_trips > 1 and not instance.overtime:
        time += [Shift(), ShiftPacking()]
    return Formulation("two-index", [CompartmentData(), *routes, VehicleCount(), *time, FixedCost()])


def thesis(instance: MultiCompartment, most_vehicles: int | None = None) -> Formulation:
    """The model of Taşar (2016), with subtours cut on demand. `most_vehicles` must leave an optimum."""
    rate = instance.cost_per_distance
    whole = [EveryCustomer(), ByDay(), Arcs(rate), SameTrip(), WholeOrders(), ShortSubtours(), CompartmentCuts()]
    split = [SlotLayers(), SlotArcs(rate), LayerTrips(), SplitDelivery()]
    return Formulation(
        "thesis",
        [
            CompartmentData(),
            Slots() if most_vehicles is None else FewSlots(most_vehicles),
            *(split if instance.split_delivery else whole),
            *(Fleet(), Degree(), Connectivity(), SlotCompartments(), MultipleTrips(), FirstVehiclesFirst()),
            Overtime() if instance.overtime else Shift(),
            FixedCost(),
        ],
    )
