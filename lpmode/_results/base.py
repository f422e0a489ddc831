"""What the results of `fit` and `find_modes` have in common."""

from abc import abstractmethod
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from lpmode._input.axis import Axis
from lpmode._input.options import Options, wrapped
from lpmode._input.times import Clock
from lpmode._input.validation import SAMPLING, SHARES, Sample, as_floats, check_count
from lpmode._results.bootstrap import Bootstrap, Resampled, as_bootstrap
from lpmode._results.densities import Density
from lpmode._results.display import Displayed
from lpmode._results.rescaled import within_one_turn
from lpmode._runtime.extras import require
from lpmode._runtime.text import listed, percent, plural
from lpmode.kernels import status as codes
from lpmode.kernels.jit import Floats, Ints
from lpmode.plots.ruler import Ruler
from lpmode.plots.scene import Intervals, Scene

if TYPE_CHECKING:
    import pandas as pd

# By default a picture gets fewer resamples above the first size, and none above the second.
_LARGE_SAMPLE, _HUGE_SAMPLE = 5000, 100_000
_MOST_LISTED = 8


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

    @abstractmethod
    def _scene(self) -> Scene:
        """What the pictures and the summary show."""

    @property
    def _ruler(self) -> Ruler:
        timed = self._clock.kind != "numbers"
        typical = float(np.quantile(abs(self._sample.values), 0.9)) if timed else 1.0
        return Ruler(self._axis, self._clock, typical or float(abs(self._sample.values).max()))

    def _intervals(self, wanted: Any, scene: Scene) -> Intervals | None:
        if wanted is None:
            wanted = self.n <= _HUGE_SAMPLE and np.isfinite(scene.n)
        if isinstance(wanted, bool | np.bool_):
            if not wanted or self.status == "constant":
                return None
            wanted = self.bootstrap(1000 if self.n <= _LARGE_SAMPLE else 200)
        if not isinstance(wanted, Bootstrap):
            raise TypeError(
                f"intervals must be True, False or the result of bootstrap(), not {wanted!r}."
            )
        if not np.array_equal(wanted.modes, self.modes):
            raise ValueError("intervals is the bootstrap of another result: its modes differ.")
        modes, cuts = (
            np.array([scene.ruler.from_user(end, "intervals") for end in ends])
            for ends in ((wanted.low, wanted.high), (wanted.antimode_low, wanted.antimode_high))
        )
        return Intervals(wanted.confidence_level, modes, cuts)

    def plot(
        self,
        ax: Any = None,
        *,
        intervals: bool | Bootstrap | None = None,
        bins: Any = None,
        xlim: Any = None,
        logx: bool | None = None,
        logy: bool = False,
    ) -> Any:
        """Draw the data and the fit, with the modes, their groups, and the cuts between them.

        For `find_modes` the second panel is the map of `plot_significance` or, where no slope
        can be tested, the cumulative share of the data. With a period the first is a dial.
        For `fit` the second panel is the comparison density, and both mark its bumps.

        Parameters
        ----------
        ax : matplotlib axes or a pair of them, optional
            A single one gets the first panel alone. A circle is a dial on polar axes, and is
            unrolled on ordinary ones.
        intervals : bool or Bootstrap, optional
            The intervals of the modes and cuts. True draws those of `bootstrap()`, from 200
            resamples above 5,000 values, and False saves that time. By default they are drawn
            for up to 100,000 values.
        bins : int or array_like, optional
            The histogram's edges, or about how many bins it has: rounded data get a whole number
            of steps in each bin.
        xlim : pair, optional
            The ends of the axis, in the data's units. By default it follows the bulk of the data,
            and its label says how much lies beyond.
        logx : bool, optional
            A logarithmic horizontal axis; by default it follows `scale`. Heights are always
            densities on the scale of the analysis, so that the curve peaks at the modes.
        logy : bool
            A logarithmic vertical axis, for peaks of very different heights.

        Returns
        -------
        ndarray of matplotlib.axes.Axes
            The axes drawn on. Save the picture with `axes[0].figure.savefig("modes.pdf")`.
        """
        require("matplotlib", "plot")
        from lpmode.plots.figures import plot_result

        scene = self._scene()
        find_intervals = partial(self._intervals, intervals, scene)
        return plot_result(scene, ax, find_intervals, bins, xlim, logx, logy)

    def _picture(self) -> str:
        try:
            require("matplotlib", "plot")
        except ImportError:
            return ""
        from lpmode.plots.figures import thumbnail

        return thumbnail(self._scene())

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

    def _opening(self, scene: Scene) -> str:
        """How many modes there are, and where."""
        sample, places = self._sample, scene.mode_texts
        data = plural(self.n, "value")
        if sample.weighting == SHARES:
            data = f"the shares of {data if sample.edges is None else plural(self.n, 'bin')}"
        elif sample.weighting == SAMPLING:
            data = plural(self.n, "weighted value")
        name = f"{sample.name}: " if sample.name else ""
        missing = f" ({self.n_missing:,} missing left out)" if self.n_missing else ""
        opening = f"{name}{plural(self.n_modes, 'mode')} in {data}{missing}."
        if self.status == "constant":
            return f"{opening} The data are constant at {places[0]}, so there is no shape to fit."
        if self.n_modes < 2:
            return f"{opening} The peak is at {places[0]}." if places else opening
        largest = np.sort(np.argsort(-self.masses, kind="stable")[:_MOST_LISTED])
        peaks = listed(
            f"{places[k]} ({percent(self.masses[k])}{' of the data' * int(k == largest[0])})"
            for k in largest
        )
        which = f"{_MOST_LISTED} largest " if self.n_modes > _MOST_LISTED else ""
        return f"{opening} The {which}peaks are at {peaks}."
