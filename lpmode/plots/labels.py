"""Labels that keep clear of each other and inside their panel."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke

from lpmode.plots import style

_LETTER = 0.6  # the width of a digit, in font sizes
_LINE = 1.25
_LAYOUT_SLACK = 0.9  # The panel's final size is not known until the figure is laid out.

HALO: dict[str, Any] = {"path_effects": [withStroke(linewidth=2.5, foreground="white")]}


class Labels:
    """Places labels above points. One with no room is left out, so add the main ones first."""

    def __init__(self, ax: Axes, fontsize: str = "small") -> None:
        self._ax, self._fontsize = ax, FontProperties(size=fontsize).get_size_in_points()
        self._size = _LAYOUT_SLACK * ax.bbox.size * 72 / ax.figure.dpi
        self._taken: list[tuple[float, float, float]] = []  # left, right and bottom, in points

    def add(self, text: str, x: float, y: float, colour: str = style.INK, lift: float = 6) -> None:
        ax, line = self._ax, _LINE * self._fontsize
        across, up = ax.transAxes.inverted().transform(ax.transData.transform((x, y))) * self._size
        width = _LETTER * self._fontsize * len(text)
        for rise, shift in ((0, 0), (0, 0.5), (0, -0.5), (1, 0), (1, 0.5), (1, -0.5)):
            left = float(np.clip(across + (shift - 0.5) * width, 2, max(self._size[0] - width, 2)))
            bottom = up + lift + rise * line
            crowded = any(
                left < right + 3 and start < left + width + 3 and abs(bottom - level) < line
                for start, right, level in self._taken
            )
            if crowded or (rise and bottom + line > self._size[1] + 4):
                continue
            self._taken.append((left, left + width, bottom))
            ax.annotate(
                style.plain(text),
                (x, y),
                (left + width / 2 - across, bottom - up),
                textcoords="offset points",
                ha="center",
                va="bottom",
                fontsize=self._fontsize,
                color=colour,
                in_layout=False,
                **HALO,
            )
            return
