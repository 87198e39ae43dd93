"""The engine on random route programmes, against exhaustive search."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import sparse
from support.pricing import KINDS, all_routes, obeys, random_graph

from tripblocks.decomposition.labelling import neighbourhoods
from tripblocks.decomposition.labelling.labeller import EXACT, Labeller
from tripblocks.decomposition.labelling.workspace import TooHard
from tripblocks.decomposition.pricing import bounding
from tripblocks.decomposition.pricing.engine import Engine
from tripblocks.decomposition.search import Search, Settings
from tripblocks.models.routes import Route, RouteProgram
from tripblocks.problems.base import Instance
from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal
from tripblocks.runtime.program import Program, Row
from tripblocks.solvers.choice import SolverChoice
from tripblocks.solving.offers.pricing import SWITCHES

SEEDS = range(2)
CUSTOMERS = 6
TREE_ONLY = ("enumeration", "diving", "subset-rows")


@cache
class Case:
    """One or two graphs over the same customers, some optional, with a fleet variable and two rows on random arcs.

    Row 0 is one of those two, and may be withheld as a lazy one.
    """

    def __init__(self, kind, seed):
        random = np.random.default_rng([seed, 1])
        graphs, columns, first = [], [], CUSTOMERS + 1
        for number in range(1 + seed % 2):
            graph, own = random_graph(seed + 6 * number, "load" if kind == "free" and number else kind, CUSTOMERS)
            graphs.append(graph), columns.append(own + first)
            first += own.max() + 1
        matrix = np.zeros((CUSTOMERS + 3, first))
        matrix[:2, CUSTOMERS + 1 :] = random.choice([0, 0, 0, 1, 0.3, -1], (2, first - CUSTOMERS - 1))
        matrix[2:, : CUSTOMERS + 1] = -2 * np.eye(CUSTOMERS + 1)
        for graph, own in zip(graphs, columns, strict=True):
            matrix[2 + graph.tails, own] = matrix[2 + graph.heads, own] = 1
        cost = np.concatenate([[9], -random.integers(0, 25, CUSTOMERS), random.integers(1, 30, first - CUSTOMERS - 1)])
        lower, upper = np.zeros(first), np.full(first, 2.0)
        lower[1 : CUSTOMERS + 1], upper[1 : CUSTOMERS + 1], upper[0] = random.random(CUSTOMERS) < 0.7, 1, 3 + seed % 2
        upper[CUSTOMERS + 1 :] = random.choice([0, 1, 2], first - CUSTOMERS - 1, p=[0.03, 0.3, 0.67])
        sides = np.append([2, -np.inf], np.zeros(CUSTOMERS + 1)), np.append([3.5, 0], np.zeros(CUSTOMERS + 1))
        self.program = Program(cost / 3, sparse.csr_array(matrix), *sides, lower, upper, np.ones(first, bool), 50.0)
        self.problem = RouteProgram(self.program, graphs, columns, [0] if seed % 3 == 0 else [])
        self.optimum = self._optimum()

    def _optimum(self):
        """Every set of disjoint routes, as its cost and its sums in rows 0 and 1 and in the number of routes."""
        program, by_set = self.program, defaultdict(list)
        sums = np.vstack([program.cost, program.matrix[:2].toarray()])
        for graph, columns in zip(self.problem.graphs, self.problem.columns, strict=True):
            for arcs in map(list, all_routes(graph)):
                used = np.bincount(columns[arcs], minlength=program.columns)
                used[0] = used[graph.heads[arcs]] = 1
                if (used <= program.upper).all():
                    by_set[frozenset(graph.heads[arcs[:-1]].tolist())].append([*sums @ used, 1])

        @cache
        def plans(left):
            if not left:
                return np.zeros((1, 4))
            found = [np.empty((0, 4)) if program.lower[min(left)] else plans(left - {min(left)})]
            for visits in (visits for visits in by_set if min(left) in visits and visits <= left):
                found.append((np.array(by_set[visits])[:, None] + plans(left - visits)).reshape(-1, 4))
            return np.vstack(found)

        cost, *rows, routes = plans(frozenset(range(1, CUSTOMERS + 1))).T
        rows = np.column_stack(rows).round(9)
        fits = ((rows >= program.row_lower[:2]) & (rows <= program.row_upper[:2])).all(axis=1)
        return cost[fits & (routes <= program.upper[0])].min(initial=math.inf) + program.offset

    def check(self, _, solution):
        routes, values = solution
        flows = np.zeros(len(values))
        for graph, arcs in routes:
            assert obeys(self.problem.graphs[graph], arcs)
            np.add.at(flows, self.problem.columns[graph][list(arcs)], 1)
        assert (flows == values)[CUSTOMERS + 1 :].all()
        assert not len(self.program.violated_rows(values)) and not len(self.program.violated_columns(values))
        return self.program.value(values)

    def engine(self, without=(), solver="auto", problem=None, solution_of=lambda *both: both, **options):
        settings = Settings(SolverChoice(solver), without=frozenset(without))
        search = Search(Instance(problem="test"), self.check, Budget(), settings)
        return Engine(problem or self.problem, search, solution_of, **options), search

    def solved(self, *arguments, **options):
        engine, search = self.engine(*arguments, **options)
        search.on_change = lambda _: self.require_valid(max(search.bounds.values(), default=-math.inf))
        engine.solve(Budget())
        assert search.closed and not search.faults and search.cost == pytest.approx(self.optimum)
        return search

    def require_valid(self, bound):
        assert bound <= self.optimum + 1e-7


every_case = pytest.mark.parametrize(("kind", "seed"), [(kind, seed) for kind in KINDS for seed in SEEDS])


@every_case
def test_the_optimum_is_found_and_no_bound_passes_it_with_a_device_off(kind, seed, monkeypatch):
    case, place = Case(kind, seed), KINDS.index(kind) + 3 * seed
    monkeypatch.setattr(neighbourhoods, "FIRST_SIZE", place % 4)
    case.solved([SWITCHES[place % len(SWITCHES)]])
    case.solved(TREE_ONLY, "highs")


@every_case
def test_branching_over_a_pool_is_exact(kind, seed, monkeypatch):
    monkeypatch.setattr(bounding, "POOL_FOR_MIP", 0)
    Case(kind, seed).solved(["subset-rows", "strong-branching"])


@every_case
def test_a_lazy_row_counts_like_any_other(kind, seed):
    case = Case(kind, seed)
    program, first = case.program, case.program.matrix[[0]]
    lazy = Row(first.indices, first.data, program.row_lower[0], program.row_upper[0])
    rest = replace(program, matrix=program.matrix[1:], row_lower=program.row_lower[1:], row_upper=program.row_upper[1:])
    case.solved(problem=replace(case.problem, program=rest), separate=lambda _, integral: [lazy] * integral)


def test_the_cases_reach_branching_cuts_and_enumeration():
    statistics = [Case(kind, 1).solved(["diving"]).statistics for kind in KINDS]
    assert any(each["nodes"] > 1 for each in statistics)
    assert any(each["cuts_by_family"].get("subset-rows") for each in statistics)
    assert any(each.get("enumerations") for each in statistics)


def test_infeasibility_is_proved_only_when_no_penalty_would_do():
    case = Case("load", 1)
    overloaded = replace(
        case.program, lower=np.append(0, np.where(np.arange(1, len(case.program.cost)) <= CUSTOMERS, 1.0, 0))
    )
    engine, search = case.engine(
        problem=replace(case.problem, program=replace(overloaded, upper=np.append(1, overloaded.upper[1:])))
    )
    engine.solve(Budget())
    assert search.bound == math.inf and search.solution is None

    # Every way into customer 1 costs far more than an artificial column does at first.
    dear = replace(overloaded, cost=np.where(case.program.matrix[[3]].toarray()[0] > 0, 1e6, case.program.cost))
    engine, search = case.engine(problem=replace(case.problem, program=dear))
    assert 1.9e6 < engine.root_bound(Budget()) < 2.1e6


def test_the_steps_can_be_taken_one_by_one():
    case = Case("edges", 1)
    engine, search = case.engine()
    assert engine.root_bound(Budget(0)) == -math.inf
    engine.add_routes([Route(0, all_routes(case.problem.graphs[0])[0])])
    plain, cut = engine.root_bound(Budget(), cuts=False), engine.root_bound(Budget())
    assert plain < cut <= case.optimum and search.bound == cut
    assert len(engine.duals) == case.program.rows
    engine.solve(Budget())
    assert search.closed and search.cost == pytest.approx(case.optimum)


def test_a_relaxation_keeps_its_bound():
    case = Case("edges", 1)
    engine, search = case.engine(solution_of=lambda *_: None)
    engine.solve(Budget())
    assert search.solution is None and search.bound == pytest.approx(case.optimum)


def test_pricing_that_runs_out_of_memory_gives_no_bound(monkeypatch):
    def cramped(self, prices, most, effort, allowance, cheapest=Labeller.cheapest):
        if effort == EXACT:
            raise TooHard
        return cheapest(self, prices, most, effort, allowance)

    monkeypatch.setattr(Labeller, "cheapest", cramped)
    engine, search = Case("edges", 1).engine()
    engine.solve(Budget())
    assert search.bound == -math.inf and search.stop_reason == "memory limit"


def test_graphs_are_priced_side_by_side():
    case = Case("windows", 1)
    search = Search(Instance(problem="test"), case.check, Budget(threads=2))
    Engine(case.problem, search, lambda *both: both).solve(search.budget)
    assert search.closed and search.cost == pytest.approx(case.optimum)


def test_an_unsound_programme_is_refused():
    case = Case("load", 0)
    (graph,), (columns,) = case.problem.graphs, case.problem.columns
    falling = graph.with_resource(replace(graph.resources[0], name="charge", use=-graph.resources[0].use))
    for graphs, all_columns, cause in (
        ([graph], [np.full_like(columns, columns[0])], "an arc and its reverse"),
        ([graph, graph], [columns, columns], "belong to one graph"),
        ([falling], [columns], "charge"),
    ):
        with pytest.raises(Refusal, match=cause):
            case.engine(problem=RouteProgram(case.program, graphs, all_columns))
