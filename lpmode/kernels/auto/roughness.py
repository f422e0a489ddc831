"""Measure how much more the data bunch than independent observations would.

Clusters, time series and heaps too slight to spread all show in this way.
"""

import math

import numpy as np

from lpmode.kernels.auto.tally import ODD, Tally, total
from lpmode.kernels.jit import Floats, borrowing, kernel

_MOST_CELLS = 150  # roughness is measured on at most this many cells of equal count
_FEWEST_IN_CELL = 8.0  # of at least this many observations
_COARSER = 2.5  # and again on cells this many times as large
_DOUBT = 8.0  # its logarithm must exceed this over the root of the number of cells
_SHRINK = 4.0  # and is then lowered by this over that root
_MOST_ROUGH = 12.0  # the most that it may divide n by, since narrow real peaks look rough too
_FEWEST_LEFT = 200.0  # and the least that it may leave


@borrowing
def _median(numbers: Floats) -> float:
    median = 0.0
    for i in range(numbers.size):
        below = 0
        for j in range(numbers.size):
            below += 1 if numbers[j] < numbers[i] else 0
        median = max(median, numbers[i]) if 2 * below < numbers.size else median
    return median


@kernel
def _at_scale(tally: Tally, worth: float, coarser: float) -> float:
    """The variance of third differences of log heights, as a multiple of what chance gives.

    Third differences ignore slopes and normal peaks, and their median ignores a few sharp edges.
    `worth` is the number of effective observations in a unit of weight.
    """
    values, weights = tally.values, tally.weights
    each = ODD * coarser * max(total(weights) / _MOST_CELLS, _FEWEST_IN_CELL / worth)
    rows = np.empty((4, _MOST_CELLS + 2))
    x, logs, counts, squares = rows[0], rows[1], rows[2], rows[3]
    size, held, left = 0, 0.0, 0.5 * (values[0] + values[1])
    for i in range(1, values.size - 1):
        held += weights[i]
        if held >= each:
            right = 0.5 * (values[i] + values[i + 1])
            x[size], logs[size] = 0.5 * (left + right), math.log(held / (right - left))
            counts[size] = worth * held
            size, held, left = size + 1, 0.0, right
    if size < 9:
        return 1.0
    for i in range(size - 3):
        width = x[i + 3] - x[i]
        a, c = (x[i + 1] - x[i]) / width, (x[i + 3] - x[i + 2]) / width
        b = 1.0 - a - c
        factors = (-b * c * (b + c), c * (a + b), -a * (b + c), a * b * (a + b))
        difference = variance = 0.0
        for j in range(4):
            difference += factors[j] * logs[i + j]
            variance += factors[j] ** 2 / counts[i + j]
        squares[i] = difference**2 / max(variance, 1e-300)
    ratio = _median(squares[: size - 3]) / 0.455  # the median of a squared standard normal
    error = 1.0 / math.sqrt(size - 3)
    return ratio * math.exp(-_SHRINK * error) if ratio > math.exp(_DOUBT * error) else 1.0


@kernel
def roughness(tally: Tally, worth: float) -> float:
    """The factor by which the effective sample size is to be divided."""
    most = min(worth * total(tally.weights) / _FEWEST_LEFT, _MOST_ROUGH)
    if most <= 1.0:
        return 1.0
    return min(max(_at_scale(tally, worth, 1.0), _at_scale(tally, worth, _COARSER)), most)
