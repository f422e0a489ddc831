"""The automatic search: cells, a skew-G model of them, then the modes that the data support."""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels import status
from lpmode.kernels.auto.cells import MOST_CELLS, Cells, make_cells
from lpmode.kernels.auto.choice import STEPS, Model, choose_model
from lpmode.kernels.auto.correction import KEPT
from lpmode.kernels.auto.families import UNIFORM
from lpmode.kernels.auto.histogram import Histogram, smooth_part
from lpmode.kernels.auto.peaks import locate, turning_cells
from lpmode.kernels.auto.polish import polish
from lpmode.kernels.auto.tally import (
    count_distinct,
    orient,
    point_masses,
    rank,
    without_wild_values,
)
from lpmode.kernels.auto.valleys import Profile, evidence, needed_support, without_weakest_peak
from lpmode.kernels.jit import Floats, Ints, kernel
from lpmode.kernels.rows import observed, range_status

_LOWEST_HEIGHT = 1e-30  # Below this a density on [0, 1] is flat, not a range of tiny hills.


class Search(NamedTuple):
    """Positions are on [0, 1], and `origin + span * position` in the data."""

    origin: float
    span: float
    cells: Cells
    histogram: Histogram
    model: Model
    profile: Profile
    pruned: Floats  # the model's heights, with the unsupported valleys filled
    heights: Floats  # and with each peak polished
    against_at_most: Floats  # entry k - 1: the evidence against at most k modes
    separation: float


class Searches(NamedTuple):
    """The results, a row for each variable; the modes of all rows follow one another."""

    status: Ints
    n: Floats
    n_modes: Ints
    n_point_masses: Ints
    against_one_mode: Floats
    separation: Floats
    peaks: Floats  # three rows: modes, antimodes and masses


def empty_searches(rows: int, columns: int) -> Searches:
    codes, n_modes, n_point_masses = np.zeros((3, rows), np.int64)
    n, against, separation = np.zeros((3, rows))
    modes = np.full((3, rows * min(columns + 1, MOST_CELLS // 2 + 1)), np.nan)
    return Searches(codes, n, n_modes, n_point_masses, against, separation, modes)


@kernel
def cell_heights(cells: Cells, shares: Floats) -> Floats:
    """The density in every cell, given a model of the cells that are not point masses."""
    n = smooth = 0.0
    for cell in range(cells.counts.size):
        n += cells.counts[cell]
        smooth += cells.counts[cell] if math.isnan(cells.points[cell]) else 0.0
    heights = np.empty(cells.counts.size)
    modelled = 0
    for cell in range(heights.size):
        count = cells.counts[cell]
        if math.isnan(cells.points[cell]):
            count = smooth * shares[modelled]
            modelled += 1
        width = cells.edges[cell + 1] - cells.edges[cell]
        heights[cell] = max(count / (n * width), _LOWEST_HEIGHT)
    return heights


@kernel
def _profile(cells: Cells, model: Model, peaks: int) -> Profile:
    widths = np.empty(cells.counts.size)
    n = 0.0
    for cell in range(widths.size):
        widths[cell] = cells.edges[cell + 1] - cells.edges[cell]
        n += cells.counts[cell]
    kept = top = 0
    for j in range(model.terms.shape[1]):
        if model.terms[KEPT, j] > 0.0:
            kept, top = kept + 1, j + 1
    # Many terms, high orders and spare components all ripple.
    flexibility = 0.75 * max(kept - 1, 0) + 0.5 * max(top - 6, 0)
    flexibility += 0.75 * max(model.components - peaks, 0) + 3.0 * (model.candidate == STEPS)
    # Large samples are fitted more closely. A bar that rises with n makes the count consistent.
    flexibility = min(flexibility, 4.0) + 1.5 * math.log(max(n / 1000.0, 1.0))
    # An LP term can put a peak anywhere, and on a flat G its every ripple is one.
    credit = 4.5 if kept == 0 else -1.5 if model.candidate == UNIFORM else 0.75
    return Profile(widths, cells.counts, n, flexibility, credit)


@kernel
def search(x: Floats, weights: Floats) -> Search:
    """Analyse sorted, finite values that are not all equal."""
    tally = without_wild_values(count_distinct(x, weights))
    origin, span = orient(tally)
    cells = make_cells(tally, point_masses(tally))
    histogram = smooth_part(cells)
    model = choose_model(histogram)
    modelled = cell_heights(cells, model.shares)
    peaks = turning_cells(modelled).size // 2
    profile = _profile(cells, model, peaks)

    plain = model.components <= peaks and not model.terms[KEPT].any()
    against_at_most = np.zeros(peaks)
    heights = filled = modelled
    pruning = True
    for _ in range(peaks - 1):
        filled, support = without_weakest_peak(profile, filled)
        left = turning_cells(filled).size // 2
        strength = evidence(profile, modelled, filled)
        for k in range(left, peaks):  # One filling can drown several peaks.
            against_at_most[k - 1] = strength
        peaks = left
        pruning = pruning and support <= needed_support(profile)
        if pruning:
            heights = filled
        if peaks == 1:
            break
    separation = 0.0
    if turning_cells(heights).size > 3:
        for cell in range(heights.size):
            separation += 0.5 * abs(heights[cell] - filled[cell]) * profile.widths[cell]
    polished = polish(cells, heights, plain)
    return Search(
        origin,
        span,
        cells,
        histogram,
        model,
        profile,
        heights,
        polished,
        against_at_most,
        separation,
    )


@kernel
def search_rows(block: Floats, weights: Floats, searches: Searches) -> None:
    """Search each row of `block`, sorted with NaNs last. `weights` is alike, or empty."""
    filled = 0
    for row in range(block.shape[0]):
        x, counts, n = observed(block[row], weights[row])
        state = range_status(x[0], x[-1], n) if x.size else status.ALL_MISSING
        searches.status[row], searches.n[row] = state, n
        if state == status.CONSTANT:
            searches.peaks[0, filled], searches.peaks[2, filled] = x[0], 1.0
            searches.n_modes[row] = searches.n_point_masses[row] = 1
        elif state == status.OK:
            found = search(x, counts)
            turns = turning_cells(found.heights)
            count = searches.n_modes[row] = turns.size // 2
            for peak in range(count):
                cell = turns[2 * peak + 1]
                position = locate(found.cells, found.heights, cell)[0]
                slot = peak if found.span > 0.0 else count - 1 - peak
                slot += filled
                searches.peaks[0, slot] = in_data_units(x, found.origin, found.span, position)
                stop = turns[2 * peak + 2] if peak < count - 1 else found.heights.size
                held = found.cells.counts[turns[2 * peak] if peak else 0 : stop].sum()
                searches.peaks[2, slot] = held / found.profile.n
                if peak < count - 1:
                    position = locate(found.cells, found.heights, stop)[0]
                    cut = in_data_units(x, found.origin, found.span, position)
                    searches.peaks[1, slot - (found.span < 0.0)] = cut
                searches.n_point_masses[row] += not math.isnan(found.cells.points[cell])
            searches.against_one_mode[row] = found.against_at_most[0]
            searches.separation[row] = found.separation
        filled += searches.n_modes[row]


@kernel
def in_data_units(x: Floats, origin: float, span: float, position: float) -> float:
    """Map a position back. One that stands for a value of sorted x becomes exactly that value."""
    value = origin + span * position
    above = min(rank(x, value), x.size - 1)
    for index in (max(above - 1, 0), above):
        if (x[index] - origin) / span == position or abs(x[index] - value) <= 4e-16 * abs(value):
            return x[index]
    return value
