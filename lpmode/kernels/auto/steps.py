"""A step function as a candidate for G: beside a jump, smooth models ripple into false peaks."""

import numpy as np

from lpmode.kernels.auto.histogram import Histogram
from lpmode.kernels.jit import Floats, kernel
from lpmode.kernels.numerics import fastmath


@kernel
def fit_steps(histogram: Histogram, shares: Floats) -> float:
    """Write the cells' probabilities under the best partition; return its penalised score."""
    size, n = shares.size, histogram.n
    price = 3.0 * histogram.penalty  # a height, and a place, which costs double to search for
    work = np.zeros((4, size + 1))
    best, counts, widths, scores = work[0], work[1], work[2], work[3]
    starts = np.zeros(size + 1, np.int64)
    best[0] = price - 1e-3  # One step is the uniform family, which wins the tie.
    for stop in range(1, size + 1):
        count, width = histogram.counts[stop - 1], histogram.widths[stop - 1]
        for start in range(stop):
            counts[start] += count
            widths[start] += width
            height = fastmath.log(counts[start] / (n * widths[start]))
            scores[start] = best[start] + 2.0 * counts[start] * height
        top = 0
        for start in range(stop):
            if scores[start] > scores[top] + 1e-5:
                top = start
        starts[stop], best[stop] = top, scores[top] - price

    score, stop = best[size], size
    while stop:
        count = width = 0.0
        for i in range(starts[stop], stop):
            count += histogram.counts[i]
            width += histogram.widths[i]
        for i in range(starts[stop], stop):
            shares[i] = max(count / n, 1e-30) * histogram.widths[i] / width
            score += 2.0 * histogram.counts[i] * histogram.log_widths[i]
        stop = starts[stop]
    return score
