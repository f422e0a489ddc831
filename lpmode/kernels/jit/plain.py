"""Run a kernel's source as ordinary Python, with the arithmetic of machine code."""

import math
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

# What Python raises on 1.0 / 0.0 or int(nan), where machine code carries on.
_STRICTNESS = (ArithmeticError, ValueError)
_DEADLINE = ContextVar("deadline", default=math.inf)


class NeedsMachineCodeError(Exception):
    """An attempt to run uncompiled took too long, or met arithmetic that Python refuses."""


def _lenient(strict: Callable[[float], float], ieee: Callable[[float], float]) -> Callable:
    def function(x: float) -> float:
        try:
            return strict(x)
        except _STRICTNESS:
            return ieee(x)

    return function


_MATH = vars(math) | {
    name: _lenient(getattr(math, name), getattr(np, name))
    for name in ("exp", "expm1", "log", "log1p", "log2", "log10", "sqrt")
}


def _names(code: CodeType) -> set[str]:
    inner = [_names(part) for part in code.co_consts if isinstance(part, CodeType)]
    return set(code.co_names).union(*inner)


def _translated(scope: dict[str, Any], names: set[str]) -> dict[str, Any]:
    """The `names` of a scope, with each kernel replaced by its uncompiled form."""
    found = {name: scope[name] for name in names & scope.keys()}
    for name, value in found.items():
        if value is math:
            found[name] = SimpleNamespace(**_MATH)
        elif isinstance(value, ModuleType):
            if value.__name__.startswith("lpmode."):
                found[name] = SimpleNamespace(**_translated(vars(value), names - {name}))
        elif hasattr(type(value), "uncompiled"):
            found[name] = value.uncompiled
    return found


def as_python(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy of `function` that calls other kernels uncompiled, and leaves its module as it is."""
    code = function.__code__
    scope = _translated(function.__globals__, _names(code) | {"__name__", "__builtins__"})
    return FunctionType(code, scope, None, function.__defaults__, function.__closure__)


def on_the_clock(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function, but it first checks that the present `attempt` has time left."""

    def checked(*arguments: Any, **keywords: Any) -> Any:
        if time.monotonic() > _DEADLINE.get():
            raise NeedsMachineCodeError
        return function(*arguments, **keywords)

    return checked


def _boxed(value: Any) -> Any:
    """Machine code returns Python's scalars, not NumPy's."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_boxed, value))
    return value.item() if isinstance(value, np.generic) else value


def call(function: Callable[..., Any], arguments: tuple) -> Any:
    with np.errstate(all="ignore"):
        return _boxed(function(*arguments))


def arrays(arguments: tuple) -> Iterator[np.ndarray]:
    """The arrays among the arguments, those inside tuples too."""
    for argument in arguments:
        if isinstance(argument, np.ndarray):
            yield argument
        elif isinstance(argument, tuple):
            yield from arrays(argument)


def attempt(function: Callable[..., Any], arguments: tuple, seconds: float) -> Any:
    """Call the function, or undo what it wrote and raise `NeedsMachineCodeError`."""
    saved = [(array, array.copy()) for array in arrays(arguments) if array.flags.writeable]
    token = _DEADLINE.set(time.monotonic() + seconds)
    try:
        return call(function, arguments)
    except (NeedsMachineCodeError, *_STRICTNESS) as error:
        for array, copy in saved:
            array[...] = copy
        raise NeedsMachineCodeError from error
    finally:
        _DEADLINE.reset(token)
