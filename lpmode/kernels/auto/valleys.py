"""Weigh a mode by what the likelihood loses when its valley is filled.

Filling is isotonic regression: mass slides off the peak into the valley until the stretch only
rises towards the neighbouring peak. No density without that valley is closer to the model.
"""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto.histogram import copy_into
from lpmode.kernels.auto.peaks import turning_cells
from lpmode.kernels.jit import Floats, Ints, kernel
from lpmode.kernels.numerics import fastmath
from lpmode.kernels.numerics.newton import match_moments, tilt

_PLACES = 1.5  # A peak on a share m of the data could have arisen in about 1 / m places.
_MOST_STRETCH = 3.0
_LEVEL = 1.0 + 1e-9  # Round-off on a plateau is no fall.


class Profile(NamedTuple):
    """The data that a density is judged on, and how freely the density was searched for."""

    widths: Floats
    counts: Floats
    n: float
    flexibility: float  # in twice the log-likelihood
    credit: float  # the part of a peak's allowance that the choice of model has paid already


@kernel
def _fill(heights: Floats, widths: Floats, start: int, top: int, filled: Floats) -> None:
    """Pool adjacent violators, so that `filled` never falls on the way from `start` to `top`."""
    copy_into(filled, heights)
    step = 1 if top > start else -1
    pools = np.empty((abs(top - start) + 1, 3))  # mass, width, cells
    count = 0
    for cell in range(start, top + step, step):
        mass, width, members = heights[cell] * widths[cell], widths[cell], 1.0
        while count and pools[count - 1, 0] / pools[count - 1, 1] > _LEVEL * mass / width:
            count -= 1
            mass, width = mass + pools[count, 0], width + pools[count, 1]
            members += pools[count, 2]
        pools[count, 0], pools[count, 1], pools[count, 2] = mass, width, members
        count += 1
    cell = start
    for pool in range(count):
        for _ in range(int(pools[pool, 2])):
            if pools[pool, 2] > 1.0:
                filled[cell] = pools[pool, 0] / pools[pool, 1]
            cell += step


@kernel
def _loss(profile: Profile, heights: Floats, filled: Floats) -> tuple[float, float]:
    """Twice the log-likelihood lost, and the allowance for the places the peak could have had."""
    lost = share = 0.0
    for i in range(heights.size):
        lost += 2.0 * profile.counts[i] * fastmath.log(heights[i] / filled[i])
        share += heights[i] * profile.widths[i] if heights[i] != filled[i] else 0.0
    return lost, -_PLACES * fastmath.log(share)


@kernel
def _plateau_merit(profile: Profile, heights: Floats, filled: Floats) -> float:
    """A level stretch over much of the range is a simple shape, which smooth models cannot take.

    One that holds little of the data is more often the gap before a small group, and earns less.
    """
    width = share = 0.0
    for i in range(heights.size):
        if heights[i] != filled[i]:
            width += profile.widths[i]
            share += heights[i] * profile.widths[i]
    return min(max(16.0 * (width - 0.25), 0.0), 3.5) * min(4.0 * share, 1.0)


@kernel
def without_peak(
    profile: Profile, heights: Floats, turns: Ints, peak: int, filled: Floats
) -> float:
    """Fill towards whichever neighbour costs less. Returns the loss less its allowance."""
    trial = np.empty(heights.size)
    least = np.inf
    at = 2 * peak + 1
    for side in (-1, 1):
        if 0 < at + 2 * side < turns.size:
            _fill(heights, profile.widths, turns[at - side], turns[at + 2 * side], trial)
            lost, allowance = _loss(profile, heights, trial)
            allowance += _plateau_merit(profile, heights, trial)
            if lost - allowance < least - 1e-6:
                least = lost - allowance
                copy_into(filled, trial)
    return least


@kernel
def without_weakest_peak(profile: Profile, heights: Floats) -> tuple[Floats, float]:
    """The density with one peak fewer, and the support that the peak had."""
    turns = turning_cells(heights)
    trial, filled = np.empty(heights.size), np.empty(heights.size)
    least = np.inf
    for peak in range(turns.size // 2):
        support = without_peak(profile, heights, turns, peak, trial)
        if support < least - 1e-6:
            least = support
            copy_into(filled, trial)
    return filled, least


@kernel
def needed_support(profile: Profile) -> float:
    """The support that keeps a peak in the count.

    The model has paid for its peaks once already, so in a modest sample a peak stands unless
    the data speak against it.
    """
    return profile.flexibility - 3.25


@kernel
def evidence(profile: Profile, heights: Floats, filled: Floats) -> float:
    """How strongly the data prefer `heights` to `filled`, in standard normal deviates."""
    size = heights.size
    contrast, log_base, shares = np.empty((1, size)), np.empty(size), np.empty(size)
    total = 0.0
    for i in range(size):
        contrast[0, i] = fastmath.log(heights[i] / filled[i])
        log_base[i] = fastmath.log(filled[i] * profile.widths[i])
        total += filled[i] * profile.widths[i]
    lost, allowance = _loss(profile, heights, filled)
    # The model gives the valley's shape, and the data its depth.
    stretch, target = np.ones(1), np.full(1, 0.5 * lost / profile.n)
    match_moments(contrast, log_base, target, stretch, shares, (0.0, 1e-4 / profile.n))
    stretch[0] = min(max(stretch[0], 0.0), _MOST_STRETCH)
    normaliser = tilt(contrast, log_base, stretch, shares) - math.log(total)
    ratio = stretch[0] * lost - 2.0 * profile.n * normaliser
    ratio -= profile.flexibility + max(allowance - profile.credit, 0.0)
    root = math.sqrt(ratio) if ratio > 1e-6 else 0.0
    # Having searched, the root has a heavier tail than the normal. This much takes it out on
    # flat and shelf-like densities, the hardest unimodal ones.
    return root - min(0.4 * max(root - 1.645, 0.0), 1.5)
