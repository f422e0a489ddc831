"""`find_modes`: the skew-G model with every choice made from the data, and a test of the count."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from lpmode._auto import smoothing
from lpmode._auto.method import AutoMethod, pvalue_of
from lpmode._input.validation import Sample, as_sample, check_count, check_range
from lpmode._results.base import ModeResult
from lpmode._results.densities import Tabulated, single_value
from lpmode._results.display import number, plural, pvalue_text
from lpmode.kernels import status
from lpmode.kernels.auto import choice, correction, valleys
from lpmode.kernels.auto import driver as auto
from lpmode.kernels.auto.peaks import locate, turning_cells
from lpmode.kernels.auto.polish import polish
from lpmode.kernels.jit import Floats

if TYPE_CHECKING:
    import pandas as pd

_LEVEL = 0.05  # Of the summary's wording, and of nothing else.
_FEWEST_IN_TREE = 5


def _sorted(sample: Sample) -> Sample:
    if not sample.weights.size:
        return sample._replace(values=np.sort(sample.values))
    order = np.argsort(sample.values)
    return sample._replace(values=sample.values[order], weights=sample.weights[order])


class FoundModes(ModeResult):
    """The result of `find_modes`: a `ModeResult` with the evidence for its modes.

    Attributes
    ----------
    pvalue : float
        The test of one mode against more. It is 1 when the model shows no valley worth weighing.
    evidence : ndarray
        For each mode, how strongly the data resist merging it into a neighbour, in standard
        normal deviates: 1.64 is p = 0.05. NaN when there is one mode.
    point_mass : ndarray
        For each mode, the share of the data that equals it exactly if it is a point mass, else 0.
    separation : float
        The share of the probability that must move to leave a single mode: 0 for one mode,
        near 0.5 for two equal groups far apart.
    n_outliers : int or float
        The number of isolated values, far beyond the rest, that were set aside.
    """

    def __init__(self, sample: Sample) -> None:
        sample = _sorted(sample)
        x = sample.values
        check_range(x[0], x[-1])
        constant = x[0] == x[-1]
        super().__init__(sample, AutoMethod(), status.CONSTANT if constant else status.OK)
        self.modes, self.antimodes, self.point_mass = x[:1].copy(), np.empty(0), np.ones(1)
        self.evidence, self._against_at_most = np.full(1, np.nan), np.zeros(1)
        self.lp_means, self.selected = np.empty(0), np.empty(0, np.int64)
        self.reference_name, self._thresholds = "none", np.empty(0)
        self.separation, self.n_outliers = 0.0, 0
        if not constant:
            self._search = auto.search(x, sample.weights)
            self._read_modes(self._search)
            self._read_model(self._search)
        self.pvalue = self.pvalue_at_most(1)

    def _in_data_units(self, positions: Any) -> Floats:
        x, origin, span = self._sample.values, self._search.origin, self._search.span
        return np.array([auto.in_data_units(x, origin, span, float(p)) for p in positions])

    def _read_modes(self, found: auto.Search) -> None:
        heights, profile = found.heights, found.profile
        turns = turning_cells(heights)
        ascending = slice(None, None, 1 if found.span > 0 else -1)
        cells = turns[1:-1][ascending]
        positions = self._in_data_units(locate(found.cells, heights, cell)[0] for cell in cells)
        self.modes, self.antimodes = positions[::2], positions[1::2]
        is_point = ~smoothing.smooth_cells(found.cells)
        self.point_mass = (is_point * profile.counts / profile.n)[cells[::2]]
        if self.n_modes > 1:
            self.evidence, filled = np.empty(self.n_modes), np.empty(heights.size)
            heights, turns = found.pruned, turning_cells(found.pruned)
            for peak in range(self.n_modes):
                valleys.without_peak(profile, heights, turns, peak, filled)
                self.evidence[ascending][peak] = valleys.evidence(profile, heights, filled)
        self._against_at_most, self.separation = found.against_at_most, found.separation
        self.n_outliers = round(self.n - profile.n)

    def _read_model(self, found: auto.Search) -> None:
        model, histogram = found.model, found.histogram
        self.reference_name = choice.NAMES[model.candidate]
        orders = np.arange(1, correction.MAX_ORDER + 1)
        self.lp_means = model.terms[correction.MEAN] * np.sign(found.span) ** orders
        self.selected = orders[model.terms[correction.KEPT] > 0]
        costs = [correction.term_cost(histogram.penalty, order) for order in orders.tolist()]
        self._thresholds = np.sqrt(np.array(costs) / max(histogram.n, 1))

    def _tabulated(self, heights: Floats, *point_masses: Floats) -> Tabulated:
        found = self._search
        knots, curve = smoothing.curve(found.cells, heights, found.model.candidate == choice.STEPS)
        return Tabulated(found.origin, found.span, knots, curve, *point_masses)

    @cached_property
    def _density(self) -> Tabulated:
        if self.status == "constant":
            return single_value(self.modes[0])
        return self._with_point_masses(self._search.heights)

    @property
    def _population(self) -> Tabulated:
        """The fit with every peak refitted: a skew too slight to keep still moves the mode."""
        if self.status == "constant":
            return self._density
        return self._with_point_masses(polish(self._search.cells, self._search.pruned, False))

    def _tails(self, level: float) -> Floats:
        """Student's allowance for a spread that was estimated from the peak's own few values."""
        from scipy.special import ndtr, stdtrit

        held = np.maximum(self.masses * self.n, 3)
        return ndtr(stdtrit(held - 1, (1 - level) / 2) * np.sqrt(held / (held - 1)))

    def _with_point_masses(self, heights: Floats) -> Tabulated:
        cells = self._search.cells
        is_point = ~smoothing.smooth_cells(cells)
        points = self._in_data_units(cells.points[is_point])
        shares = cells.counts[is_point] / cells.counts.sum()
        order = np.argsort(points)
        return self._tabulated(heights, points[order], shares[order])

    @cached_property
    def reference(self) -> Any:
        """The chosen G, with `pdf`, `cdf` and `ppf`; None for constant data."""
        if self.status == "constant":
            return None
        return self._tabulated(auto.cell_heights(self._search.cells, self._search.model.reference))

    def _comparison(self, u: Floats) -> Floats:
        if self.status == "constant":
            return np.ones_like(u)
        x = self.reference.ppf(np.clip(u, 1e-9, 1 - 1e-9))
        smooth_share = max(1 - self._density.point_shares.sum(), 1e-300)
        return self._density.pdf(x) / smooth_share / np.maximum(self.reference.pdf(x), 1e-300)

    def pvalue_at_most(self, k: int) -> float:
        """The test of at most k modes against more; `pvalue` is the case k = 1."""
        against = self._against_at_most
        return float(pvalue_of(against[min(check_count("k", k, 1), against.size) - 1]))

    def mode_tree(self) -> "pd.DataFrame":
        """The modes as a simple G takes in every LP term up to each order: `order` and `mode`.

        A real mode enters early and stays; noise wanders. Only peaks on fewer than five values
        are left out, as polynomials make those at the ends.
        """
        import pandas as pd

        if self.status == "constant":
            return pd.DataFrame({"order": [0], "mode": self.modes})
        found = self._search
        histogram, reference = found.histogram, found.model.simplest
        terms, shares = np.zeros((3, correction.MAX_ORDER)), reference.copy()
        basis = correction.basis_and_means(histogram, reference, terms[correction.MEAN])
        rows: list[tuple[int, float]] = []
        for order in range(max(min(correction.MAX_ORDER + 1, shares.size), 1)):
            if order:
                terms[correction.KEPT, order - 1] = 1
                correction.fit_terms(histogram, reference, basis, terms, shares)
            heights = auto.cell_heights(found.cells, shares)
            turns = turning_cells(heights)
            held = np.add.reduceat(found.cells.counts, turns[:-1:2])
            cells = turns[1::2][held >= min(_FEWEST_IN_TREE, held.max())]
            peaks = [locate(found.cells, heights, cell)[0] for cell in cells]
            rows += [(order, mode) for mode in sorted(self._in_data_units(peaks))]
        return pd.DataFrame(rows, columns=["order", "mode"])

    def plot_evidence(self, ax: Any = None) -> Any:
        """Draw the evidence for each mode against the 5% line. Returns the axes."""
        from lpmode.plots.evidence import plot_evidence

        return plot_evidence(self, ax)

    def plot_mode_tree(self, ax: Any = None) -> Any:
        """Draw `mode_tree`: how the modes persist as the order grows. Returns the axes."""
        from lpmode.plots.evidence import plot_mode_tree

        return plot_mode_tree(self, ax)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each mode, indexed by the labels of `predict`."""
        frame = super().to_frame().assign(evidence=self.evidence, point_mass=self.point_mass)
        frame.loc[self.point_mass > 0, "height"] = np.inf
        return frame

    def _verdict(self) -> str:
        p = pvalue_text(self.pvalue)
        if self.pvalue > _LEVEL:
            if self.n_modes == 1:
                return f"There is no evidence of a second ({p})."
            return (
                f"That is the best estimate, but it is not proven: one mode is not ruled out ({p})."
            )
        if self.n_modes == 1:
            return f"That is the best estimate, but the test disagrees and points to more ({p})."
        proven = 2
        while proven < self.n_modes and self.pvalue_at_most(proven) <= _LEVEL:
            proven += 1
        if proven < self.n_modes:
            return (
                f"The data rule out one mode ({p}), but prove only {proven}: "
                f"for more, {pvalue_text(self.pvalue_at_most(proven))}."
            )
        return f"The data rule out one mode ({p})."

    def summary(self) -> str:
        """The result in plain words, saying so where the count and the test disagree."""
        if self.status == "constant":
            return self._opening()
        sentences = [self._opening(), self._verdict()]
        for mode, share in zip(self.modes, self.point_mass, strict=True):
            if share:
                where = number(mode, abs(self._search.span))
                sentences.append(f"The mode at {where} is a point mass of {share:.1%}.")
        if self.n_outliers:
            sentences.append(f"Set aside: {plural(self.n_outliers, 'wild value')}.")
        return " ".join([*sentences, f"Model: {self.reference_name} G with {self._terms_text()}."])


def find_modes(x: Any, *, weights: Any = None, nan_policy: str = "omit") -> FoundModes:
    """Count, place and test the modes of one variable, with nothing to tune.

    This extends the paper's algorithm: G and its LP terms are chosen from the data, and each
    valley is weighed by likelihood. It draws no random numbers, allows for ties, rounding,
    point masses and wild values, and does not depend on the units.

    Parameters
    ----------
    x : array_like
        The values of one variable.
    weights : array_like, optional
        How many times each value was seen, such as the counts of a histogram.
    nan_policy : {"omit", "raise"}
        Leave missing values out and count them, or refuse them.

    Examples
    --------
    >>> import lpmode
    >>> result = lpmode.find_modes(lpmode.datasets.acidity())
    >>> result.n_modes, result.modes.round(1), result.pvalue < 0.05
    (2, array([4.3, 6.2]), True)
    """
    return FoundModes(as_sample(x, weights, nan_policy))
