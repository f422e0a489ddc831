"""What the results of `fit` and `find_modes` have in common."""

from abc import abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from lpmode._input.axis import Axis
from lpmode._input.options import Options, wrapped
from lpmode._input.times import Clock
from lpmode._input.validation import Sample, as_floats, check_count
from lpmode._results.bootstrap import Bootstrap, Resampled, as_bootstrap
from lpmode._results.densities import Density
from lpmode._results.display import Displayed, plural
from lpmode._results.rescaled import within_one_turn
from lpmode.kernels import status as codes
from lpmode.kernels.jit import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd


def group_of(x: Floats, modes: Floats, antimodes: Floats, period: float | None) -> Ints:
    """The number of the mode that each value belongs to, or -1 if it has no place."""
    if period is None:
        return np.where(np.isnan(x), -1, np.searchsorted(antimodes, x))
    arcs = np.searchsorted(antimodes, wrapped(x, period)) - np.searchsorted(antimodes, modes[0])
    return np.where(np.isfinite(x), arcs % modes.size, -1)


class ModeResult(Displayed):
    """The modes of one variable, with the density that they come from.

    Attributes
    ----------
    n : int or float
        The number of values used. With counts it is their sum; with sampling weights or shares it
        is the number of rows or bins.
    n_missing : int
        The number of missing values left out.
    modes : ndarray
        The positions of the peaks, ascending.
    antimodes : ndarray
        The cuts: the lowest point between each two modes. On a circle there is one for each mode.
    status : str
        "ok", "constant" or, for MaxEnt, "not converged".
    reference_name : str
        The kind of reference distribution G.
    lp_means : ndarray
        The sample means of the LP polynomials of G, from order 1.
    selected : ndarray
        The orders in the model, counted from 1.
    """

    modes: Floats
    antimodes: Floats
    reference_name: str
    lp_means: Floats
    selected: Ints
    _thresholds: Floats  # how large each LP mean must be to enter the model

    def __init__(self, sample: Sample, status: int, options: Options, clock: Clock) -> None:
        self._sample, self._options, self._clock = sample, options, clock
        self._axis = Axis(options, sample.values)
        self.n, self.n_missing = sample.n, sample.n_missing
        self.status = codes.NAMES[status]

    def _place(self, modes: Floats, antimodes: Floats) -> None:
        """Keep positions as floats for computing, and in the data's type for users."""
        self._modes, self._antimodes = modes, antimodes
        self.modes, self.antimodes = self._clock.objects(modes), self._clock.objects(antimodes)

    @property
    @abstractmethod
    def _density(self) -> Density: ...

    @property
    @abstractmethod
    def reference(self) -> Any:
        """The fitted G, with `pdf`, `cdf` and `ppf`."""

    @abstractmethod
    def _comparison(self, u: Floats) -> Floats: ...

    @property
    def _reference(self) -> Any:
        """G for floats in the data's units, as `_density` is."""
        return self.reference

    @abstractmethod
    def _resample(
        self, n_resamples: int, level: float, rng: Any, progress: bool | None
    ) -> Resampled: ...

    @property
    def n_modes(self) -> int:
        """The number of modes."""
        return len(self.modes)

    @cached_property
    def masses(self) -> Floats:
        """The fitted probability between the antimodes on either side of each mode."""
        return np.diff(np.concatenate([[0], self.cdf(self.antimodes), [1]]))

    def pdf(self, x: Any) -> Floats:
        """The fitted density at x. Point masses have no density, and are left out.

        Parameters
        ----------
        x : array_like
            Values of the data's type, in an array of any shape.

        Returns
        -------
        ndarray
            The probability per unit of the data; for times, per second.
        """
        return self._density.pdf(self._clock.numbers(x))[()]

    def cdf(self, x: Any) -> Floats:
        """The fitted distribution function at x.

        Parameters
        ----------
        x : array_like
            Values of the data's type, in an array of any shape.

        Returns
        -------
        ndarray
            The probability up to and including x. On a circle it is counted from 0.
        """
        x, density = within_one_turn(self._clock.numbers(x), self._axis), self._density
        steps = np.append(0, np.cumsum(density.point_shares))
        return (density.cdf(x) + steps[np.searchsorted(density.points, x, side="right")])[()]

    def comparison_density(self, u: Any) -> Floats:
        """The fitted density divided by that of the reference G, at quantiles of G.

        Parameters
        ----------
        u : array_like
            Probabilities from 0 to 1.

        Returns
        -------
        ndarray
            d(u), which is 1 where the data follow G, and 0 outside [0, 1].
        """
        u = as_floats(u, "u")
        return np.where((u < 0) | (u > 1), 0.0, self._comparison(np.clip(u, 0, 1)))[()]

    def sample(self, n: int, rng: Any = None) -> Floats:
        """Draw values from the fit.

        Parameters
        ----------
        n : int
            How many to draw.
        rng : int or numpy.random.Generator, optional
            A seed or a generator.

        Returns
        -------
        ndarray
            The draws, of the same type as `modes`.
        """
        draws = self._density.sample(check_count("n", n, 0), np.random.default_rng(rng))
        return self._clock.objects(draws)

    def predict(self, x: Any) -> Ints:
        """Sort values into groups, one for each mode, by cutting at the antimodes.

        Parameters
        ----------
        x : array_like
            Values of the data's type, in an array of any shape.

        Returns
        -------
        ndarray of int
            The number of each value's mode, from 0, or -1 if the value is missing. A value on a cut
            joins the group before it. On a circle, a group can reach across the origin.
        """
        labels = group_of(self._clock.numbers(x), self._modes, self._antimodes, self._axis.period)
        return labels[()]

    def bootstrap(
        self,
        n_resamples: int = 1000,
        *,
        confidence_level: float = 0.95,
        rng: Any = 0,
        progress: bool | None = None,
    ) -> Bootstrap:
        """Draw samples from the fit, refit everything on each, and see how the modes move.

        Each mode owns the stretch between its antimodes. In a resample, its match is the
        nearest mode in that stretch; with none there, the mode did not come back.
        A cut is matched likewise, between its two modes.

        Parameters
        ----------
        n_resamples : int
            The number of samples, each as large as the data.
        confidence_level : float
            The coverage of the percentile intervals.
        rng : int or numpy.random.Generator
            One seed gives one result, whatever the number of threads.
        progress : bool, optional
            Always or never show a progress bar. By default long work does.

        Returns
        -------
        Bootstrap
            Intervals for the modes and the cuts, and how often each count of modes came back.
        """
        if not 0 < confidence_level < 1:
            raise ValueError(
                "confidence_level must lie between 0 and 1, as 0.95 does, "
                f"not {confidence_level!r}."
            )
        n_resamples = check_count("n_resamples", n_resamples, 2)
        resampled = self._resample(n_resamples, confidence_level, rng, progress)
        return as_bootstrap(self.modes, resampled, confidence_level, self._axis, self._clock)

    def plot(self, ax: Any = None) -> Any:
        """Draw the data, G, the fit and its modes beside the comparison density.

        `ax` is a pair of matplotlib axes, or a single one for the left panel alone.
        Returns the array of axes drawn on.
        """
        from lpmode.plots.fits import plot_fit

        return plot_fit(self, ax)

    def to_frame(self) -> "pd.DataFrame":
        """The modes as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each mode, indexed by the labels of `predict`, with the columns `mode`,
            `mass` and `height`.
        """
        import pandas as pd

        return pd.DataFrame(
            {"mode": self.modes, "mass": self.masses, "height": self._density.pdf(self._modes)}
        )

    def _opening(self) -> str:
        name = f"{self._sample.name}: " if self._sample.name else ""
        missing = f" ({self.n_missing:,} missing left out)" if self.n_missing else ""
        opening = f"{name}{plural(self.n_modes, 'mode')} in {plural(self.n, 'value')}{missing}."
        if self.status == "constant":
            return f"{opening} The data are constant, so there is no shape to fit."
        return opening

    def _terms_text(self) -> str:
        orders = ", ".join(map(str, self.selected))
        return f"LP term{'s' * (len(self.selected) > 1)} {orders}" if orders else "no LP terms"
