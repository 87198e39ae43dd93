"""Kernels without reference counting. They allocate nothing, and counting would take most of their time."""

from typing import cast

import numba

from ....runtime.kernel import Function


def entry(function: Function) -> Function:
    """Called from Python, and cached on disk."""
    return cast(Function, numba.njit(cache=True, nogil=True, _nrt=False, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """Called only from other kernels."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(_nrt=False, error_model="numpy", **options)(function))
