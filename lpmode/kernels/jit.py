"""The compiler settings that every kernel shares."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

# Reordering lets sums vectorise. "nnan" and "ninf" stay off, so checks for them stay alive.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


def _compile(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder is writable: compile in every process instead.
        return cast(Function, numba.njit(**options)(function))


def kernel(function: Function) -> Function:
    """Compile a function that releases the GIL, so that a pool of threads can spread it."""
    return _compile(function, fastmath=_FAST_MATH)


def inlined(function: Function) -> Function:
    """Compile a small function into its callers: their loops then vectorise, and pay no call."""
    return _compile(function, fastmath={"contract"}, forceinline=True)
