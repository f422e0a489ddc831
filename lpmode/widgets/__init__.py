"""Explorers for notebooks. Each is an ipywidget: show it by leaving it as a cell's last line.

`result` holds what an explorer shows now, or None after bad input, and `controls` maps names
to its widgets. They need the `widgets` extra.
"""

from lpmode._runtime.extras import require

require("ipywidgets", "widgets")
require("anywidget", "widgets")

from lpmode.widgets._screen import ScreenExplorer  # noqa: E402
from lpmode.widgets._simulation import SimulationExplorer  # noqa: E402
from lpmode.widgets._time import TimeExplorer  # noqa: E402
from lpmode.widgets._variable import VariableExplorer  # noqa: E402

__all__ = ["ScreenExplorer", "SimulationExplorer", "TimeExplorer", "VariableExplorer"]
