"""Import an optional dependency, or say which extra provides it."""

import importlib
from types import ModuleType


def require(module: str, extra: str) -> ModuleType:
    """Import `module`; if it is absent, the error names the extra to install."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ImportError(
            f"This needs {module.partition('.')[0]}, which comes with lpmode's '{extra}' extra. "
            f'In the lpmode folder, run: pip install ".[{extra}]"'
        ) from error
