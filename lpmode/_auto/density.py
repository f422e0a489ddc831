"""The fitted density of a search, and the one-peaked reference G that it is compared with."""

import numpy as np

from lpmode._auto.curve import Outline, free_curve, pinned_curve
from lpmode._results.densities import Tabulated
from lpmode.kernels.auto import report
from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.auto.search import Search
from lpmode.kernels.auto.ties import POINT_MASS
from lpmode.kernels.jit import Floats

_EMPTY_SEAM = 8.0  # A seam is an empty gap if it lacks this many values.


def _outline(found: Search, cells: Cells, heights: Floats, kept: np.ndarray) -> Outline:
    """The cells, turned to run the way that the data do."""
    lefts, rights = cells.edges[:-1][kept], cells.edges[1:][kept]
    rest = (cells.counts / cells.widths)[kept], np.maximum(heights[kept], 1e-40)
    if found.span > 0:
        return Outline(lefts, rights, *rest)
    return Outline(-rights[::-1], -lefts[::-1], *(array[::-1] for array in rest))


def _tabulated(
    found: Search, knots: Floats, heights: Floats, period: float | None, *points: Floats
) -> Tabulated:
    if not period:
        return Tabulated(found.origin, abs(found.span), knots, heights, *points)
    turns = (found.origin + abs(found.span) * knots) / period
    around, first = np.unique(turns % 1, return_index=True)
    knots = np.concatenate([[0], around[around > 0], [1]])
    return Tabulated(
        0.0, period, knots, np.interp(knots, around, heights[first], period=1), *points
    )


def _closed(outline: Outline, turns: Floats, n: float) -> Outline:
    """Carry an outline across the seam of a circle, which runs from `turns[-1]` to `turns[0]`."""
    lefts, rights, observed, heights = outline
    length, spare = turns[-1] - turns[0], 2 * (lefts[0] - turns[0])
    below = np.cumsum(observed * (rights - lefts))
    beside = min(np.sqrt(n), 0.15 * below[-1])
    low, high = np.interp([beside, below[-1] - beside], below, rights)
    floor = 2 * beside / n / (length - (high - low))
    if floor * n * spare < _EMPTY_SEAM:  # A model of a line tapers at its ends; a circle does not.
        first, last = np.searchsorted(rights, turns[[1, -2]]).clip(0, heights.size - 1)
        floor = min(floor, 0.9 * heights[first], 0.9 * heights[last])
        outer = (np.arange(heights.size) < first) | (np.arange(heights.size) > last)
        outline = outline._replace(heights=np.where(outer, np.maximum(heights, floor), heights))
    else:
        floor = heights[[0, -1]].min() * min(0.1 * length / spare, 1) ** 4
    if spare <= 0:
        return outline
    extra = ([turns[0], rights[-1]], [lefts[0], turns[-1]], [0, 0], [floor, floor])
    return Outline(*(np.r_[e[0], a, e[1]] for a, e in zip(outline, extra, strict=True)))


def fitted_density(found: Search, period: float | None) -> Tabulated:
    profile, peaks, unit = found.profile, found.peaks, abs(found.span)
    is_point = found.ties.reaches == POINT_MASS
    points, shares = found.ties.values[is_point], found.ties.weights[is_point] / found.weight
    outline = _outline(found, profile.cells, found.refitted, profile.points < 0)
    tops = ((peaks[:, [report.TOP_START, report.TOP_END]] - found.origin) / unit).clip(-1e30, 1e30)
    turns = np.append(0, ((peaks[:, [report.MODE, report.CUT]] - found.origin) / unit).ravel())
    turns[[0, -1]] = outline.lefts[0], outline.rights[-1]
    turns[1:-1] = turns[1:-1].clip(turns[0], turns[-1])
    if period:
        spare = period / unit - (turns[-1] - turns[0])
        turns[[0, -1]] += -spare / 2, spare / 2
        outline = _closed(outline, turns, found.profile.cells.n)
    owners = np.searchsorted(peaks[:-1, report.CUT], points)
    masses = np.maximum(peaks[:, report.MASS] - np.bincount(owners, shares, len(peaks)), 1e-12)
    knots, heights = pinned_curve(
        outline, np.maximum.accumulate(turns), tops, masses / masses.sum(), bool(period)
    )
    points = points % period if period else points
    order = np.argsort(points)
    return _tabulated(found, knots, heights, period, points[order], shares[order])


def reference_density(found: Search, period: float | None) -> Tabulated:
    cells = found.cells
    outline = _outline(found, cells, found.model.reference / cells.widths, cells.widths > 0)
    return _tabulated(found, *free_curve(outline), period)


def prominences(tops: Floats, valleys: Floats) -> Floats:
    """The share of each peak's height that stands above the highest way to a taller peak.

    `valleys` has the height after each peak; the last closes a circle, and is NaN on a line.
    """
    size, rises = tops.size, np.ones(tops.size)
    for peak in range(size):
        for side in (-1, 1):
            col = np.inf
            for step in range(1, size):
                other = (peak + side * step) % size
                col = np.minimum(col, valleys[other if side < 0 else other - 1])
                if tops[other] > tops[peak] and col == col:
                    rises[peak] = min(rises[peak], 1 - col / tops[peak])
    return rises.clip(0, 1)
