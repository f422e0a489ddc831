"""The way between a variable's own values and the scale on which it was analysed."""

from functools import cached_property
from typing import Any

import numpy as np

from lpmode._input.options import Options
from lpmode.kernels.jit import Floats


class Axis:
    """Maps floats in the data's units, around the given values, to the analysed scale and back."""

    def __init__(self, options: Options, values: Floats) -> None:
        self.scale, self.period = options.scale, options.period
        self._options, self._values = options, values

    @cached_property
    def _known(self) -> tuple[Floats, Floats]:
        x = np.unique(self._values)
        return x, self._options.forward(x)

    def forward(self, x: Any) -> Floats:
        """A value that the scale cannot take lies infinitely far out, on its side of the data."""
        x = np.asarray(x, float)
        y = self._options.forward(x)
        if self.scale is None:
            return y
        known_x, known_y = self._known
        below, above = x < known_x[0], x > known_x[-1]
        lost = self.scale.misfits(x) | np.isinf(x)
        lost |= (below & (y > known_y[0])) | (above & (y < known_y[-1]))
        return np.where(lost, np.where(below, -np.inf, np.inf), y)

    def inverse(self, y: Any) -> Floats:
        """A position that stands for one of the values becomes exactly that value."""
        y = np.asarray(y, float)
        if self.scale is None:
            return y
        known_x, known_y = self._known
        nearest = np.searchsorted(known_y[:-1], y)
        x = np.where(known_y[nearest] == y, known_x[nearest], self.scale.inverse(y))
        # An interval or a tail may pass the end of the scale, as below 0 for a square root.
        below, above = y < known_y[0], y > known_y[-1]
        returns = np.isclose(self.scale.forward(x), y, rtol=1e-6, atol=1e-9 * np.ptp(known_y))
        x = np.where(below & ~(returns & (x <= known_x[0])), known_x[0], x)
        return np.where(above & ~(returns & (x >= known_x[-1])), known_x[-1], x)

    def slope(self, x: Floats) -> Floats:
        """What a density on the analysed scale is multiplied by to be one in the data's units."""
        if self.scale is None:
            return np.ones_like(x)
        return self.scale.slope(x, float(np.ptp(self._known[1])) or 1.0)
