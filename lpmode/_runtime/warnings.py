"""The warnings that users can filter by name."""

import sys
import warnings


class ConvergenceWarning(RuntimeWarning):
    """The MaxEnt density could not be made to meet its moment constraints."""


class BadVariableWarning(UserWarning):
    """`screen` could not analyse some variables; their `status` says why."""


class ReadWarning(UserWarning):
    """`read_table` met something in a file that its user should know about."""


class WeightsWarning(UserWarning):
    """`weights` were taken as counts, but do not look like counts."""


class ModeCountWarning(UserWarning):
    """The data show fewer modes than `n_modes` asked for."""


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the user's own line, however deep in the package the cause was found."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("lpmode."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
