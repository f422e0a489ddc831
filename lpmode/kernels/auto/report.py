"""The table of peaks: where each is, what it holds, and where it is cut from the next."""

import numpy as np

from lpmode.kernels.auto import valleys
from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.auto.peaks import place_cut, place_peak
from lpmode.kernels.auto.profile import Profile
from lpmode.kernels.auto.tally import copy_into, rank, total
from lpmode.kernels.auto.ties import Ties
from lpmode.kernels.jit import Floats, Ints, borrowing, kernel

COLUMNS = 7
# CUT is the antimode after the peak, and STATISTIC the loss from filling the peak's valley.
MODE, TOP_START, TOP_END, CUT, MASS, POINT_SHARE, STATISTIC = range(COLUMNS)


@borrowing
def _share_below(cells: Cells, place: float) -> float:
    cell = min(max(rank(cells.edges, place) - 1, 0), cells.counts.size - 1)
    part = min(max((place - cells.edges[cell]) / cells.widths[cell], 0.0), 1.0)
    return (total(cells.counts[:cell]) + part * cells.counts[cell]) / cells.n


@borrowing
def _clear_of_points(profile: Profile, turns: Ints, peak: int, values: Floats, cut: float) -> float:
    """Move a cut that touches a point mass halfway to the next value."""
    edges = profile.cells.edges
    for side in (-1, 1):
        cell = turns[2 * peak + 2 + side]
        facing = cell + 1 if side < 0 else cell
        if cut == edges[facing] and profile.points[cell] >= 0:
            at = rank(values, cut - side * profile.cells.widths[cell]) - (1 if side > 0 else 0)
            beside = values[at] if 0 <= at < values.size else edges[facing - side]
            return 0.5 * (cut + side * max(side * beside, side * edges[facing - side]))
    return cut


@kernel
def tabulate(profile: Profile, values: Floats, needed: float, refitted: Floats) -> Floats:
    """The table on the standard scale, where POINT_SHARE holds the index of the tie, or -1.

    Writes the heights with each peak's top fitted again.
    """
    cells, heights = profile.cells, profile.heights
    turns = valleys.turning_cells(heights)
    peaks, before = np.empty((turns.size // 2, COLUMNS)), 0.0
    copy_into(refitted, heights)
    for peak in range(peaks.shape[0]):
        row, below = peaks[peak], 1.0
        row[MODE], row[TOP_START], row[TOP_END] = place_peak(profile, turns, peak, needed, refitted)
        row[POINT_SHARE], row[CUT] = profile.points[turns[2 * peak + 1]], np.nan
        row[STATISTIC] = np.nan
        if peaks.shape[0] > 1:
            row[STATISTIC] = valleys.weakest(cells, heights, turns, peak, peak).loss
        if peak + 1 < peaks.shape[0]:
            cut = place_cut(profile, turns, peak)
            row[CUT], below = (
                _clear_of_points(profile, turns, peak, values, cut),
                _share_below(cells, cut),
            )
        row[MASS], before = below - before, below
    return peaks


@borrowing
def _swap(peaks: Floats, column: int, start: int, stop: int) -> None:
    """Reverse a column between two rows."""
    for step in range((stop - start) // 2):
        first, last = start + step, stop - 1 - step
        peaks[first, column], peaks[last, column] = peaks[last, column], peaks[first, column]


@borrowing
def to_data_units(
    peaks: Floats, ties: Ties, scale: tuple[float, float], ends: tuple[float, float], n: float
) -> None:
    """Convert the table in place. `scale` is the origin and span, and `ends` the data's range."""
    size, (origin, span), (low, high) = peaks.shape[0], scale, ends
    for peak in range(size):
        row, tie = peaks[peak], int(peaks[peak, POINT_SHARE])
        for column in (MODE, TOP_START, TOP_END):
            value = min(max(origin + span * row[column], low), high)
            row[column] = ties.values[tie] if tie >= 0 else value
        row[CUT] = origin + span * row[CUT]
        row[POINT_SHARE] = ties.weights[tie] / n if tie >= 0 else 0.0
        if span < 0.0:
            row[TOP_START], row[TOP_END] = row[TOP_END], row[TOP_START]
    for column in range(COLUMNS if span < 0.0 else 0):
        _swap(peaks, column, 0, size - 1 if column == CUT else size)


@borrowing
def wrap(peaks: Floats, seam: float, period: float) -> None:
    """Close the circle at `seam`, and bring modes and cuts, each ascending, below the period."""
    size = peaks.shape[0]
    peaks[size - 1, CUT] = seam
    modes_below = cuts_below = 0
    for peak in range(size):
        modes_below += 1 if peaks[peak, MODE] < period else 0
        cuts_below += 1 if peaks[peak, CUT] < period else 0
    for column in range(COLUMNS):
        below = cuts_below if column == CUT else modes_below
        for peak in range(below if column <= CUT else size, size):
            peaks[peak, column] -= period
        _swap(peaks, column, 0, below)
        _swap(peaks, column, below, size)
        _swap(peaks, column, 0, size)
