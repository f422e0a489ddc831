"""Count the distinct values of a sorted variable, and bring them to a standard scale."""

from typing import NamedTuple

import numpy as np

from lpmode.kernels.jit import Floats, borrowing, inlined, kernel

# Rounded data hit round ratios exactly, and round-off would then make the result depend on
# the units. Thresholds are multiplied by this to keep them off such ratios.
ODD = 1.000371
_BLUR_GAP = 0.01  # values this close, in local mean gaps, are all but tied
_BLUR_WINDOW = 24  # the values on either side that give the local mean gap
_BLURRED_SHARE = 0.2  # such values are joined if they are this share of all
_BLURRED_GROUPS = 25  # and form this many groups; fewer may be real, tight peaks
_WILD_GROUP = 3.0  # so few values cannot be told from mistakes, however far away they lie
_WILD_DISTANCE = 2.0  # they are set aside beyond this many ranges of the other values


class Tally(NamedTuple):
    values: Floats  # distinct and ascending
    weights: Floats
    variances: Floats  # of each weight; the same as the weight for independent observations
    reaches: Floats  # the width of the widest heap that was spread over each value; or empty


@inlined
def total(numbers: Floats) -> float:
    result = 0.0
    for i in range(numbers.size):
        result += numbers[i]
    return result


@inlined
def rank(ascending: Floats, value: float) -> int:
    """How many entries are less than `value`."""
    low, high = 0, ascending.size
    while low < high:
        middle = (low + high) // 2
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@borrowing
def copy_into(target: Floats, source: Floats) -> None:
    """As `target[:] = source`, whose shape checks take seconds to compile."""
    for i in range(target.size):
        target[i] = source[i]


@inlined
def part(tally: Tally, start: int, stop: int) -> Tally:
    values, weights, variances, reaches = tally
    return Tally(
        values[start:stop], weights[start:stop], variances[start:stop], reaches[start:stop]
    )


@borrowing
def interquartile_range(x: Floats, weights: Floats) -> float:
    if not weights.size:
        return x[-1 - x.size // 4] - x[x.size // 4]
    quarter = 0.25 * total(weights)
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
def count_distinct(x: Floats, weights: Floats, counted: bool) -> Tally:
    """Values that differ by round-off alone, as 0.1 + 0.2 and 0.3 do, count as one.

    Sampling weights are scaled to a mean of 1, and each adds its square to the variance.
    """
    rows = np.empty((3, x.size))
    values, sums, variances = rows[0], rows[1], rows[2]
    round_off = 1e-7 * interquartile_range(x, weights)
    unit = 1.0 if counted or not weights.size else x.size / total(weights)
    size, last = 0, -np.inf
    for i in range(x.size):
        weight = unit * weights[i] if weights.size else 1.0
        variance = weight if counted else weight * weight
        if x[i] - last > min(round_off, 1e-12 * abs(x[i])):
            last = values[size] = x[i]
            sums[size], variances[size] = weight, variance
            size += 1
        else:
            sums[size - 1] += weight
            variances[size - 1] += variance
    return Tally(values[:size], sums[:size], variances[:size], variances[:0])


@kernel
def without_blur(tally: Tally) -> Tally:
    """Join values that are all but tied, if they form many groups, as blurred ties do."""
    values, weights, variances, _ = tally
    size = values.size
    if size < 2 * _BLURRED_GROUPS:
        return tally
    # A quick count over the middle values spares nearly all data the rest.
    joined, width = 0, 2 * _BLUR_WINDOW
    gaps, later, latest = values[_BLUR_WINDOW - 1 :], values[_BLUR_WINDOW:], values[width:]
    for i in range(size - width):
        local = ODD * _BLUR_GAP * (latest[i] - values[i])
        joined += 1 if (later[i] - gaps[i]) * width < local else 0
    if joined + 1 < 0.5 * _BLURRED_SHARE * (size - width):
        return tally
    close, joined = np.empty(size, np.bool_), 0
    close[0] = False
    for i in range(1, size):
        first, last = max(i - _BLUR_WINDOW, 0), min(i + _BLUR_WINDOW, size - 1)
        close[i] = (values[i] - values[i - 1]) * (last - first) < ODD * _BLUR_GAP * (
            values[last] - values[first]
        )
        joined += 1 if close[i] else 0
    if joined < _BLURRED_SHARE * size:
        return tally
    groups = 0
    for i in range(1, size):
        groups += 1 if close[i] and not close[i - 1] else 0
    if groups < _BLURRED_GROUPS:
        return tally
    at = 0
    for i in range(1, size):
        if close[i]:
            weights[at], variances[at] = weights[at] + weights[i], variances[at] + variances[i]
            values[at] += (values[i] - values[at]) * weights[i] / weights[at]
        else:
            at += 1
            values[at], weights[at], variances[at] = values[i], weights[i], variances[i]
    return part(tally, 0, at + 1)


@kernel
def without_wild_values(tally: Tally) -> Tally:
    """Peel tiny groups off the ends while they lie far from all the rest."""
    group = min(_WILD_GROUP, 0.2 * total(tally.weights)) + 1e-9
    for _ in range(20):
        values, weights = tally.values, tally.weights
        first, last = 0, values.size - 1
        below, above = weights[first], weights[last]
        while below <= group and first < last:
            first += 1
            below += weights[first]
        while above <= group and first < last:
            last -= 1
            above += weights[last]
        if last - first < 2:
            break
        far = ODD * _WILD_DISTANCE * (values[last] - values[first])
        start, stop = 0, values.size
        for i in range(first):
            if values[i + 1] - values[i] > far:
                start = i + 1
        for i in range(values.size - 1, last, -1):
            if values[i] - values[i - 1] > far:
                stop = i
        if stop - start == values.size:
            break
        tally = part(tally, start, stop)
    return tally


@borrowing
def reverse(numbers: Floats) -> None:
    for i in range(numbers.size // 2):
        numbers[i], numbers[numbers.size - 1 - i] = numbers[numbers.size - 1 - i], numbers[i]


@borrowing
def standardise(tally: Tally) -> tuple[float, float]:
    """Map the values, in place, onto a range of 1 with the longer tail on the right.

    Everything after this is blind to the units and their sign. Zero goes to the middle value,
    where precision is most needed. Returns the origin and the signed span that map back.
    """
    values, weights = tally.values, tally.weights
    origin, span = values[values.size // 2], values[-1] - values[0]
    for i in range(values.size):
        values[i] = (values[i] - origin) / span
    for i in range(tally.reaches.size):
        tally.reaches[i] /= span
    middle, lean = 0.5 * (values[0] + values[-1]), 0.0
    for i in range(values.size):
        lean += weights[i] * (values[i] - middle)
    if lean > 0.0:
        span = -span
        for numbers in (values, weights, tally.variances, tally.reaches):
            reverse(numbers)
        for i in range(values.size):
            values[i] = -values[i]
    for i in range(1, values.size):  # Values that the map has made equal are kept apart.
        least = values[i - 1] + max(4e-15 * abs(values[i - 1]), 1e-90)
        if values[i] < least:
            values[i] = least
    return origin, span
