"""Gurobi's environment, and what its licence admits."""

from functools import cache
from typing import Any

# The licence that comes with `pip install gurobipy`, for variables and for rows.
PIP_LICENCE_SIZE = 2000
SIZE_LIMIT_EXCEEDED = 10010


@cache
def environment() -> Any:
    import gurobipy

    return gurobipy.Env(params={"OutputFlag": 0})


def obstacle(columns: int, rows: int) -> str | None:
    """Why Gurobi cannot solve a model of this size, or None if it can."""
    if failure := _failure_to_start():
        return f"Gurobi cannot start ({failure})"
    if max(columns, rows) > PIP_LICENCE_SIZE and _is_size_limited():
        return (
            f"Gurobi's licence admits {PIP_LICENCE_SIZE:,} variables and {PIP_LICENCE_SIZE:,} rows, "
            f"and the model has {columns:,} and {rows:,}"
        )
    return None


@cache
def _failure_to_start() -> str | None:
    try:
        environment()
    except Exception as error:  # a missing module, a broken library or an expired licence
        return str(error) or type(error).__name__
    return None


@cache
def _is_size_limited() -> bool:
    """Gurobi has no query for this, so ask it to solve an empty model just beyond the limit."""
    import gurobipy

    with gurobipy.Model(env=environment()) as model:
        model.addMVar(PIP_LICENCE_SIZE + 1)
        try:
            model.optimize()
        except gurobipy.GurobiError as error:
            if error.errno != SIZE_LIMIT_EXCEEDED:
                raise
            return True
    return False
