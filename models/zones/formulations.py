"""The exact formulations of multi-zone routing, and the report's two relaxations."""

from collections import Counter

from ...problems.zones.instance import MultiZone
from ..block import Block
from ..formulation import Formulation
from ..routing.capacity import CapacityCuts, VehicleCapacity
from ..routing.connectivity import DayConnectivity
from ..routing.degree import Degree
from ..routing.fleet import Fleet
from ..routing.layers import ByDay
from ..routing.load_flow import LoadFlow
from ..routing.load_propagation import LoadPropagation
from ..routing.vehicles import ByVehicle
from ..routing.visit_order import VisitOrder
from ..routing.visits import EveryCustomer
from .circulation import FleetCirculation
from .data import ZoneData
from .fewest_routes import FewestRoutes
from .moves import DirectMoves
from .supply_points import SupplyPoints
from .synchronisation import SynchronisedArrival, ZoneWindows
from .waiting_limit import WaitingLimit
from .waiting_stations import BestStation
from .workdays import OneWorkday, WorkdayOrder

# Below this share of the longest window, the time around a cycle could hide in a solver's tolerances.
BRIEF = 1e-3


def _vehicle_flow() -> list[Block]:
    return [ZoneData(), EveryCustomer(), SupplyPoints(), Fleet(), Degree(), FleetCirculation()]


def _timing_and_waiting() -> list[Block]:
    return [ZoneWindows(), SynchronisedArrival(), BestStation(), WaitingLimit()]


def two_index(instance: MultiZone) -> Formulation:
    """No vehicle index: opening times are fixed, so a balance per supply point is enough. The load is a flow."""
    load: list[Block] = [LoadFlow(), VisitOrder(), FewestRoutes(), CapacityCuts()]
    return Formulation("two-index", [ByDay(), *_vehicle_flow(), *_timing_and_waiting(), *load])


def three_index(instance: MultiZone) -> Formulation:
    """The report's model (1) to (16) with an index per vehicle, mended so that the waiting limit binds."""
    blocks = [ByVehicle(), *_vehicle_flow(), *_timing_and_waiting(), VehicleCapacity(), OneWorkday(), WorkdayOrder()]
    cycles = [DayConnectivity()] if _cycles_may_take_no_time(instance) else []
    return Formulation("three-index", [*blocks, *cycles, FewestRoutes()])


def lb1(instance: MultiZone) -> Formulation:
    """The report's (24) to (35): waiting at supply points is unlimited."""
    rules: list[Block] = [ZoneWindows(), SynchronisedArrival(), LoadPropagation(), VisitOrder()]
    return Formulation("lb1", [ByDay(), *_vehicle_flow(), DirectMoves(), *rules])


def lb2(instance: MultiZone) -> Formulation:
    """The report's (36) to (42): lb1 without time and load, but with the bin-packing bound on each zone's routes."""
    return Formulation("lb2", [ByDay(), *_vehicle_flow(), DirectMoves(), FewestRoutes()])


def _cycles_may_take_no_time(instance: MultiZone) -> bool:
    """The report relies on time to forbid cycles, which fails if a zone has two customers with next to no service."""
    customers = instance.customers
    if any(customer.due is None for customer in customers):
        return True
    widest = max((customer.due - customer.ready for customer in customers if customer.due is not None), default=0)
    brief = Counter(customer.zone for customer in customers if customer.service <= BRIEF * max(widest, 0.01))
    return max(brief.values(), default=0) > 1
