"""The automatic method on one variable: floats in, plain data out."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lpmode._auto import smoothing
from lpmode._results.densities import Tabulated, single_value
from lpmode.kernels.auto import choice, correction, valleys
from lpmode.kernels.auto import driver as auto
from lpmode.kernels.auto.peaks import locate, turning_cells
from lpmode.kernels.auto.polish import polish
from lpmode.kernels.jit import Floats, Ints

_FEWEST_IN_TREE = 5


def pvalue_of(evidence: Any) -> Any:
    """The upper normal tail; 1 where there is no valley to speak of, and never 0."""
    from scipy.special import ndtr

    return np.where(np.asarray(evidence) > 0, np.maximum(ndtr(-evidence), 1e-300), 1.0)


@dataclass(frozen=True)
class Settings:
    period: float | None = None
    n_modes: int | None = None
    resolution: float | None = None
    min_mass: float | None = None
    effective_n: float | None = None
    counted: bool = True
    tested: bool = True


@dataclass(frozen=True, eq=False)
class Analysis:
    settings: Settings
    constant: bool
    modes: Floats
    antimodes: Floats
    masses: Floats
    prominence: Floats
    evidence: Floats
    point_mass: Floats
    tops: Floats
    pvalues: Floats
    n_supported: int
    separation: float
    n_outliers: int
    resolution: float
    effective_n: float
    density: Tabulated
    reference: Tabulated | None
    reference_name: str
    lp_means: Floats
    selected: Ints
    thresholds: Floats
    x: Floats
    search: Any = None

    def notes(self, to_data: Callable[[Floats], Floats]) -> tuple[str, ...]:
        return ()

    def population(self) -> Tabulated:
        """The fit with every peak refitted: a skew too slight to keep still moves the mode."""
        if self.constant:
            return self.density
        return _density(self.x, self.search, polish(self.search.cells, self.search.pruned, False))

    def mode_tree(self) -> list[tuple[int, float]]:
        if self.constant:
            return [(0, self.modes[0])]
        found = self.search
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
            rows += [(order, mode) for mode in sorted(_placed(self.x, found, peaks))]
        return rows


def _placed(x: Floats, found: auto.Search, positions: Any) -> Floats:
    return np.array([auto.in_data_units(x, found.origin, found.span, float(p)) for p in positions])


def _tabulated(found: auto.Search, heights: Floats, *point_masses: Floats) -> Tabulated:
    knots, curve = smoothing.curve(found.cells, heights, found.model.candidate == choice.STEPS)
    return Tabulated(found.origin, found.span, knots, curve, *point_masses)


def _density(x: Floats, found: auto.Search, heights: Floats) -> Tabulated:
    is_point = ~smoothing.smooth_cells(found.cells)
    points = _placed(x, found, found.cells.points[is_point])
    shares = found.cells.counts[is_point] / found.cells.counts.sum()
    order = np.argsort(points)
    return _tabulated(found, heights, points[order], shares[order])


def _constant(x: Floats, n: float, settings: Settings) -> Analysis:
    none, one = np.empty(0), np.ones(1)
    modes = (x[:1].copy(), none, one, one, one * np.nan, one, np.full((1, 2), x[0]))
    model = (single_value(x[0]), None, "none", none, np.empty(0, np.int64), none)
    return Analysis(settings, True, *modes, one, 1, 0.0, 0, 0.0, n, *model, x)


def analyse(
    values: Floats, weights: Floats, settings: Settings, edges: Floats | None = None
) -> Analysis:
    if weights.size:
        order = np.argsort(values)
        order = order[weights[order] > 0]
        x, weights = values[order], weights[order]
        if not settings.counted:
            kish = weights.sum() ** 2 / (weights**2).sum() if settings.tested else 1e5
            weights = weights / weights.sum() * (settings.effective_n or kish)
    else:
        x = np.sort(values)
    n = float(weights.sum()) if weights.size else x.size
    if x[0] == x[-1]:
        return _constant(x, n, settings)
    from scipy.signal import peak_prominences

    found = auto.search(x, weights)
    heights, profile, model = found.heights, found.profile, found.model
    ascending = slice(None, None, 1 if found.span > 0 else -1)
    cells = turning_cells(heights)[1:-1][ascending]
    positions = _placed(x, found, (locate(found.cells, heights, cell)[0] for cell in cells))
    modes, antimodes = positions[::2], positions[1::2]
    point_mass = (~smoothing.smooth_cells(found.cells) * profile.counts / profile.n)[cells[::2]]
    rises = peak_prominences(np.pad(heights, 1), cells[::2] + 1)[0] / heights[cells[::2]]
    evidence, filled = np.full(modes.size, np.nan), np.empty(heights.size)
    for peak in range(modes.size if modes.size > 1 else 0):
        valleys.without_peak(profile, found.pruned, turning_cells(found.pruned), peak, filled)
        evidence[ascending][peak] = valleys.evidence(profile, found.pruned, filled)
    density = _density(x, found, heights)
    steps = np.append(0, np.cumsum(density.point_shares))
    below = density.cdf(antimodes) + steps[np.searchsorted(density.points, antimodes, "right")]
    orders = np.arange(1, correction.MAX_ORDER + 1)
    costs = [correction.term_cost(found.histogram.penalty, order) for order in orders.tolist()]
    analysis = Analysis(
        settings,
        False,
        modes,
        antimodes,
        np.diff(np.concatenate([[0], below, [1]])),
        np.where(point_mass > 0, 1, rises),
        evidence,
        point_mass,
        np.column_stack([modes, modes]),
        pvalue_of(found.against_at_most),
        modes.size,
        found.separation,
        round(n - profile.n),
        0.0,
        n,
        density,
        _tabulated(found, auto.cell_heights(found.cells, model.reference)),
        choice.NAMES[model.candidate],
        model.terms[correction.MEAN] * np.sign(found.span) ** orders,
        orders[model.terms[correction.KEPT] > 0],
        np.sqrt(np.array(costs) / max(found.histogram.n, 1)),
        x,
        found,
    )
    if settings.tested:
        return analysis
    return replace(analysis, evidence=evidence * np.nan, pvalues=analysis.pvalues * np.nan)
