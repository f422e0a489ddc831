"""Refit each peak on its own, to place it better.

The model that counts peaks best does not place them best. A sparing one makes a skewed peak
symmetric and drags its mode towards its mean; a flexible one lets far-off data ripple its top.
"""

import math

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.auto.histogram import copy_into
from lpmode.kernels.auto.peaks import turning_cells
from lpmode.kernels.jit import Floats, kernel
from lpmode.kernels.numerics import fastmath
from lpmode.kernels.numerics.newton import match_moments

# What the polynomial must gain, in twice the log-likelihood, to replace a model that spends no
# more than one component on the peak, or one that has spare components or LP terms.
_OVER_PLAIN, _OVER_FLEXIBLE = 3.0, -8.0
_DEGREE = 3
_FOOT = 0.02  # of the peak's height: lower down the model stands
_FADE = 1.0  # The log height over which the polynomial takes over.
_FEWEST_CELLS = 6
_FEWEST_VALUES = 25.0


@kernel
def _straightened(cells: Cells, takeover: Floats, start: int, peak: int) -> Floats:
    """Each cell's place on a log scale that puts the peak midway between its two feet."""
    first, last = peak - start, peak - start
    while first > 0 and takeover[first - 1] > 0.0:
        first -= 1
    while last < takeover.size - 1 and takeover[last + 1] > 0.0:
        last += 1
    edges = cells.edges
    centre = 0.5 * (edges[peak] + edges[peak + 1])
    left, right = centre - edges[start + first], edges[start + last + 1] - centre
    bend = (right - left) / (left * right)
    places = np.zeros(takeover.size)
    for i in range(first, last + 1):
        offset = 0.5 * (edges[start + i] + edges[start + i + 1]) - centre
        if abs(right - left) > 1e-6 * left:
            places[i] = math.log1p(bend * offset) / math.log(right / left)
        else:
            places[i] = offset / left
    return places


@kernel
def _refit_basin(
    cells: Cells, heights: Floats, start: int, peak: int, stop: int, needed: float
) -> None:
    """Refit the log heights of a basin, in place, as a polynomial that fades out at its feet."""
    size = stop - start
    work = np.empty((4, size))
    takeover, log_base, before, after = work[0], work[1], work[2], work[3]
    counts, own, top = cells.counts[start:stop], heights[start:stop], heights[peak]
    floors = (heights[start - 1] if start else 0.0, heights[stop] if stop < heights.size else 0.0)
    n = mass = 0.0
    for i in range(size):
        if not math.isnan(cells.points[start + i]):
            return
        before[i] = own[i] * (cells.edges[start + i + 1] - cells.edges[start + i])
        n, mass = n + counts[i], mass + before[i]
        floor = max(floors[int(start + i > peak)], _FOOT * top)
        rise = min(max(fastmath.log(own[i] / floor) / _FADE, 0.0), 1.0)
        takeover[i] = rise * (2.0 - rise)
    if size < _FEWEST_CELLS or n < _FEWEST_VALUES:
        return
    places = _straightened(cells, takeover, start, peak)
    features = np.empty((_DEGREE + 1, size))
    target, theta = np.zeros(_DEGREE + 1), np.zeros(_DEGREE + 1)
    for i in range(size):
        before[i] /= mass
        term = takeover[i]
        log_base[i] = fastmath.log(before[i]) - term * fastmath.log(own[i] / top)
        for power in range(_DEGREE + 1):
            features[power, i] = term
            target[power] += term * counts[i] / n
            term *= places[i]
    theta[2] = -3.0
    match_moments(features, log_base, target, theta, after, (0.0, 1e-4 / n))
    gain = 0.0
    for i in range(size):
        gain += 2.0 * counts[i] * fastmath.log(after[i] / before[i])
    if gain > needed:
        for i in range(size):
            own[i] *= after[i] / before[i]


@kernel
def polish(cells: Cells, heights: Floats, plain: bool) -> Floats:
    """The heights with each peak refitted, unless that changes the count."""
    turns = turning_cells(heights)
    polished, trial = np.empty(heights.size), np.empty(heights.size)
    copy_into(polished, heights)
    for at in range(1, turns.size, 2):
        peak = turns[at]
        if peak in (0, heights.size - 1) or heights[peak + 1] > heights[peak] * (1.0 - 1e-7):
            continue  # An end or a plateau has no curve to refit.
        start, stop = turns[at - 1] + (at > 1), turns[at + 1] + (at == turns.size - 2)
        copy_into(trial, polished)
        _refit_basin(cells, trial, start, peak, stop, _OVER_PLAIN if plain else _OVER_FLEXIBLE)
        if turning_cells(trial).size == turns.size:
            copy_into(polished, trial)
    return polished
