"""Exact production-delivery and routing models, composed from constraint blocks.

The names in `__all__` are the public interface; docs/api.md describes them. Each is imported at its first use, so
the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from .models.block import Block, Effect
    from .models.formulation import Formulation
    from .models.routes import Resource, RouteStructure
    from .models.separator import Cut, Point, Separator
    from .runtime.errors import FormulationError, InputError, InvalidSolution, Refusal, TripblocksError
    from .solving.files import instance, read
    from .solving.listing import catalogue
    from .solving.pipeline import solve
    from .solving.result import Result
    from .solving.saving import write
    from .solving.setup import formulation
    from .solving.tools import check, export, generate, plot
    from .studies.batch import batch
    from .studies.compare import compare
    from .studies.report import report

_HOMES = {
    "models.block": ("Block", "Effect"),
    "models.formulation": ("Formulation",),
    "models.routes": ("Resource", "RouteStructure"),
    "models.separator": ("Cut", "Point", "Separator"),
    "runtime.errors": ("FormulationError", "InputError", "InvalidSolution", "Refusal", "TripblocksError"),
    "solving.files": ("instance", "read"),
    "solving.saving": ("write",),
    "solving.listing": ("catalogue",),
    "solving.pipeline": ("solve",),
    "solving.result": ("Result",),
    "solving.setup": ("formulation",),
    "solving.tools": ("check", "export", "generate", "plot"),
    "studies.batch": ("batch",),
    "studies.compare": ("compare",),
    "studies.report": ("report",),
}

__all__ = [
    "Block",
    "Cut",
    "Effect",
    "Formulation",
    "FormulationError",
    "InputError",
    "InvalidSolution",
    "Point",
    "Refusal",
    "Resource",
    "Result",
    "RouteStructure",
    "Separator",
    "TripblocksError",
    "batch",
    "catalogue",
    "check",
    "compare",
    "export",
    "formulation",
    "generate",
    "instance",
    "plot",
    "read",
    "report",
    "solve",
    "write",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
