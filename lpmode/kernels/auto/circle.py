"""Cut a circle open, so that it can be searched as a line."""

import numpy as np

from lpmode.kernels.auto.families import quantile
from lpmode.kernels.auto.report import MASS, MODE
from lpmode.kernels.auto.search import Search
from lpmode.kernels.auto.tally import Tally, reverse, total
from lpmode.kernels.auto.valleys import turning_cells
from lpmode.kernels.jit import borrowing, kernel

_SHALLOW_SEAM = 0.2  # a circle is cut again if its seam is this share of a peak beside it


@borrowing
def emptiest_place(tally: Tally, period: float) -> int:
    """The value after the widest gap of the emptiest stretch."""
    values, weights, size = tally.values, tally.weights, tally.values.size
    wanted = min(2.0 * np.sqrt(total(weights)), 0.25 * total(weights))
    emptiest, first, last = np.inf, 0, 1
    stop, held = 0, 0.0
    for start in range(size):
        while stop <= start or (held < wanted and stop < start + size - 1):
            held += 0.5 * (weights[stop % size] + weights[(stop + 1) % size])
            stop += 1
        arc = values[stop % size] + period * (stop // size) - values[start]
        if held < emptiest * arc * (1.0 - 1e-9):
            emptiest, first, last = held / arc, start, stop
        held -= 0.5 * (weights[start] + weights[(start + 1) % size])
    emptiest, cut = np.inf, 0
    for i in range(first, last):
        before, after = i % size, (i + 1) % size
        gap = values[after] - values[before] + (period if after == 0 else 0.0)
        if weights[before] + weights[after] < emptiest * gap * (1.0 - 1e-9):
            emptiest, cut = (weights[before] + weights[after]) / gap, after
    return cut


@borrowing
def unroll(tally: Tally, period: float, first: int) -> float:
    """Turn the tally, in place, to start at the value `first`; return the seam before that."""
    values = tally.values
    for i in range(first):
        values[i] += period
    for numbers in (values, tally.weights, tally.variances):
        reverse(numbers[:first])
        reverse(numbers[first:])
        reverse(numbers)
    return 0.5 * (values[-1] + values[0] + period)


@kernel
def second_seam(found: Search, period: float) -> float:
    """The place opposite the heaviest peak, if the seam may have made a peak; else NaN.

    The seam is a valley that no model has paid for. Inside a second search it must pay.
    """
    heights, peaks, cells = found.profile.heights, found.peaks, found.profile.cells
    turns, share = turning_cells(heights), min(1.0 / np.sqrt(cells.n), 0.15)
    inner = quantile(cells, 1.0 - share) - quantile(cells, share)
    at_seam = 2.0 * share / (period / abs(found.span) - inner)
    if peaks.shape[0] < 2 or at_seam < _SHALLOW_SEAM * min(heights[turns[1]], heights[turns[-2]]):
        return np.nan
    heaviest = 0
    for peak in range(peaks.shape[0]):
        heaviest = peak if peaks[peak, MASS] > peaks[heaviest, MASS] * (1.0 + 1e-6) else heaviest
    return peaks[heaviest, MODE] + 0.5 * period
