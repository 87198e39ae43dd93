"""PyVRP, with its default settings, on the problems that it has: routing with or without windows, and prizes."""

import time
from typing import Any

import numpy as np
import pyvrp
from pyvrp.constants import MAX_VALUE
from pyvrp.stop import MaxRuntime

import tripblocks

# PyVRP takes whole numbers. Distances and times are counted in ten-thousandths, or in tenths if that is exact, and
# loads in the same unit, so that its penalties keep their scale.
FINE, COARSE = 10_000, 10


def takes(instance: Any) -> bool:
    return instance.problem in ("routing", "profitable-tour") and instance.single_customer_routes


def solve(instance: Any, seconds: float, seed: int) -> tuple[float | None, float]:
    """The objective by our checker, or None without a valid solution, and the time taken."""
    started = time.monotonic()
    result = pyvrp.solve(_data(instance), MaxRuntime(seconds), seed=seed, collect_stats=False)
    routes = [{"customers": [stop.idx + 1 for stop in route if stop.is_client()]} for route in result.best.routes()]
    try:
        objective = tripblocks.check(instance, {"routes": routes})
    except tripblocks.InvalidSolution:
        objective = None
    return objective, time.monotonic() - started


def _data(instance: Any) -> pyvrp.ProblemData:
    scale = COARSE if instance.rounding in ("nearest", "floor-tenths") else FINE

    def whole(values: Any) -> Any:
        return np.round(np.minimum(np.multiply(values, scale), MAX_VALUE)).astype(np.int64)

    nodes, matrix = instance.nodes, whole(instance.matrix)
    clients = [
        pyvrp.Client(
            node,
            [whole(customer.demand)],
            service_duration=whole(customer.service),
            tw_early=whole(nodes.ready[node]),
            tw_late=whole(nodes.due[node]),
            prize=whole(getattr(customer, "profit", 0)),
            required=getattr(customer, "required", True),
        )
        for node, customer in enumerate(instance.customers, 1)
    ]
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(site.x or 0, site.y or 0) for site in instance.sites],
        clients=clients,
        depots=[pyvrp.Depot(0)],
        vehicle_types=[
            pyvrp.VehicleType(instance.most_routes, [whole(instance.capacity)], tw_late=whole(nodes.due[0]))
        ],
        distance_matrices=[matrix],
        duration_matrices=[matrix if instance.has_windows or instance.has_duration else np.zeros_like(matrix)],
    )
