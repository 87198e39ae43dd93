"""Hot loops: compiled by numba on first use and cached on disk.

A kernel cannot see the clock or Ctrl-C, so give it a quota of work and return to Python several times a second.
numba notices an edit to a kernel's own file only: after changing a kernel that another file calls, delete that
file's `__pycache__`.
"""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from .budget import CLOCK

Function = TypeVar("Function", bound=Callable[..., Any])

INLINE = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
BARE = {"_nrt": False, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    return cast(Function, numba.njit(cache=True, nogil=True)(function))


def inline_kernel(function: Function) -> Function:
    """A helper that only kernels call. It needs no Python wrapper, so it compiles faster; LLVM inlines it."""
    return cast(Function, numba.njit(**INLINE)(function))


def bare_kernel(function: Function) -> Function:
    """A kernel that allocates nothing. It counts no references, which for tuples of arrays takes most of the time."""
    return cast(Function, numba.njit(cache=True, nogil=True, **BARE)(function))


def bare_helper(function: Function) -> Function:
    """An inline kernel that allocates nothing."""
    return cast(Function, numba.njit(**INLINE, **BARE)(function))


class _CompilationWatch(event.Listener):
    """Announces the first compilation, and keeps compilation off the budget's clock."""

    def __init__(self) -> None:
        self.depth = 0
        self.announced = False

    def on_start(self, _: Any) -> None:
        if not self.announced:
            logging.getLogger("tripblocks").warning("compiling kernels; this happens once and is cached")
            self.announced = True
        if self.depth == 0:
            CLOCK.pause()
        self.depth += 1

    def on_end(self, _: Any) -> None:
        self.depth -= 1
        if self.depth == 0:
            CLOCK.resume()


event.register("numba:compile", _CompilationWatch())
