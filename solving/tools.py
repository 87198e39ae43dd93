"""The operations beside `solve`: check, generate, export and plot."""

import inspect
import logging
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError, validate_call

from ..formats.output import require_writable, write_text
from ..problems.base import Instance
from ..runtime.budget import Budget
from ..runtime.errors import InputError
from ..runtime.lazy import loaded
from .catalogue import offer_for
from .files import FilePath, solution_and_claim
from .options import Options
from .result import Result
from .validation import first_problem, validated

if TYPE_CHECKING:
    from matplotlib.figure import Figure

EXPORT_SUFFIXES = (".lp", ".mps", ".dat")


def check(instance: Instance, solution: Any) -> float:
    """The objective of a solution (or result, dict or file), from the instance alone; raises InvalidSolution."""
    return offer_for(instance.problem).check(instance, solution_and_claim(instance, solution)[0])


def generate(problem: str, /, **settings: Any) -> Instance:
    """A random instance; the same settings and `seed` give the same one."""
    generator = loaded(offer_for(problem).generate)
    try:
        made: Instance = _validating(generator)(**settings)
    except ValidationError as error:
        names = set(inspect.signature(generator).parameters)
        raise InputError(f"generate {problem}: {first_problem(error, names)}") from None
    return made


@cache
def _validating(generator: Callable[..., Instance]) -> Callable[..., Instance]:
    return validate_call(generator)


def export(instance: Instance, path: FilePath, **options: Any) -> None:
    """Write the model as .lp or .mps, or its data as Pyomo .dat. The options are those of `solve` that shape it."""
    from ..formats.dat import format_dat
    from ..models.compiled import require_buildable
    from ..models.export import model_text
    from .setup import set_up

    path, chosen = Path(path), validated(Options, {"bound_cuts": False} | options, "options")
    require_writable(path, EXPORT_SUFFIXES)
    setup = set_up(instance, chosen)
    formulation, logger = setup.formulation, logging.getLogger("tripblocks")
    for note in setup.notes:
        logger.warning(note)
    if path.suffix.lower() == ".dat":
        write_text(path, format_dat(formulation.data(instance)))
        return
    require_buildable(formulation, instance, Budget(megabytes=chosen.memory_limit))
    model = formulation.build(instance)
    for block in formulation.blocks:
        for separator in block.separators(block.on(model), model, instance):
            if separator.lazy:
                logger.warning(f"{path} is only a relaxation: it lacks the lazy constraints of block {block.label}")
    write_text(path, model_text(model, path.suffix.lower()[1:]))


def plot(result: Result, path: FilePath | None = None) -> "Figure":
    """The solution as a matplotlib figure, a Gantt chart or a map, saved if a path is given."""
    from ..reports.figures import save_figure

    if result.solution is None:
        raise InputError(f"there is no solution to plot; the status is {result.status}")
    figure = offer_for(result.problem).plot(result.instance, result.solution)
    if path is not None:
        save_figure(figure, Path(path))
    return figure
