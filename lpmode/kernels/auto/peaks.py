"""Place the peaks and the cuts between them.

The model that counts peaks best does not place them best. A sparing one makes a skewed peak
symmetric and drags its mode towards its mean; a flexible one ripples its top. So the top of each
peak is fitted again on its own.
"""

import math

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.auto.profile import Profile
from lpmode.kernels.auto.valleys import LEVEL
from lpmode.kernels.jit import Floats, Ints, borrowing, kernel
from lpmode.kernels.numerics import fastmath
from lpmode.kernels.numerics.newton import match_moments

_FLAT_HEIGHT = 0.95  # a top is flat if the cells above this share of its height
_FLAT_SHARE = 0.45  # hold this share of the peak's data
_FLAT_COUNT = 30.0  # and this many observations
_FOOT = 0.05  # a peak is fitted again down to this share of its height
_ABOVE_VALLEY = 0.15  # and to this share of the way up from its valleys
_FEWEST_CELLS = 5  # if that takes in this many cells
_FEWEST_VALUES = 20.0  # and this many observations


@borrowing
def _above(profile: Profile, turns: Ints, peak: int, share: float) -> tuple[int, int]:
    """The cells around a peak that rise above `share` of its height, and clear of its valleys."""
    heights, top = profile.heights, turns[2 * peak + 1]
    first = last = top
    for side in (-1, 1):
        end, at = turns[2 * peak + 1 + side], top
        lowest = share * heights[top]
        if 0 <= peak + side < turns.size // 2:
            lowest = max(lowest, heights[end] + _ABOVE_VALLEY * (heights[top] - heights[end]))
        while at != end and heights[at + side] > lowest and profile.points[at + side] < 0:
            at += side
        first, last = min(first, at), max(last, at)
    return first, last + 1


@borrowing
def _held(cells: Cells, start: int, stop: int) -> float:
    held = 0.0
    for i in range(start, stop):
        held += cells.counts[i]
    return held


@borrowing
def _vertex(centres: Floats, heights: Floats, i: int) -> float:
    """The turning point of a parabola through three log heights: exact for a normal peak."""
    left, right = centres[i] - centres[i - 1], centres[i + 1] - centres[i]
    before = math.log(heights[i] / heights[i - 1]) / left
    after = math.log(heights[i + 1] / heights[i]) / right
    if before * after > 0.0 or before == after:
        return centres[i]
    return centres[i] - 0.5 * left + 0.5 * (left + right) * before / (before - after)


@borrowing
def _level_run(heights: Floats, cell: int) -> tuple[int, int]:
    first = last = cell
    low, high = heights[cell] / LEVEL**2, heights[cell] * LEVEL**2
    while first > 0 and low <= heights[first - 1] <= high:
        first -= 1
    while last < heights.size - 1 and low <= heights[last + 1] <= high:
        last += 1
    return first, last + 1


@kernel
def _refit(profile: Profile, start: int, stop: int, centre: float, fitted: Floats) -> float:
    """Fit the log heights as a cubic; return its gain over the model, in twice the log-likelihood.

    The cubic is on a log scale that puts the peak midway between its two feet.
    """
    cells, size = profile.cells, stop - start
    features, log_widths = np.empty((3, size)), np.empty(size)
    target, theta = np.zeros(3), np.zeros(3)
    left, right = centre - cells.edges[start], cells.edges[stop] - centre
    left, right = max(left, 0.03 * right), max(right, 0.03 * left)
    bend, n, mass = (right - left) / (left * right), _held(cells, start, stop), 0.0
    straight, stretch = abs(right - left) < 1e-4 * left, math.log(right / left)
    for i in range(size):
        offset = cells.centres[start + i] - centre
        z = offset / left if straight else fastmath.log(1.0 + bend * offset) / stretch
        features[0, i], features[1, i], features[2, i] = z, z * z, z * z * z
        log_widths[i] = fastmath.log(cells.widths[start + i])
        mass += profile.heights[start + i] * cells.widths[start + i]
    for power in range(3):
        for i in range(size):
            target[power] += features[power, i] * cells.counts[start + i] / n
    theta[1] = -2.0
    match_moments(features, log_widths, target, theta, fitted, (0.0, 1e-4 / n))
    gain = 0.0
    for i in range(size):
        fitted[i] /= cells.widths[start + i]
        ratio = fitted[i] * mass / profile.heights[start + i]
        gain += 2.0 * cells.counts[start + i] * fastmath.log(ratio)
    return gain


@borrowing
def _blend(profile: Profile, start: int, fitted: Floats, refitted: Floats) -> None:
    """Write a refit with the model's mass, fading into the model where the window ends."""
    heights, widths, size = profile.heights, profile.cells.widths, fitted.size
    mass = 0.0
    for i in range(start, start + size):
        mass += heights[i] * widths[i]
    for i in range(size):
        inside = min(i + 1 if start else size, size - i if start + size < heights.size else size)
        own = min(inside / (1.0 + 0.15 * size), 1.0)
        refitted[start + i] = own * mass * fitted[i] + (1.0 - own) * heights[start + i]


@kernel
def place_peak(
    profile: Profile, turns: Ints, peak: int, needed: float, refitted: Floats
) -> tuple[float, float, float]:
    """The mode, and the ends of its flat top. A refit stands if its gain is above `needed`,
    and is then written into `refitted`.
    """
    cells, heights, top = profile.cells, profile.heights, turns[2 * peak + 1]
    if profile.points[top] >= 0:
        return cells.centres[top], cells.centres[top], cells.centres[top]
    start, stop = _above(profile, turns, peak, _FLAT_HEIGHT)
    basin = _held(cells, turns[2 * peak], turns[2 * peak + 2] + 1)
    if stop - start > 2 and _held(cells, start, stop) > max(_FLAT_SHARE * basin, _FLAT_COUNT):
        return 0.5 * (cells.edges[start] + cells.edges[stop]), cells.edges[start], cells.edges[stop]
    start, stop = _level_run(heights, top)
    mode, level = 0.5 * (cells.edges[start] + cells.edges[stop]), stop - start > 1
    if not level:
        at_end = top == 0 or top == heights.size - 1
        mode = cells.edges[top + (top > 0)] if at_end else _vertex(cells.centres, heights, top)
        if at_end:
            return mode, mode, mode
    share = _FOOT
    while share < 0.85 and needed < np.inf:  # Narrow the window until a cubic can follow the data.
        start, stop = _above(profile, turns, peak, share)
        if stop - start < _FEWEST_CELLS or _held(cells, start, stop) < _FEWEST_VALUES:
            break
        fitted = np.empty(stop - start)
        if _refit(profile, start, stop, mode, fitted) > needed:
            _blend(profile, start, fitted, refitted)
            best = 0
            for i in range(fitted.size):
                best = i if fitted[i] > fitted[best] else best
            if 0 < best < fitted.size - 1:
                mode = _vertex(cells.centres[start:stop], fitted, best)
            elif level:  # The peak leans on a sharp edge.
                at = start + best
                at_end = at == 0 or at == heights.size - 1
                mode = cells.edges[at + (at > 0)] if at_end else cells.centres[at]
            break
        if needed > 0.0:
            break
        share += 0.35 * (1.0 - share)
    return mode, mode, mode


@borrowing
def place_cut(profile: Profile, turns: Ints, peak: int) -> float:
    """The lowest point after a peak; in an empty gap or on a level floor, the middle."""
    cells, heights, valley = profile.cells, profile.heights, turns[2 * peak + 2]
    before, after = turns[2 * peak + 1], turns[2 * peak + 3]
    start, stop = _level_run(heights, valley)
    start, stop = max(start, before + 1), min(stop, after)
    widest, middle, i = 0.0, 0.0, before + 1
    while i < after:
        first = i
        while i < after and cells.counts[i] < 1e-6:
            i += 1
        if first <= stop and i >= start and cells.edges[i] - cells.edges[first] > widest * LEVEL:
            widest = cells.edges[i] - cells.edges[first]
            middle = 0.5 * (cells.edges[first] + cells.edges[i])
        i += 1
    if widest > 0.5 * (cells.edges[stop] - cells.edges[start]):
        return middle
    # A valley beside a point mass ends where the point mass begins.
    if profile.points[start - 1] >= 0 and profile.points[stop] < 0:
        return cells.edges[start]
    if profile.points[stop] >= 0 and profile.points[start - 1] < 0:
        return cells.edges[stop]
    if stop - start > 1 or profile.points[stop] >= 0:
        return 0.5 * (cells.edges[start] + cells.edges[stop])
    return _vertex(cells.centres, heights, valley)
