"""Hot loops: compiled by numba on first use and cached on disk.

A kernel cannot see the clock or Ctrl-C, so give it a quota of work and return to Python several times a second.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from .budget import CLOCK
from .sources import source_digest

Function = TypeVar("Function", bound=Callable[..., Any])

INLINE = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
BARE = {"_nrt": False, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    return _cached(function)


def inline_kernel(function: Function) -> Function:
    """A helper that only kernels call. It needs no Python wrapper, so it compiles faster; LLVM inlines it."""
    return cast(Function, numba.njit(**INLINE)(function))


def bare_kernel(function: Function) -> Function:
    """A kernel that allocates nothing. It counts no references, which for tuples of arrays takes most of the time."""
    return _cached(function, **BARE)


def bare_helper(function: Function) -> Function:
    """An inline kernel that allocates nothing."""
    return cast(Function, numba.njit(**INLINE, **BARE)(function))


def _cached(function: Function, **options: Any) -> Function:
    """numba watches only the kernel's own file, so after an edit or a pull it would run the old code of a helper."""
    compiled = numba.njit(cache=True, nogil=True, **options)(function)
    with suppress(AttributeError):  # numba has no public way to set the stamp, and none at all with its JIT off
        compiled._cache._cache_file._source_stamp = source_digest(Path(function.__code__.co_filename))
    return cast(Function, compiled)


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
