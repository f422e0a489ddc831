"""The bimodality index of Wang and others (2009), at the best split into two groups."""

import math

from lpmode.kernels.auto.tally import Tally, total
from lpmode.kernels.jit import borrowing

# A split that sets a few wild values apart is no second population.
_SMALLEST_SHARE = 0.05
_SMALLEST_COUNT = 3.0


@borrowing
def bimodality_index(tally: Tally) -> float:
    """The root of the variance between the groups over that within them; 0 if none can be made."""
    values, weights = tally.values, tally.weights
    n, origin, span = total(weights), values[values.size // 2], values[-1] - values[0]
    first = second = 0.0
    for i in range(values.size):
        z = (values[i] - origin) / span
        first, second = first + weights[i] * z, second + weights[i] * z * z
    mean, smallest = first / n, max(_SMALLEST_SHARE * n, _SMALLEST_COUNT) * (1.0 - 1e-9)
    below = departure = between = 0.0
    for i in range(values.size - 1):
        below += weights[i]
        departure += weights[i] * ((values[i] - origin) / span - mean)
        allowed = 1.0 if min(below, n - below) >= smallest else 0.0
        between = max(between, allowed * n * departure**2 / max(below * (n - below), 1e-300))
    within = second - first * mean - between
    return math.sqrt(between / within) if within > 1e-12 * between else math.inf if between else 0.0
