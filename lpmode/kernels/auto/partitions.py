"""The best division of the cells into runs, each flat or each normal, by dynamic programming."""

import numpy as np

from lpmode.kernels.auto.cells import MOST_CELLS, Cells
from lpmode.kernels.jit import Floats, Ints, inlined, kernel
from lpmode.kernels.numerics import fastmath

_LOWEST_KEY = -(2**62)


@inlined
def _key(score: float, start: int, precision: float) -> int:
    """A score and its start in one integer, since the maximum of integers vectorises."""
    return int(score * precision) * MOST_CELLS + start


@inlined
def _precision(n: float) -> float:
    return min(1e4, 1e12 / n)


@kernel
def fit_steps(cells: Cells, price: float, shares: Floats) -> int:
    """Write the cells' probabilities under the best step function; return its number of jumps.

    Beside a jump, smooth models ripple into false peaks.
    """
    size, edges, precision = shares.size, cells.edges, _precision(cells.n)
    best, below, starts = np.zeros(size + 1), np.zeros(size + 1), np.zeros(size + 1, np.int64)
    for i in range(size):
        below[i + 1] = below[i] + cells.counts[i]
    for stop in range(1, size + 1):
        top = _LOWEST_KEY
        for start in range(stop):
            count = below[stop] - below[start]
            score = best[start] + 2.0 * count * fastmath.log(count / (edges[stop] - edges[start]))
            top = max(top, _key(score, start, precision))
        starts[stop], best[stop] = top % MOST_CELLS, top // MOST_CELLS / precision - price

    stop, jumps = size, -1
    while stop:
        start = starts[stop]
        height = max((below[stop] - below[start]) / cells.n, 1e-30) / (edges[stop] - edges[start])
        for i in range(start, stop):
            shares[i] = height * cells.widths[i]
        stop, jumps = start, jumps + 1
    return jumps


@kernel
def clusters(cells: Cells, price: float, variance: float) -> Ints:
    """For the best division into normal clusters, where the run that ends at each edge starts.

    All clusters have the given variance, or their own if it is 0.
    """
    size, precision = cells.counts.size, _precision(cells.n)
    work, starts = np.zeros((4, size + 1)), np.zeros(size + 1, np.int64)
    best, below, sums, squares = work[0], work[1], work[2], work[3]
    for i in range(size):
        count, x = cells.counts[i] + 1e-3, cells.centres[i]
        below[i + 1], sums[i + 1] = below[i] + count, sums[i] + count * x
        squares[i + 1] = squares[i] + count * (x * x + 0.25 * cells.widths[i] ** 2)
    for stop in range(1, size + 1):
        top = _LOWEST_KEY
        for start in range(stop):
            count = below[stop] - below[start]
            scatter = (squares[stop] - squares[start]) * count - (sums[stop] - sums[start]) ** 2
            scatter = max(scatter, 1e-12 * count * squares[stop])
            if variance:
                score = 2.0 * count * fastmath.log(count) - min(
                    scatter / (count * variance), 1e3 * count
                )
            else:
                score = count * fastmath.log(count**4 / scatter)
            top = max(top, _key(best[start] + score, start, precision))
        starts[stop], best[stop] = top % MOST_CELLS, top // MOST_CELLS / precision - price
    return starts
