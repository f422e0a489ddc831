"""Measure how much more the data bunch than independent observations would.

Clusters, time series and heaps too slight to spread all show in this way.
"""

import math

import numpy as np

from lpmode.kernels.auto.tally import ODD, Tally, total
from lpmode.kernels.jit import Floats, borrowing, kernel

_DOUBT = 5.0  # tune
_RCELLS = 150.0  # tune
_RCOUNT = 8.0  # tune
_POWER = 1.0  # tune
_MEDIAN_OF_CHI_SQUARE = 0.455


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
def roughness(tally: Tally, worth: float) -> float:
    """The variance of third differences of log heights, as a multiple of what chance gives.

    Third differences ignore slopes and normal peaks, and their median ignores a few sharp edges.
    `worth` is the number of effective observations in a unit of weight.
    """
    values, weights = tally.values, tally.weights
    each = ODD * max(total(weights) / _RCELLS, _RCOUNT / worth)
    rows = np.empty((4, int(_RCELLS) + 2))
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
    ratio = _median(squares[: size - 3]) / _MEDIAN_OF_CHI_SQUARE
    return max(ratio * math.exp(-_DOUBT / math.sqrt(size - 3)), 1.0) ** _POWER
