"""Functions named by text and imported at their first call, so a solve loads Pyomo or numba only if it needs them."""

import inspect
from dataclasses import dataclass
from importlib import import_module
from typing import Any

PACKAGE = __name__.partition(".")[0]


@dataclass(frozen=True)
class Lazy:
    """Stands for `"models.plants.formulations:positional"`, a path below the package."""

    path: str

    def load(self) -> Any:
        module, name = self.path.split(":")
        return getattr(import_module(f"{PACKAGE}.{module}"), name)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.load()(*args, **kwargs)


def loaded(target: Any) -> Any:
    return target.load() if isinstance(target, Lazy) else target


def summary(target: Any) -> str:
    """The first line of the target's docstring."""
    return (inspect.getdoc(loaded(target)) or "").partition("\n")[0]
