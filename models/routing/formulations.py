"""The formulations of plain and periodic routing.

The lists of route blocks fit any problem on a FleetInstance: put a data block and a visits block before them.
"""

from ...problems.routing.instance import FleetInstance
from ..block import Block
from ..formulation import Formulation
from .capacity import CapacityCuts, RoundedCapacity, VehicleCapacity
from .connectivity import Connectivity, DayConnectivity
from .data import PeriodicData, RoutingData
from .degree import Degree
from .duration import RouteDuration
from .fleet import Fleet
from .layers import ByDay
from .load_flow import LoadFlow
from .load_propagation import LoadPropagation
from .network import Arcs, Edges
from .patterns import VisitPatterns
from .period_cuts import PeriodCapacityCuts
from .single_visits import NoSingleVisits
from .spacing import VisitSpacing
from .time_windows import TimeWindows
from .two_path import TwoPathCuts
from .vehicles import ByVehicle
from .visit_order import VisitOrder
from .visits import EveryCustomer


def travel(instance: FleetInstance, *, directed: bool = False) -> list[Block]:
    """Network, fleet and degree, and the instance's rules on time and on single visits. Edges where they suffice."""
    directed = directed or instance.has_windows or not instance.symmetric
    blocks: list[Block] = [Arcs() if directed else Edges(), Fleet(), Degree()]
    if instance.has_windows or instance.has_duration:
        blocks += [TimeWindows() if directed else RouteDuration(), TwoPathCuts()]
    if not instance.single_customer_routes:
        blocks.append(NoSingleVisits())
    return blocks


def two_index_routes(instance: FleetInstance) -> list[Block]:
    return [ByDay(), *travel(instance), Connectivity(), RoundedCapacity()]


def vehicle_routes(instance: FleetInstance) -> list[Block]:
    return [ByVehicle(), *travel(instance), VehicleCapacity(), Connectivity()]


def flow_routes(instance: FleetInstance) -> list[Block]:
    return [ByDay(), *travel(instance, directed=True), LoadFlow(), VisitOrder(), CapacityCuts()]


def two_index(instance: FleetInstance) -> Formulation:
    """No vehicle index; connectivity and rounded capacity cuts on demand."""
    return Formulation("two-index", [RoutingData(), EveryCustomer(), *two_index_routes(instance)])


def three_index(instance: FleetInstance) -> Formulation:
    """A vehicle index, a capacity row per vehicle, and connectivity cuts on demand."""
    return Formulation("three-index", [RoutingData(), EveryCustomer(), *vehicle_routes(instance)])


def flow(instance: FleetInstance) -> Formulation:
    """Compact: the load flows along the arcs, so no callback is needed."""
    return Formulation("flow", [RoutingData(), EveryCustomer(), *flow_routes(instance)])


def mtz(instance: FleetInstance) -> Formulation:
    """Compact, small and weak: the load grows from stop to stop."""
    return flow(instance).replace(LoadPropagation()).renamed("mtz")


def m1(instance: FleetInstance) -> Formulation:
    """A vehicle index, with connectivity cuts for each vehicle."""
    return Formulation("m1", [PeriodicData(), VisitPatterns(), *vehicle_routes(instance)])


def m2(instance: FleetInstance) -> Formulation:
    """A vehicle index, with connectivity cuts for each day."""
    return m3(instance).remove("connectivity").renamed("m2")


def m3(instance: FleetInstance) -> Formulation:
    """A vehicle index, with connectivity cuts for each vehicle and for each day."""
    return m1(instance).add(DayConnectivity()).renamed("m3")


def m4(instance: FleetInstance) -> Formulation:
    """No vehicle index; connectivity and rounded capacity cuts for each day, and capacity cuts for the period."""
    return Formulation("m4", [PeriodicData(), VisitPatterns(), *two_index_routes(instance), PeriodCapacityCuts()])


def m5(instance: FleetInstance) -> Formulation:
    """m1 with days chosen by frequency and spacing."""
    return m1(instance).replace(VisitSpacing()).renamed("m5")


def m6(instance: FleetInstance) -> Formulation:
    """m4 with days chosen by frequency and spacing."""
    return m4(instance).replace(VisitSpacing()).renamed("m6")


def periodic_flow(instance: FleetInstance) -> Formulation:
    """Compact: each day's load flows along the arcs, so no callback is needed."""
    return Formulation("flow", [PeriodicData(), VisitPatterns(), *flow_routes(instance), PeriodCapacityCuts()])
