"""The map of a multi-zone solution above the timeline of its fleet."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ...problems.routing.sites import Site
from ...problems.zones.check import TimedTrip, check, workdays
from ...problems.zones.instance import FleetPlan, MultiZone
from ..figures import colour, new_figure, plain
from .tables import label

MOST_LABELLED_CUSTOMERS = 60
MAP_HEIGHT = 8


def plot(instance: MultiZone, plan: FleetPlan) -> Figure:
    """Routes and trips are in the colour of their zone."""
    days = workdays(instance, plan)
    trips = [trip for day in days.values() for trip in day]
    timeline_height = min(1.3 + 0.2 * len(days), 7)
    figure = new_figure(10, MAP_HEIGHT + timeline_height)
    above, below = figure.subplots(2, 1, height_ratios=[MAP_HEIGHT, timeline_height])
    _draw_routes(above, instance, trips)
    _draw_sites(above, instance)
    _draw_timeline(below, instance, trips, len(days), timeline_height)
    summary = f"cost {check(instance, plan):,.2f}, routes {len(trips)}, vehicles {len(days)}"
    above.set_title(plain(f"{instance.name}: {summary}" if instance.name else summary))
    return figure


def _draw_routes(axes: Axes, instance: MultiZone, trips: Sequence[TimedTrip]) -> None:
    routes, moves = [], []
    for trip in trips:
        stops = [instance.customers[customer - 1].point for customer in trip.route.customers]
        routes.append([instance.supply_points[trip.route.zone - 1].point, *stops])
        if trip.move:
            station = [instance.waiting_stations[trip.route.station - 1].point] if trip.route.station else []
            moves.append([stops[-1], *station, instance.supply_points[trip.move.zone - 1].point])
    width = 1.4 if len(trips) < 100 else 0.6
    axes.add_collection(LineCollection(moves, colors="0.6", linewidths=width / 2, linestyles="--", label="move"))
    axes.add_collection(LineCollection(routes, colors=[colour(t.route.zone - 1) for t in trips], linewidths=width))


def _draw_sites(axes: Axes, instance: MultiZone) -> None:
    def mark(sites: Sequence[Site], name: str, labelled: bool, **style: object) -> None:
        if sites:
            axes.scatter([site.x for site in sites], [site.y for site in sites], label=name, zorder=3, **style)  # type: ignore[arg-type]
        for number, site in enumerate(sites if labelled else (), 1):
            axes.annotate(plain(label(sites, number)), site.point, (5, 4), textcoords="offset points", fontsize=7)

    few = len(instance.customers) <= MOST_LABELLED_CUSTOMERS
    zones = [colour(zone) for zone in range(len(instance.supply_points))]
    mark(
        instance.customers, "customer", few, c=[zones[each.zone - 1] for each in instance.customers], s=16 if few else 4
    )
    mark(instance.waiting_stations, "waiting station", few, c="white", edgecolors="black", marker="^", s=45)
    mark(instance.supply_points, "supply point", True, c=zones, edgecolors="black", marker="s", s=60)
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.04), ncols=4, frameon=False)


def _draw_timeline(axes: Axes, instance: MultiZone, trips: Sequence[TimedTrip], fleet: int, height: float) -> None:
    driving, at_station, at_supply_point = [], [], []
    for trip in trips:
        if move := trip.move:
            row, opens = trip.route.vehicle, instance.supply_points[move.zone - 1].opens
            driving.append((row, trip.ends, move.arrives))
            at_supply_point.append((row, move.arrives, opens))
            if move.reaches_station is not None and move.leaves_station is not None:
                driving[-1:] = [(row, trip.ends, move.reaches_station), (row, move.leaves_station, move.arrives)]
                at_station.append((row, move.reaches_station, move.leaves_station))
    thick = min(10, 45 * (height - 1) / max(fleet, 1))
    working = [(trip.route.vehicle, instance.supply_points[trip.route.zone - 1].opens, trip.ends) for trip in trips]
    for spans, name, colours, width in (
        (working, "loading and delivering", [colour(trip.route.zone - 1) for trip in trips], thick),
        (driving, "driving to the next zone", ["black"], thick / 2),
        (at_station, "waiting at a station", ["0.8"], thick / 4),
        (at_supply_point, "waiting at a supply point", ["0.5"], thick / 4),
    ):
        lines = [[(start, row), (end, row)] for row, start, end in spans]
        if lines:
            axes.add_collection(LineCollection(lines, colors=colours, linewidths=width, label=name, capstyle="butt"))
    axes.autoscale_view()
    axes.set(xlabel="time", ylabel="vehicle", ylim=(max((trip.route.vehicle for trip in trips), default=1) + 0.8, 0.2))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if trips:
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, frameon=False)
