"""Choose, call by call, whether a kernel runs as plain Python or as machine code."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, update_wrapper
from typing import Any

import numpy as np

from lpmode.kernels.jit import cache, plain

# The seconds of uncompiled work, past and expected, at which each expense starts to pay.
_WORTH_COMPILING = 4.0
_WORTH_STARTING_NUMBA = 0.4
_WORTH_LOADING = 0.01
_LONGEST_ATTEMPT = 6.0  # The size of a job is a guess, and some data are far slower.
_SECONDS_PER_VALUE = 1e-5


def _mode_from_environment() -> str:
    chosen = os.environ.get("LPMODE_COMPILE") or "auto"
    if chosen not in ("auto", "always", "never"):
        raise ValueError(f"LPMODE_COMPILE must be 'auto', 'always' or 'never', not {chosen!r}.")
    return chosen


_DEFAULT_MODE = _mode_from_environment()
MODE = ContextVar("mode", default=_DEFAULT_MODE)
# How many blocks like the present one the job has.
REPEATS = ContextVar("repeats", default=1)


@contextmanager
def setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    """Give a context variable a value within the block, for this thread and the work it spreads."""
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def _call_with_usual_arrays(function: Callable[..., Any], arguments: tuple) -> Any:
    """Pass copies of read-only and strided arrays, for each of which numba would compile anew."""
    unusual = [i for i, a in enumerate(arguments) if type(a) is np.ndarray and not a.flags.carray]
    if not unusual:
        return function(*arguments)
    copies = [a.copy() if i in unusual else a for i, a in enumerate(arguments)]
    result = function(*copies)
    for i in unusual:
        # Only what the kernel changed goes back: the array may be the user's own.
        if arguments[i].flags.writeable and copies[i].tobytes() != arguments[i].tobytes():
            arguments[i][...] = copies[i]
    return result


class Kernel:
    """A function with two ways to run. Numba is not imported until the second is needed."""

    def __init__(
        self,
        function: Callable[..., Any],
        options: dict[str, Any],
        builtin: Callable[..., Any] | None = None,
    ) -> None:
        update_wrapper(self, function)
        self._function, self._options, self._builtin = function, options, builtin
        self._name = f"{function.__module__}.{function.__name__}"
        self._seconds_spent = 0.0
        self._compiled: Callable[..., Any] | None = None

    def __reduce__(self) -> str:
        return self._function.__name__

    @cached_property
    def uncompiled(self) -> Callable[..., Any]:
        function = self._builtin or plain.as_python(self._function)
        return function if self._options.get("forceinline") else plain.on_the_clock(function)

    @property
    def _numba_type_(self) -> Any:
        """What numba sees when it meets this kernel inside another."""
        from lpmode.kernels.jit import compiler

        return compiler.callee(self._function, self._options)._numba_type_

    def __call__(self, *arguments: Any) -> Any:
        return self.run(None, *arguments)

    def run(self, seconds: float | None, *arguments: Any) -> Any:
        """Call the kernel the cheaper way, given the `seconds` that it would take uncompiled."""
        mode = MODE.get()
        if mode == "never":
            return plain.call(self.uncompiled, arguments)
        if self._compiled is not None:
            return _call_with_usual_arrays(self._compiled, arguments)
        if mode == "auto" and not self._worth_compiling(seconds, arguments):
            started = time.thread_time()
            try:
                return plain.attempt(self.uncompiled, arguments, _LONGEST_ATTEMPT)
            except plain.NeedsMachineCodeError:
                pass
            finally:
                self._seconds_spent += time.thread_time() - started
        from lpmode.kernels.jit import compiler

        if compiler.is_disabled():
            return plain.call(self.uncompiled, arguments)
        self._compiled = compiler.entry_point(self._function, self._options, self._name)
        return _call_with_usual_arrays(self._compiled, arguments)

    def _worth_compiling(self, seconds: float | None, arguments: tuple) -> bool:
        if seconds is None:
            seconds = _SECONDS_PER_VALUE * sum(array.size for array in plain.arrays(arguments))
        work = self._seconds_spent + seconds * REPEATS.get()
        started = f"{__package__}.compiler" in sys.modules
        worth_loading = work >= (_WORTH_LOADING if started else _WORTH_STARTING_NUMBA)
        return work >= _WORTH_COMPILING or (worth_loading and cache.holds(self._name))
