"""The labelling kernels against exhaustive search."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support.pricing import KINDS, all_routes, obeys, pairs_counted, random_cuts, random_graph

from tripblocks.decomposition.labelling import grid_labeller, neighbourhoods, outlook
from tripblocks.decomposition.labelling.grid_labeller import GridLabeller
from tripblocks.decomposition.labelling.labeller import EXACT, Allowance, Effort, Labeller, Prices
from tripblocks.decomposition.labelling.workspace import TooHard, Workspace
from tripblocks.decomposition.pricing.subset_rows import CutTables, SubsetRow, violated
from tripblocks.models.routes import Graph, Resource
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import OutOfTime

CUSTOMERS = 6
FREELY = Allowance(Budget())
every_case = pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind in KINDS for seed in range(4)])


@cache
class Case:
    """Random costs, some barred arcs, and no, a few or more than 64 subset-row cuts."""

    def __init__(self, kind, seed, change=lambda graph: graph):
        random = np.random.default_rng(seed)
        graph, self.columns = random_graph(seed, kind, CUSTOMERS)
        self.graph = change(graph)
        count = self.columns.max() + 1
        self.true_cost = random.integers(0, 9, count)[self.columns].astype(float)
        self.cost = np.where(random.random(count) < 0.05, np.inf, random.normal(-1, 4, count))[self.columns]
        self.cuts = random_cuts(random, CUSTOMERS, [0, 4, 70, 9][seed % 4])
        self.penalty = random.random(len(self.cuts)) * 12 / max(1, len(self.cuts))
        rows = [SubsetRow(tuple(v - 1 for v in members), _by_item(memory)) for members, memory in self.cuts]
        self.tables = CutTables(rows, CUSTOMERS)
        self.prices = Prices(self.cost, *self.tables.for_labelling(np.arange(-1, CUSTOMERS), self.penalty))
        self.routes = {route: self.price(route) for route in all_routes(self.graph)}
        self.least = min([0, *self.routes.values()])

    def price(self, route):
        visits = self.graph.heads[list(route)].tolist()
        return self.cost[list(route)].sum() + self.penalty @ [pairs_counted(visits, *cut) for cut in self.cuts]

    def labeller(self, kind=Labeller):
        return kind(self.graph, self.columns, self.true_cost, Workspace(100))


def _by_item(vertices):
    return np.isin(np.arange(1, CUSTOMERS + 2), list(vertices))


def as_routes(paths):
    return [tuple(path[path >= 0].tolist()) for path in paths]


@every_case
def test_with_full_memory_the_least_cost_is_that_of_the_cheapest_elementary_route(kind, seed):
    case = Case(kind, seed)
    paths, least = case.labeller().cheapest(case.prices, 20, EXACT, FREELY)
    assert least == pytest.approx(case.least)
    assert all(case.routes[route] < 0 for route in as_routes(paths))
    assert not len(paths) or case.routes[as_routes(paths)[0]] == pytest.approx(least)


@every_case
def test_with_little_memory_the_least_cost_is_a_bound_that_growing_it_closes(kind, seed, monkeypatch):
    monkeypatch.setattr(neighbourhoods, "FIRST_SIZE", seed % 3)
    case = Case(kind, seed)
    labeller, grown = case.labeller(), True
    while grown:
        paths, least = labeller.cheapest(case.prices, 1, EXACT, FREELY)
        assert least <= case.least + 1e-9
        route = as_routes(paths)[0] if len(paths) else ()
        visits = case.graph.heads[list(route[:-1])].tolist()
        assert labeller.neighbourhoods.allow(visits) and case.price(route) == pytest.approx(least)
        grown = [labeller.neighbourhoods.forbid(*cycle, 62) for cycle in neighbourhoods.cycles(visits)]
    assert least == pytest.approx(case.least)


@every_case
def test_heuristic_routes_obey_the_rules(kind, seed):
    case = Case(kind, seed)
    for effort in (Effort(2, False), Effort(2, True), Effort(0, False)):
        for route in as_routes(case.labeller().cheapest(case.prices, 20, effort, FREELY)[0]):
            assert obeys(case.graph, route) and case.routes[route] < 0


@every_case
@pytest.mark.parametrize("memory", [2, 8])
def test_fixing_and_enumeration_lose_no_route_below_the_threshold(kind, seed, memory, monkeypatch):
    monkeypatch.setattr(neighbourhoods, "FIRST_SIZE", memory)
    case = Case(kind, seed)
    threshold, labeller = case.least + 6, case.labeller()
    good = {route for route, cost in case.routes.items() if cost < threshold}
    needed = {arc for route in good for arc in route}
    useful = set(np.flatnonzero(labeller.useful_arcs(case.prices, threshold, FREELY)).tolist())
    assert useful == needed if memory == 8 else useful >= needed
    distinct = np.random.default_rng(0).integers(2**63, size=len(case.cost), dtype=np.uint64)
    assert sorted(as_routes(labeller.good_routes(case.prices, threshold, distinct, 9000, FREELY))) == sorted(good)


@every_case
def test_enumeration_keeps_the_truly_cheapest_of_alike_routes(kind, seed):
    case = Case(kind, seed)

    def cheapest_by_set(routes):
        by_cost = sorted(routes, key=lambda route: -case.true_cost[list(route)].sum())
        return {frozenset(case.graph.heads[list(route)]): case.true_cost[list(route)].sum() for route in by_cost}

    found = case.labeller().good_routes(case.prices, 1e6, np.zeros(len(case.cost), np.uint64), 9000, FREELY)
    expected = cheapest_by_set(route for route, cost in case.routes.items() if cost < np.inf)
    assert cheapest_by_set(as_routes(found)) == expected and len(found) == len(expected)


def whole_amounts(graph):
    return replace(graph, compartments=replace(graph.compartments, amount=np.ceil(graph.compartments.amount)))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("change", [whole_amounts, replace])
def test_the_outlook_by_load_state_loses_no_route(seed, change, monkeypatch):
    monkeypatch.setattr(outlook, "FEWEST_VERTICES", 0)
    case = Case("compartments", seed, change)
    labeller, threshold = case.labeller(), case.least + 1 + seed
    assert labeller.outlook is not None
    assert labeller.cheapest(case.prices, 20, EXACT, FREELY)[1] == pytest.approx(case.least)
    good = {route for route, cost in case.routes.items() if cost < threshold}
    useful = np.flatnonzero(labeller.useful_arcs(case.prices, threshold, FREELY))
    assert set(useful.tolist()) == {arc for route in good for arc in route}
    distinct = np.random.default_rng(0).integers(2**63, size=len(case.cost), dtype=np.uint64)
    assert sorted(as_routes(labeller.good_routes(case.prices, threshold, distinct, 9000, FREELY))) == sorted(good)


def no_arc_takes_no_time(graph):
    load, time = graph.resources
    return replace(graph, resources=(load, replace(time, use=time.use + 0.7)), single_visits=True)


def load_binds_first(graph):
    """The grid's second resource then has windows."""
    load, time = no_arc_takes_no_time(graph).resources
    return replace(graph, resources=(replace(load, earliest=1.5, latest=7), time), single_visits=True)


@pytest.mark.parametrize("kind", ["windows", "ends", "duration"])
@pytest.mark.parametrize("change", [no_arc_takes_no_time, load_binds_first])
def test_the_grid_finds_the_cheapest_route_under_any_two_resources(kind, change, monkeypatch):
    monkeypatch.setattr(grid_labeller, "FEWEST_VERTICES", 0)
    on_grid = 0
    for seed in range(10):
        case = Case(kind, seed, change)
        labeller = case.labeller(GridLabeller)
        paths, least = labeller.cheapest(case.prices, 20, EXACT, FREELY)
        assert least == pytest.approx(case.least)
        assert all(case.routes[route] < 0 for route in as_routes(paths))
        on_grid += labeller.uses_grid
    assert on_grid >= 5


def test_the_master_counts_subset_rows_as_labelling_does():
    case = Case("load", 2)
    visits = np.random.default_rng(0).integers(1, CUSTOMERS + 1, (50, 9))
    expected = [[pairs_counted(route, *cut) for cut in case.cuts] for route in visits.tolist()]
    assert case.tables.coefficients((visits - 1).astype(np.int32)).toarray().tolist() == expected


def test_a_subset_row_remembers_just_enough_to_be_violated():
    visits = np.array([[0, 3, 1, 4], [1, 2, -1, -1], [2, 0, -1, -1]], np.int32)
    cut = next(cut for cut in violated(visits, np.full(3, 0.5), 5, 9, []) if cut.members == (0, 1, 2))
    assert np.flatnonzero(cut.memory).tolist() == [0, 1, 2, 3]
    assert CutTables([cut], 5).coefficients(visits).sum() == 3


def hard(megabytes):
    """Long routes under two resources that have nothing to do with each other."""
    random, (tails, heads) = np.random.default_rng(0), np.nonzero(1 - np.eye(60))
    resources = tuple(Resource(name, 1 + 9 * random.random(len(tails)), 150) for name in "ab")
    cost = -random.random(len(tails))
    labeller = Labeller(
        Graph(np.arange(60), tails, heads, None, resources), np.arange(len(cost)), cost, Workspace(megabytes)
    )
    return labeller, Prices(cost, *CutTables([], 59).for_labelling(np.arange(-1, 59), np.zeros(0)))


@pytest.mark.parametrize(
    ("megabytes", "allowance", "end"),
    [(3, FREELY, TooHard), (200, Allowance(Budget(), 1), TooHard), (200, Allowance(Budget(0)), OutOfTime)],
)
def test_labelling_that_is_cut_short_gives_no_answer(megabytes, allowance, end):
    labeller, prices = hard(megabytes)
    with pytest.raises(end):
        labeller.cheapest(prices, 1, EXACT, allowance)
