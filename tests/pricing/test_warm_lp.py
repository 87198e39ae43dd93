import numpy as np
import pytest
from scipy import sparse

from tripblocks.runtime.budget import Budget
from tripblocks.runtime.errors import Refusal
from tripblocks.runtime.program import Program, Row
from tripblocks.solvers import gurobi_licence
from tripblocks.solvers.choice import SolverChoice
from tripblocks.solvers.lp.warm import WarmLp

INF = np.inf
limited = pytest.mark.skipif(gurobi_licence.obstacle(5000, 1) is None, reason="needs the size-limited licence")


def small(solver):
    """min 2x + 3y + 1 with 4 ≤ x + y ≤ 9 and x ≤ 3."""
    matrix = sparse.csr_array([[1.0, 1.0], [1.0, 0.0]])
    sides = np.array([4.0, -INF]), np.array([9.0, 3.0])
    program = Program(np.array([2.0, 3.0]), matrix, *sides, np.zeros(2), np.full(2, INF), np.ones(2, bool), 1.0)
    return WarmLp(program, SolverChoice(solver))


@pytest.mark.parametrize("solver", ["gurobi", "highs", "scip"])
def test_every_change_is_followed(solver):
    lp = small(solver)
    outcome = lp.solve(Budget())
    assert (outcome.value, *outcome.values, *outcome.duals) == pytest.approx([10, 3, 1, 3, -1])
    lp.add_columns(sparse.csc_array([[1.0], [0.0]]), np.array([1.0]), upper=2)
    assert lp.solve(Budget()).values == pytest.approx([2, 0, 2])
    lp.add_rows([Row(np.array([1]), np.array([1.0]), 1, INF)])
    assert lp.solve(Budget()).duals == pytest.approx([2, 0, 1])
    lp.delete_columns(np.array([0]))
    assert lp.solve(Budget()).value == pytest.approx(9)
    lp.set_bounds(np.array([0]), 0, 1)
    assert lp.solve(Budget()).status == "infeasible"
    lp.delete_rows(np.array([0]))
    assert lp.solve(Budget()).value == pytest.approx(4)
    lp.set_costs(np.array([1]), -1)
    lp.set_bounds(np.array([1]), 0, INF)
    assert lp.solve(Budget()).status == "unbounded"
    assert lp.solve(Budget().within(0)).status == "stopped"


@limited
def test_auto_moves_to_highs_when_the_licence_is_outgrown():
    lp = small("auto")
    assert lp.solve(Budget()).value == pytest.approx(10) and lp.solver == "gurobi"
    lp.add_columns(sparse.csc_array(np.tile([[1.0], [0.0]], 1998)), np.full(1998, 2.5))
    assert lp.solve(Budget()).value == pytest.approx(9.5) and lp.solver == "highs"


@limited
def test_gurobi_by_name_is_refused_beyond_its_licence():
    lp = small("gurobi")
    lp.add_columns(sparse.csc_array((2, 2000)), np.ones(2000))
    with pytest.raises(Refusal, match="licence admits"):
        lp.solve(Budget())
