"""Count the distinct values of a sorted variable, and mark point masses and wild values."""

from typing import NamedTuple

import numpy as np

from lpmode.kernels.jit import Floats, Ints, inlined, kernel

_POINT_MASS_RATIO = 5.0  # to the heaviest of the two values on either side
_POINT_MASS_COUNT = 6.0
_POINT_MASS_SHARE = 0.01
_WILD_GROUP = 3.0  # So few values cannot be told from mistakes, however far away they lie.


class Tally(NamedTuple):
    values: Floats  # distinct and ascending
    below: Floats  # the weight before each value, then the total


@inlined
def rank_within(ascending: Floats, value: float, low: int, high: int) -> int:
    """As `rank`, where the answer is known to lie from `low` to `high`."""
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def rank(ascending: Floats, value: float) -> int:
    """How many entries are less than `value`."""
    return rank_within(ascending, value, 0, ascending.size)


@kernel
def _interquartile_range(x: Floats, weights: Floats) -> float:
    if not weights.size:
        return x[-1 - x.size // 4] - x[x.size // 4]
    quarter = 0.0
    for weight in weights:
        quarter += 0.25 * weight
    low, high = 0, x.size - 1
    below, above = weights[low], weights[high]
    while below <= quarter:
        low += 1
        below += weights[low]
    while above <= quarter:
        high -= 1
        above += weights[high]
    return x[high] - x[low]


@kernel
def count_distinct(x: Floats, weights: Floats) -> Tally:
    """Values that differ by round-off alone, as 0.1 + 0.2 and 0.3 do, count as one."""
    values, below = np.empty(x.size), np.empty(x.size + 1)
    round_off = 1e-7 * _interquartile_range(x, weights)
    size, total, last = 0, 0.0, -np.inf
    for i in range(x.size):
        if x[i] - last > min(round_off, 1e-12 * abs(x[i])):
            last = values[size] = x[i]
            below[size] = total
            size += 1
        total += weights[i] if weights.size else 1.0
    below[size] = total
    return Tally(values[:size], below[: size + 1])


@kernel
def without_wild_values(tally: Tally) -> Tally:
    """Peel tiny groups off the ends while they lie twice the range of the core away."""
    values, below = tally
    for _ in range(20):
        n = below[-1] - below[0]
        group = min(_WILD_GROUP, 0.2 * n) + 1e-9
        first = rank(below, below[0] + group) - 1
        last = rank(below, below[-1] - group) - 1
        if last - first < 2:
            break
        far = 2.0 * (values[last] - values[first])
        start, stop = 0, values.size
        for i in range(first):
            if values[i + 1] - values[i] > far:
                start = i + 1
        for i in range(values.size - 1, last, -1):
            if values[i] - values[i - 1] > far:
                stop = i
        if stop - start == values.size:
            break
        values, below = values[start:stop], below[start : stop + 1]
    return Tally(values, below)


@kernel
def orient(tally: Tally) -> tuple[float, float]:
    """Map the values, in place, onto [0, 1] with the longer tail on the right.

    Everything after this is blind to the units and their sign. Returns the origin and the
    signed span that map back.
    """
    values, below = tally
    origin, end = values[0], values[-1]
    span, lean = end - origin, 0.0
    for i in range(values.size):
        lean += (below[i + 1] - below[i]) * ((values[i] - origin) / span - 0.5)
    if lean > 0.0:
        origin, span = end, -span
        for i in range(values.size // 2):
            values[i], values[-1 - i] = values[-1 - i], values[i]
        for i in range((below.size + 1) // 2):
            below[i], below[-1 - i] = -below[-1 - i], -below[i]
    for i in range(values.size):
        values[i] = (values[i] - origin) / span
    return origin, span


@kernel
def point_masses(tally: Tally) -> Ints:
    """The indices of the values that are repeated far more often than their neighbours."""
    values, below = tally
    least = max(_POINT_MASS_COUNT, _POINT_MASS_SHARE * (below[-1] - below[0]))
    found = np.empty(int(1.0 / _POINT_MASS_SHARE) + 1, np.int64)
    count = 0
    for i in range(values.size):
        weight = below[i + 1] - below[i]
        if weight >= least:
            stands_out = True
            for k in range(max(i - 2, 0), min(i + 3, values.size)):
                if k != i and weight < _POINT_MASS_RATIO * (below[k + 1] - below[k]):
                    stands_out = False
            if stands_out:
                found[count] = i
                count += 1
    return found[:count]
