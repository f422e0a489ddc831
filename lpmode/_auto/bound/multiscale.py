"""Dümbgen and Walther's test of where a density rises and falls.

Between two order statistics, the m observations inside are independent. Put each on a scale from
-1 at the left end to 1 at the right, and add them up. If the density rises nowhere there, that
sum is stochastically no larger than a sum of m uniforms, so a large one shows a rise.
"""

from typing import Any, NamedTuple

import numpy as np

from lpmode._auto.bound.critical import intervals, thresholds
from lpmode._auto.bound.ties import Cells
from lpmode.kernels.jit import Floats, Ints


class Slopes(NamedTuple):
    """Intervals in which the density rises somewhere (sign 1) or falls somewhere (-1).

    On a grid that happens from one cell to the next, so between `first` and `last`, the middles
    of the interval's outer cells. Otherwise these equal `start` and `end`.
    """

    sign: Floats
    start: Floats
    end: Floats
    first: Floats
    last: Floats
    size: Floats

    def take(self, which: Any) -> "Slopes":
        return Slopes(*(column[which] for column in self))


def _outward_sums(terms: Floats, middle: int) -> Floats:
    """Cumulative sums that are 0 at `middle`, so that wild values blur none nearer to it."""
    below = -np.cumsum(terms[:middle][::-1])[::-1]
    return np.concatenate([below, [0], np.cumsum(terms[middle:])])


def _largest_between(values: Floats, low: Ints, high: Ints) -> Floats:
    """The maximum of each values[low:high], or 0, from windows of doubling length."""
    largest, length = np.zeros(low.size), 1
    while (longer := high - low >= length).any():
        largest[longer] = np.maximum(values[low[longer]], values[high[longer] - length])
        values, length = np.maximum(values[:-length], values[length:]), 2 * length
    return largest


def _heap_allowance(cells: Cells, start: Floats, end: Floats, closed: bool) -> Floats:
    """The most that heaps can add to each interval's sum: the largest tie in or near it.

    A heap that drew its observations from inside an interval leaves the sum as it was, so only
    those at the ends matter, and they cannot carry more than one heap in or out.
    """
    extra = cells.counts - 1
    if not closed:  # A pile at a limit lies inside no interval, and came from beyond it.
        extra = np.minimum(extra, extra[1:-1].max(initial=0))
    places, reach = cells.left[extra > 0], (end - start) / 2
    return _largest_between(
        extra[extra > 0], *np.searchsorted(places, [start - reach, end + reach])
    )


def _with_outer_ends(cells: Cells) -> Cells:
    """Move the smallest and largest observation out to the edges, to serve as ends.

    Their ties then lie inside an interval, so that a pile at a limit can count as a peak.
    """
    first, last = np.flatnonzero(cells.counts)[[0, -1]]
    left, right, counts = (column[first : last + 1] for column in cells[:3])
    counts = np.concatenate([[1], counts, [1]])
    counts[1] -= 1
    counts[-2] -= 1
    left, right = (np.concatenate([left[:1], side, right[-1:]]) for side in (left, right))
    return cells._replace(left=left, right=right, counts=counts)


def slopes(cells: Cells, error: float, closed: bool = False) -> Slopes:
    """The intervals that rise or fall; the chance that any is wrong is at most `error`.

    `closed` says that the cells are a circle cut open, whose outer cells are like any other.
    """
    n = int(cells.counts.sum())
    ranks = intervals(n)
    if not ranks[0].size or np.count_nonzero(cells.counts) < 2:
        return Slopes(*np.empty((6, 0)))
    padded = not closed and cells.ties != "irregular"
    if padded:
        cells = _with_outer_ends(cells)
    below = np.append(0, np.cumsum(cells.counts))
    j, k = np.searchsorted(below, ranks, "right") - 1
    needed = thresholds(n, ranks[1] - ranks[0], error, cells.ties == "grid")
    apart = (cells.left[k] > cells.right[j]) & (below[k] > below[j + 1])
    j, k, needed = j[apart], k[apart], needed[apart]
    start, end, sizes = cells.right[j], cells.left[k], below[k] - below[j + 1]

    middles = cells.left / 2 + cells.right / 2
    origin = np.clip(0, middles[0], middles[-1])
    unit = np.ldexp(1.0, np.frexp(cells.right[-1] - cells.left[0])[1] - 1)  # No sum overflows.
    totals = _outward_sums(
        cells.counts * ((middles - origin) / unit), int(np.searchsorted(middles, origin))
    )
    half = (end - start) / unit / 2
    sums = (totals[k] - totals[j + 1] - sizes * ((start - origin) / unit + half)) / half
    round_off = np.finfo(float).eps * (k - j) * (abs(totals[k]) + abs(totals[j + 1])) / half
    firm = abs(sums) - round_off
    if cells.ties == "irregular":
        firm = (firm - _heap_allowance(cells, start, end, closed)) / np.sqrt(cells.repeats)
    elif cells.ties == "grid" and padded:  # Each outer cell gave up an observation.
        firm -= (j == 0).astype(float) + (k == middles.size - 1)
    first, last = (middles[j + 1], middles[k - 1]) if cells.ties == "grid" else (start, end)
    found = Slopes(np.sign(sums), start, end, first, last, sizes)
    return found.take(firm > needed * np.sqrt(sizes / 3))
