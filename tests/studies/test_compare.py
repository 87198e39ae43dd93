"""The comparison of relaxations."""

import json
from dataclasses import dataclass, replace

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from support.plants import optimum, plants

import tripblocks
from tripblocks import Block, Effect, Separator
from tripblocks.models.compiled import CompiledModel
from tripblocks.solving.offer import Method
from tripblocks.solving.offers.plants import MULTI_PLANT

SMALL = plants((3, 9, 14, 20), (4, 7), 2)
BEST = optimum(SMALL)


def total(m):
    return m.total_cost.expr


@dataclass(frozen=True)
class Floor(Block):
    """A family with one member, which holds the total cost above a level."""

    role = "floor"
    effect = Effect.CUT
    level: float = 0

    def separators(self, b, m, instance):
        yield Separator("floors", lambda point: [total(m) >= self.level], lazy=False)


class Fee(Block):
    role = "fee"

    def declare(self, b, m):
        b.paid = pyo.Var(bounds=(1000, 1000))

    def cost(self, b, m):
        return b.paid


def with_block(block):
    return tripblocks.formulation(SMALL, "thesis").add(block).renamed("own")


def compared(*formulations, instance=SMALL, **options):
    return tripblocks.compare(instance, formulations=formulations, time_limit=60, **options).instances[0]


@pytest.fixture(scope="module")
def comparison():
    return tripblocks.compare([SMALL, plants((12, 12), (3, 4), 1, "no-wait", name="$x_1$")], time_limit=60)


def test_sizes_and_lp_bounds_are_those_of_the_models(comparison):
    found = comparison.instances[0]
    assert (found.best_known, found.status, found.contradictions) == (BEST, "optimal", [])
    assert [each.name for each in found.formulations] == list(MULTI_PLANT.formulations)
    for each in found.formulations:
        program = CompiledModel(tripblocks.formulation(SMALL, each.name), SMALL).program
        rows = LinearConstraint(program.matrix, program.row_lower, program.row_upper)
        lp = milp(program.cost, constraints=rows, bounds=Bounds(program.lower, program.upper)).fun + program.offset
        assert (each.columns, each.rows, each.nonzeros) == (program.columns, program.rows, program.matrix.nnz)
        assert each.lp.bound == pytest.approx(lp) and each.lp.gap == pytest.approx(1 - lp / BEST)
        assert lp - 1e-6 <= each.lp_with_bound_cuts.bound <= BEST + 1e-6
        (cuts,) = [part for part in each.ablation if part.kind == "bound cut"]
        assert cuts.last == pytest.approx(each.lp_with_bound_cuts.bound - lp, abs=1e-4)


def test_an_unproven_bound_is_marked_and_contradicts_nothing(comparison):
    found = comparison.instances[1]
    bounds = {bound.name: bound for bound in found.bounds}
    assert list(bounds) == list(MULTI_PLANT.bounds) and bounds["lb1"].refused
    assert (found.best_known, bounds["lb5"].bound, bounds["lb5"].proven, found.contradictions) == (38, 42, False, [])
    assert bounds["lb5"].gap < 0 and "not a bound" in bounds["lb5"].note


def test_tables_and_plot(comparison, tmp_path):
    assert "Over the 2 instances: bounds" in comparison.text("md") and r"\$x\_1\$" in comparison.text("tex")
    assert comparison.text("csv").count("\n") == 1 + sum(len(list(each.relaxations())) for each in comparison.instances)
    gaps = comparison.plot(tmp_path / "gaps.png").axes[0]
    mean = np.mean([100 * each.formulations[0].lp.gap for each in comparison.instances])
    assert gaps.patches[0].get_width() == pytest.approx(mean) and (tmp_path / "gaps.png").stat().st_size


def test_a_users_cut_family_is_separated_and_ablated():
    found = compared("thesis", with_block(Floor(BEST - 1)))
    thesis, own = found.formulations
    (part,) = [part for part in own.ablation if part.name == "floors"]
    assert thesis.separation is None and own.separation.bound == pytest.approx(BEST - 1) and not found.contradictions
    assert part.last == pytest.approx(BEST - 1 - own.lp_with_bound_cuts.bound) and part.alone >= part.last


def test_a_wrong_cut_is_a_contradiction_and_another_objective_is_not():
    assert (
        "separation on own gives" in compared("thesis", with_block(Floor(BEST + 1)), ablation=False).contradictions[0]
    )
    tiny = plants((3, 9), (4,), 1)
    found = compared("thesis", with_block(Fee()), instance=tiny, ablation=False)
    own = found.formulations[1]
    assert (own.scope, own.best_known, found.contradictions) == ("repriced", optimum(tiny) + 1000, [])
    assert 0 <= own.lp.gap < 0.1


def test_a_methods_root_bound_and_its_cut_families(monkeypatch):
    def root_bound(search):
        search.statistics["cuts_by_family"] = {"trick": 3}
        return BEST - 10 - 5 * ("trick" in search.settings.without or not search.settings.fractional_cuts)

    method = Method(lambda search: None, builds_model=False, switches=("haste", "trick"), root_bound=root_bound)
    monkeypatch.setattr(
        "tripblocks.solving.offers.plants.MULTI_PLANT",
        replace(MULTI_PLANT, methods={**MULTI_PLANT.methods, "new": method}),
    )
    found = compared("thesis").methods[-1]
    assert (found.name, found.root_without_cuts.bound, found.root.bound) == ("new", BEST - 15, BEST - 10)
    assert [(part.name, part.alone, part.last) for part in found.ablation] == [("trick", 5, 5)]


def test_no_time_and_no_solution_give_a_result():
    hurried = tripblocks.compare(SMALL, time_limit=0).instances[0]
    assert all(each.lp.bound is None and not each.lp.finished for each in hurried.formulations)
    impossible = tripblocks.compare(plants((1, 1), (3, 4), 2, "full-load", plant_of_job=(1, 2)))
    assert "there is no solution" in impossible.text() and not impossible.instances[0].contradictions
    json.dumps(impossible.to_dict(), allow_nan=False)


def test_bounds_are_upper_bounds_where_the_problem_maximises():
    found = compared("flow", instance=tripblocks.generate("profitable-tour", customers=5, seed=3), ablation=False)
    assert found.maximises and found.best_known > 0 and not found.contradictions
    for _, _, measured in found.relaxations():
        assert measured.gap >= -1e-6 and measured.bound == pytest.approx(found.best_known * (1 + measured.gap))


def test_the_command_prints_one_json_object(scratch, command):
    tripblocks.write(SMALL, "a.json")
    (scratch / "mine.py").write_text(
        "import tripblocks\nprint('noise')\nown = lambda instance: tripblocks.formulation(instance, 'thesis')"
    )
    ran = command("compare a.json --json --set capacity=1 --out a.tex --formulation thesis --formulation mine.py:own")
    (found,) = json.loads(ran.out)["instances"]
    thesis, own = found["formulations"]
    assert found["best_known"] == optimum(plants((3, 9, 14, 20), (4, 7), 1)) and own["rows"] == thesis["rows"]
    assert r"\toprule" in (scratch / "a.tex").read_text(encoding="utf-8")
    assert "defines no 'other'" in command("compare a.json --formulation mine.py:other").err
