"""Distributions fitted on the analysed scale, seen in the data's units and type."""

from typing import Any

import numpy as np

from lpmode._input.axis import Axis
from lpmode._input.times import Clock
from lpmode._input.validation import as_floats
from lpmode._results.densities import Tabulated
from lpmode.kernels.jit import Floats


class Rescaled:
    """A `Density` of floats in the data's units."""

    def __init__(self, analysed: Tabulated, axis: Axis) -> None:
        self._analysed, self._axis = analysed, axis
        self.points, self.point_shares = axis.inverse(analysed.points), analysed.point_shares

    def pdf(self, x: Floats) -> Floats:
        x = np.asarray(x, float)
        height = self._analysed.pdf(self._axis.forward(x))
        return height * np.where(height > 0, self._axis.slope(x), 1)

    def cdf(self, x: Floats) -> Floats:
        return self._analysed.cdf(x if self._axis.period else self._axis.forward(x))

    def ppf(self, u: Floats) -> Floats:
        return self._axis.inverse(self._analysed.ppf(u))

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self._axis.inverse(self._analysed.sample(size, rng))


def within_one_turn(x: Floats, axis: Axis) -> Floats:
    """Wrap for a distribution function, which reaches 1 at the period itself."""
    return np.where(x == axis.period, x, axis.forward(x)) if axis.period else x


class Reference:
    """The distribution G, for values of the data's own type."""

    def __init__(self, density: Rescaled, axis: Axis, clock: Clock) -> None:
        self._density, self._axis, self._clock = density, axis, clock

    def pdf(self, x: Any) -> Floats:
        """The density at x."""
        return self._density.pdf(self._clock.numbers(x))[()]

    def cdf(self, x: Any) -> Floats:
        """The probability up to x."""
        return self._density.cdf(within_one_turn(self._clock.numbers(x), self._axis))[()]

    def ppf(self, u: Any) -> Any:
        """The value below which lies the probability u."""
        return self._clock.objects(self._density.ppf(as_floats(u, "u"))[()])
