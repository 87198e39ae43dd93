"""The grid's pricing against the enumeration of all elementary routes."""

import numpy as np
import pytest
from support.zones import scaled

import tripblocks
from tripblocks.decomposition.labelling import grid_labeller
from tripblocks.decomposition.labelling.grid_labeller import GridLabeller
from tripblocks.decomposition.labelling.labeller import EXACT, Allowance, Effort, Labeller, Prices
from tripblocks.decomposition.labelling.workspace import Workspace
from tripblocks.decomposition.zones import trip_columns
from tripblocks.models.zones.trip_columns import TripColumns
from tripblocks.problems.zones.generate import generate
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal

ALLOWANCE = Allowance(Budget())


@pytest.fixture(autouse=True)
def small_zones_use_the_grid(monkeypatch):
    monkeypatch.setattr(grid_labeller, "FEWEST_VERTICES", 0)


def instance_for(seed, customers=18):
    """Two zones, so close in time that the deadline binds. Odd seeds have demands that no grid holds exactly."""
    instance = generate(
        customers=customers, zones=2, horizon=700, max_wait=30, stations_per_hundred=10, window_factor=0.6, seed=seed
    )
    orders = [c.model_copy(update={"demand": c.demand * (1 + seed % 2 * 0.0137)}) for c in instance.customers]
    return instance.model_copy(update={"capacity": 60, "customers": orders})


def all_routes(graph):
    def extended(route, vertex, levels):
        for arc in np.flatnonzero(graph.tails == vertex):
            after = [
                max(level + use[arc], earliest[arc]) for level, (use, earliest, _) in zip(levels, limits, strict=True)
            ]
            if all(level <= latest[arc] for level, (*_, latest) in zip(after, limits, strict=True)):
                if graph.heads[arc] == 0:
                    yield (*route, arc)
                elif graph.heads[arc] not in graph.heads[list(route)]:
                    yield from extended((*route, arc), graph.heads[arc], after)

    limits = [np.broadcast_arrays(each.use, each.earliest, each.latest) for each in graph.resources]
    return set(extended((), 0, [0, 0]))


def random_prices(graph, random, cuts):
    """Rewards for visits and ends, a few barred arcs, and subset-row cuts that forget nothing."""
    rewards = random.uniform(0, 70, len(graph.nodes))[graph.heads] + 150 * (graph.next_zones > 0)
    cost = np.where(random.random(len(rewards)) < 0.1, np.inf, graph.lengths - rewards)
    counted = np.zeros((len(graph.nodes), min(cuts, 1)), np.uint64)
    for cut in range(cuts):
        counted[1 + random.choice(len(graph.nodes) - 1, 3, replace=False)] |= np.uint64(1 << cut)
    return Prices(cost, counted, np.full_like(counted, 2**cuts - 1), random.uniform(0, 40, cuts))


def reduced_cost(graph, prices, route):
    visits = prices.counted[graph.heads[list(route)]].ravel().tolist()
    pairs = [sum(word >> cut & 1 for word in visits) // 2 for cut in range(len(prices.penalty))]
    return prices.cost[list(route)].sum() + prices.penalty @ pairs


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("narrow", [1, 3])
def test_exact_pricing_finds_the_cheapest_elementary_route(seed, narrow, monkeypatch):
    monkeypatch.setattr(grid_labeller, "NARROW", narrow)
    graph, random = TripColumns(instance_for(seed).network).graphs[0], np.random.default_rng(seed)
    routes = all_routes(graph)
    # Nine customers are all each other's neighbours, so every ng-route is elementary.
    labeller = GridLabeller(graph, np.arange(len(graph.tails)), graph.lengths, Workspace(100))
    assert labeller.uses_grid
    for cuts in (0, 0, 5):
        prices = random_prices(graph, random, cuts)
        expected = min(0, *(reduced_cost(graph, prices, route) for route in routes))
        for effort in (Effort(5, False), Effort(0, False), EXACT):
            paths, least = labeller.cheapest(prices, 20, effort, ALLOWANCE)
            found = [tuple(path[path >= 0]) for path in paths]
            assert routes.issuperset(found)
            assert min((reduced_cost(graph, prices, route) for route in found), default=0) == pytest.approx(least)
        assert least == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(4))
def test_in_larger_zones_it_lies_between_the_ng_relaxation_and_the_elementary_routes(seed):
    graph, random = TripColumns(instance_for(seed, 44).network).graphs[0], np.random.default_rng(seed)
    arguments = graph, np.arange(len(graph.tails)), graph.lengths, Workspace(100)
    relaxed, elementary, grid = Labeller(*arguments), Labeller(*arguments), GridLabeller(*arguments)
    for vertex in range(1, len(graph.nodes)):
        elementary.neighbourhoods.forbid(vertex, [other for other in range(1, len(graph.nodes)) if other != vertex], 62)
    for cuts in (0, 0, 5):
        prices = random_prices(graph, random, cuts)
        low, least, high = (each.cheapest(prices, 5, EXACT, ALLOWANCE)[1] for each in (relaxed, grid, elementary))
        assert low - 1e-6 <= least <= high + 1e-6 < 0


@pytest.mark.parametrize(("seed", "factor"), [(0, 1), (1, 1 / 3), (2, 1000), (3, 1e-4)])
def test_the_path_for_large_zones_proves_the_optimum_of_the_mip(seed, factor, monkeypatch):
    monkeypatch.setattr(trip_columns, "FULL_SIZE", 0)
    instance = instance_for(seed, 14)
    result = tripblocks.solve(scaled(instance, factor), heuristic="nearest-neighbour")
    assert (result.status, result.method, result.faults) == ("optimal", "trip-columns", [])
    assert result.objective == pytest.approx(factor * tripblocks.solve(instance, method="mip").objective)


def test_graphs_too_large_for_the_memory_are_refused():
    with pytest.raises(Refusal, match="pricing graphs"):
        tripblocks.solve(generate(family="A1"), method="trip-columns", heuristic="nearest-neighbour", memory_limit=10)
