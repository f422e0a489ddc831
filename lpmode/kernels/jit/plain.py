"""Run a kernel's source as ordinary Python, with the arithmetic of machine code."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType, FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

# What Python raises on 1.0 / 0.0 or int(nan).
STRICTER_THAN_MACHINE_CODE = (ArithmeticError, ValueError)


def _lenient(strict: Callable[[float], float], ieee: Callable[[float], float]) -> Callable:
    def function(x: float) -> float:
        try:
            return strict(x)
        except STRICTER_THAN_MACHINE_CODE:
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


@contextmanager
def restored_on_failure(arguments: tuple) -> Iterator[None]:
    """Undo what the block wrote into the arguments if it fails, so that it can be run again."""
    saved = [(array, array.copy()) for array in arrays(arguments) if array.flags.writeable]
    try:
        yield
    except STRICTER_THAN_MACHINE_CODE:
        for array, copy in saved:
            array[...] = copy
        raise
