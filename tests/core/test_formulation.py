import pyomo.environ as pyo
import pytest
from support.plants import plants

import tripblocks
from tripblocks import Block, Formulation, FormulationError, Refusal

SMALL = plants((3, 8, 4), (3, 5), 2)


def block(role, needs=(), **methods):
    return type(role.title(), (Block,), {"role": role, "needs": needs, **methods})()


def test_deriving_leaves_the_original_as_it_was():
    base = Formulation("base", [block("a"), block("b", ("a",))])
    other = block("b")
    assert base.add(block("c")).roles == ("a", "b", "c")
    assert base.replace(other)["b"] is other
    assert base.remove("b").roles == ("a",)
    assert base.roles == ("a", "b")
    with pytest.raises(AttributeError):
        base.blocks = ()


def test_blocks_are_declared_after_those_that_they_need():
    assert Formulation("f", [block("c", ("x",)), block("a"), block("b", provides=("x",))]).roles == ("a", "b", "c")


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ([block("b", ("a",))], r"B \(b\) needs 'a'"),
        ([block("a"), block("a")], "both have the role 'a'"),
        ([block("a", ("b",)), block("b", ("a",))], "need each other"),
        ([Block()], "names no role"),
        ([Block], "not an instance of Block"),
        ([block("b", "trip")], "should be a tuple"),
    ],
)
def test_a_wrong_list_is_named_before_anything_is_built(blocks, message):
    with pytest.raises(FormulationError, match=message):
        Formulation("f", blocks)


def test_replacing_an_absent_role_lists_the_roles():
    with pytest.raises(FormulationError, match="no role 'z'; it has a"):
        Formulation("f", [block("a")]).replace(block("z"))


def test_the_model_is_abstract_until_it_gets_data():
    formulation = tripblocks.formulation(SMALL)
    assert isinstance(formulation.abstract(), pyo.AbstractModel)
    assert len(formulation.build(SMALL).jobs) == 3
    assert len(formulation.build(plants((1, 2), (3,), 1)).jobs) == 2


def _square(self, b, m):
    b.x = pyo.Var()
    b.square = pyo.Constraint(expr=b.x**2 <= 1)


def _second_objective(self, b, m):
    b.x = pyo.Var()
    b.goal = pyo.Objective(expr=b.x)


def _special_ordered_set(self, b, m):
    b.x = pyo.Var([1, 2], bounds=(0, 1))
    b.one = pyo.SOSConstraint(var=b.x, sos=1)


@pytest.mark.parametrize(
    ("declare", "message"),
    [
        (_square, r"own.square of block Own \(own\) is not linear"),
        (_second_objective, r"Own \(own\) is a Pyomo Objective"),
        (_special_ordered_set, "SOSConstraint"),
        (lambda self, b, m: m.nothing, r"Own \(own\) failed to declare.*AttributeError"),
    ],
)
def test_what_the_matrix_cannot_hold_is_refused_and_never_ignored(declare, message):
    with pytest.raises(FormulationError, match=message):
        tripblocks.solve(SMALL, formulation=tripblocks.formulation(SMALL).add(block("own", declare=declare)))


def test_a_model_too_large_is_refused_before_it_is_built():
    large = tripblocks.generate("multi-plant", jobs=3000)
    with pytest.raises(Refusal, match=r"about [\d,]+ nonzeros.*--method auto"):
        tripblocks.solve(large, method="mip")
