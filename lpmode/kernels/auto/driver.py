"""Run the automatic method on each row of a block. It is the one way in, for any number of rows."""

from typing import NamedTuple

import numpy as np

from lpmode.kernels import status
from lpmode.kernels.auto.bimodality import bimodality_index
from lpmode.kernels.auto.cells import MOST_CELLS
from lpmode.kernels.auto.circle import emptiest_place, second_seam, unroll
from lpmode.kernels.auto.report import (
    COLUMNS,
    CUT,
    MASS,
    MODE,
    POINT_SHARE,
    STATISTIC,
    TOP_END,
    TOP_START,
    wrap,
)
from lpmode.kernels.auto.request import Request
from lpmode.kernels.auto.search import Search, search
from lpmode.kernels.auto.tally import copy_into, count_distinct, rank
from lpmode.kernels.jit import Floats, Ints, borrowing, kernel
from lpmode.kernels.rows import observed, range_status


class Searches(NamedTuple):
    """The results, an entry for each variable; the peaks of all variables follow one another."""

    status: Ints
    n_modes: Ints
    n_supported: Ints
    n_point_masses: Ints
    n: Floats
    effective_n: Floats
    dip: Floats
    valley: Floats  # the statistic against one mode
    separation: Floats
    bimodality: Floats
    peaks: Floats


def empty_searches(rows: int, columns: int) -> Searches:
    peaks = np.empty((rows * min(columns + 1, MOST_CELLS), COLUMNS))
    return Searches(*np.zeros((4, rows), np.int64), *np.zeros((6, rows)), peaks)  # type: ignore[call-arg]


@borrowing
def _write_constant(value: float, period: float, peak: Floats) -> None:
    peak[MODE] = peak[TOP_START] = peak[TOP_END] = value
    peak[CUT] = (value + 0.5 * period) % period if period else np.nan
    peak[MASS], peak[POINT_SHARE], peak[STATISTIC] = 1.0, 1.0, np.nan


@kernel
def search_rows(block: Floats, weights: Floats, request: Request, out: Searches) -> Search | None:
    """Search each row of `block`, sorted with NaNs last. `weights` is alike, or empty.

    Returns the workings of the last search.
    """
    filled, last, period = 0, None, request.period
    for row in range(block.shape[0]):
        x, counts, n = observed(block[row], weights[row])
        out.n[row] = n if request.counted else x.size
        out.status[row] = range_status(x[0], x[-1], out.n[row]) if x.size else status.ALL_MISSING
        if out.status[row] == status.OK:
            tally = count_distinct(x, counts, request.counted)
            if tally.values.size > 1:
                seam = unroll(tally, period, emptiest_place(tally, period)) if period else 0.0
                out.bimodality[row] = bimodality_index(tally)
                found = search(tally, request)
                place = second_seam(found, period) if period and not request.n_modes else np.nan
                if not np.isnan(place):
                    tally = count_distinct(x, counts, request.counted)
                    first = rank(tally.values, place % period) % tally.values.size
                    other_seam = unroll(tally, period, first)
                    other = search(tally, request)
                    if other.peaks.shape[0] < found.peaks.shape[0]:
                        found, seam = other, other_seam
                last = found
                peaks = out.peaks[filled : filled + found.peaks.shape[0]]
                for peak in range(peaks.shape[0]):
                    copy_into(peaks[peak], found.peaks[peak])
                    out.n_point_masses[row] += 1 if peaks[peak, POINT_SHARE] > 0.0 else 0
                if period:
                    wrap(peaks, seam, period)
                out.n_modes[row], out.n_supported[row] = peaks.shape[0], found.verdict.supported
                out.effective_n[row], out.dip[row] = found.profile.cells.n, found.dip
                out.valley[row] = found.verdict.against_at_most[0]
                out.separation[row] = found.separation
            else:
                out.status[row] = status.CONSTANT
        if out.status[row] == status.CONSTANT:
            _write_constant(x[0], period, out.peaks[filled])
            out.n_modes[row] = out.n_supported[row] = out.n_point_masses[row] = 1
            out.effective_n[row], out.valley[row] = out.n[row], -np.inf
        filled += out.n_modes[row]
    return last
