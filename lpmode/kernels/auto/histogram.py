"""The cells that a smooth model must describe, and how well one does."""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.jit import Floats, kernel
from lpmode.kernels.numerics import fastmath


class Histogram(NamedTuple):
    centres: Floats
    widths: Floats
    log_widths: Floats
    counts: Floats
    n: float
    penalty: float  # what a parameter costs, in twice the log-likelihood


@kernel
def smooth_part(cells: Cells) -> Histogram:
    """Every cell but the point masses."""
    rows = np.empty((4, cells.counts.size))
    size, n = 0, 0.0
    for cell in range(cells.counts.size):
        if math.isnan(cells.points[cell]):
            left, right = cells.edges[cell], cells.edges[cell + 1]
            rows[0, size], rows[1, size] = 0.5 * (left + right), right - left
            rows[2, size], rows[3, size] = fastmath.log(right - left), cells.counts[cell]
            n += cells.counts[cell]
            size += 1
    # BIC, except that in huge samples a gain below the error of the cells buys nothing.
    penalty = math.log(max(n, 20.0)) + 1e-5 * n
    return Histogram(rows[0, :size], rows[1, :size], rows[2, :size], rows[3, :size], n, penalty)


@kernel
def log_likelihood(histogram: Histogram, shares: Floats) -> float:
    """Twice the log-likelihood of the counts, given each cell's probability."""
    counts = histogram.counts
    total = 0.0
    for i in range(counts.size):
        total += counts[i] * fastmath.log(shares[i])
    return 2.0 * total


@kernel
def quantile(histogram: Histogram, share: float) -> float:
    wanted = share * histogram.n
    for i in range(histogram.counts.size):
        count = histogram.counts[i]
        if wanted < count:
            return histogram.centres[i] + histogram.widths[i] * (wanted / count - 0.5)
        wanted -= count
    return histogram.centres[-1]


@kernel
def copy_into(target: Floats, source: Floats) -> None:
    """As `target[:] = source`, whose shape checks take seconds to compile."""
    for i in range(target.size):
        target[i] = source[i]
