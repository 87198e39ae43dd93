"""A built Pyomo model beside its matrix form, with the way back from columns and rows to blocks."""

from collections import defaultdict
from collections.abc import Iterable
from math import inf
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from ..runtime.arrays import Floats
from ..runtime.budget import Budget
from ..runtime.errors import FormulationError, OutOfTime, Refusal
from ..runtime.program import FEASIBILITY, Program, Row, stacked
from .block import Block, Expression
from .formulation import Formulation, blaming
from .separator import Cut, Point, Separator

NONZEROS_PER_MEGABYTE = 2500
# More than Pyomo ever builds, so a model is given up unbuilt only if it could not have been ready in time.
NONZEROS_PER_SECOND = 500_000


class CompiledModel:
    """`variables[j]` is column j of `program`, and `constraints[i]` is row i."""

    def __init__(self, formulation: Formulation, instance: Any, budget: Budget | None = None) -> None:
        budget = budget or Budget()
        require_buildable(formulation, instance, budget)
        if formulation.size(instance) > NONZEROS_PER_SECOND * (budget.seconds_left + 0.1):
            raise OutOfTime(f"formulation {formulation.name} cannot be built in the time that is left")
        self.formulation = formulation
        self.instance = instance
        self.pyomo = formulation.build(instance)
        self._require_linear_components()
        self.variables: list[Any] = list(self.pyomo.component_data_objects(pyo.Var))
        self.constraints: list[Any] = list(self.pyomo.component_data_objects(pyo.Constraint, active=True))
        self.column_of = {id(variable): column for column, variable in enumerate(self.variables)}
        self.program = self._compile(budget)
        self.separators: list[tuple[Block, Separator]] = []
        for block in formulation.blocks:
            with blaming(block, "give its separators"):
                self.separators += [(block, each) for each in block.separators(self._own(block), self.pyomo, instance)]

    def owner(self, component: Any) -> Block | None:
        """The block that declared a variable or constraint."""
        while component is not None and component.parent_block() is not self.pyomo:
            component = component.parent_block()
        return next((block for block in self.formulation.blocks if self._own(block) is component), None)

    def describe(self, component: Any) -> str:
        block = self.owner(component)
        return f"{component.name} of block {block.label}" if block else str(component.name)

    def filled(self, solution: Any) -> Floats:
        """The columns' values in a solution; NaN where no block fills them."""
        for variable in self.variables:
            if not variable.fixed:
                variable.set_value(None)
        for block in self.formulation.blocks:
            with blaming(block, "conform a solution"):
                solution = block.conform(self.instance, solution)
        for block in self.formulation.blocks:
            with blaming(block, "fill its variables"):
                block.fill(self._own(block), self.pyomo, self.instance, solution)
        return np.array([variable.value for variable in self.variables], dtype=float)

    def load(self, values: Floats) -> None:
        """Put a solver's values on the Pyomo variables, with the integer ones rounded."""
        for variable, value, integer in zip(self.variables, values.tolist(), self.program.integer, strict=True):
            variable.set_value(round(value) if integer else value, skip_validation=True)

    def extract(self, values: Floats) -> Any:
        self.load(values)
        for block in self.formulation.blocks:
            with blaming(block, "extract the solution"):
                solution = block.extract(self._own(block), self.pyomo, self.instance)
            if solution is not None:
                return solution
        raise FormulationError(f"no block of formulation {self.formulation.name} extracts a solution")

    def violated(self, block: Block, separator: Separator, values: Floats, integral: bool) -> list[Row]:
        """The rows of one family that the values violate."""
        if integral:
            values = np.where(self.program.integer, np.round(values), values)
        with blaming(block, f"separate {separator.name}"):
            cuts = separator.separate(Point(values, self.column_of, integral))
            rows = [self.row(cut) for cut in cuts if cut is not True]
        return [row for row in rows if row.violation(values) > FEASIBILITY]

    def row(self, cut: Any) -> Row:
        """A Cut, a Pyomo inequality or a Pyomo constraint as a row of the programme."""
        if isinstance(cut, Cut):
            return self._merged(cut.variables, cut.coefficients, cut.lower, cut.upper)
        if cut is False:
            return self._merged((), (), 1, inf)
        if not hasattr(cut, "to_bounded_expression"):
            cut = pyo.Constraint(expr=cut)
            cut.construct()
        lower, body, upper = cut.to_bounded_expression(evaluate_bounds=True)
        terms = self._linear(body, cut)
        return Row(
            np.array([self.column_of[id(variable)] for variable in terms.linear_vars], dtype=np.int64),
            np.array(terms.linear_coefs, dtype=float),
            -inf if lower is None else lower - terms.constant,
            inf if upper is None else upper - terms.constant,
        )

    def _own(self, block: Block) -> Any:
        return block.on(self.pyomo)

    def _merged(self, variables: Iterable[Any], coefficients: Iterable[Any], lower: float, upper: float) -> Row:
        terms: dict[int, float] = defaultdict(float)
        for variable, coefficient in zip(variables, coefficients, strict=True):
            terms[self.column_of[id(variable)]] += coefficient
        return Row(np.array(list(terms), dtype=np.int64), np.array(list(terms.values()), dtype=float), lower, upper)

    def _linear(self, expression: Expression, component: Any) -> Any:
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise FormulationError(f"{self.describe(component)} is not linear")
        return terms

    def _require_linear_components(self) -> None:
        """Anything that the matrix cannot hold would be ignored in silence, so it is refused."""
        known = (pyo.Block, pyo.Var, pyo.Constraint, pyo.Expression, pyo.Param, pyo.Set, pyo.RangeSet, pyo.SetOf)
        for component in self.pyomo.component_objects(active=True):
            if component.ctype not in (*known, pyo.Suffix) and component is not self.pyomo.total_cost:
                advice = "return cost terms from cost()" if component.ctype is pyo.Objective else "use linear rows"
                raise FormulationError(f"{self.describe(component)} is a Pyomo {component.ctype.__name__}; {advice}")

    def _compile(self, budget: Budget) -> Program:
        rows = []
        for number, constraint in enumerate(self.constraints, 1):
            rows.append(self.row(constraint))
            if number % 1000 == 0 and budget.expired:
                raise OutOfTime(f"the time ended while formulation {self.formulation.name} was being built")
        objective = self._linear(self.pyomo.total_cost.expr, self.pyomo.total_cost)
        cost = np.zeros(len(self.variables))
        cost[[self.column_of[id(variable)] for variable in objective.linear_vars]] = objective.linear_coefs
        bounds = np.array([_bounds(variable) for variable in self.variables], dtype=float).reshape(-1, 2)
        return Program(
            cost=cost,
            offset=float(objective.constant),
            matrix=stacked(rows, len(self.variables)),
            row_lower=np.array([row.lower for row in rows], dtype=float),
            row_upper=np.array([row.upper for row in rows], dtype=float),
            lower=bounds[:, 0].copy(),
            upper=bounds[:, 1].copy(),
            integer=np.array([variable.is_integer() for variable in self.variables], dtype=bool),
        )


def require_buildable(formulation: Formulation, instance: Any, budget: Budget) -> None:
    """Refuse a model that a block rejects or that would not fit in memory, before any of it is built."""
    formulation.accept(instance)
    size = formulation.size(instance)
    if size > NONZEROS_PER_MEGABYTE * budget.megabytes:
        raise Refusal(
            f"formulation {formulation.name} would have about {size:,} nonzeros and need about "
            f"{size // NONZEROS_PER_MEGABYTE:,} MB, beyond the memory limit of {budget.megabytes:,.0f} MB; "
            "use --method auto or --method heuristic, or raise --memory-limit"
        )


def _bounds(variable: Any) -> tuple[float, float]:
    lower, upper = variable.bounds
    lower, upper = -inf if lower is None else lower, inf if upper is None else upper
    return (max(lower, variable.value), min(upper, variable.value)) if variable.fixed else (lower, upper)
