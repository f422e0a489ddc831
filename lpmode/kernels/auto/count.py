"""Decide how many of a model's peaks to keep, and gather the evidence against fewer."""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto import choice, valleys
from lpmode.kernels.auto.choice import Model
from lpmode.kernels.auto.profile import Profile
from lpmode.kernels.auto.tally import copy_into
from lpmode.kernels.auto.valleys import Filling, turning_cells, weakest
from lpmode.kernels.jit import Floats, Ints, borrowing, kernel

_CREDIT = 6.2  # tune
_SMALL_PEAK = 6.5  # tune
_MOST_DEBIT = 17.0  # tune
_BY_POINT = 4.0  # tune
_SPARE = 1.0  # tune
_RIPPLE = 5.0  # tune
_LARGE_N = 6.5  # tune
_LARGE_FROM = 1000.0  # tune
_TIED = 2.0  # tune
_TEST_SMALL = 3.0  # tune
_TEST_LOPSIDED = 2.2  # tune
_TEST_SPARE = 2.0  # tune
_TEST_RIPPLE = 3.0  # tune


class Count(NamedTuple):
    supported: int
    against_at_most: Floats  # entry k - 1: the statistic against at most k modes
    searched: float  # what each valley's statistic is lowered by, for the model's freedom
    one_peaked: Floats  # the heights with every valley filled


@borrowing
def statistic(profile: Profile, heights: Floats, turns: Ints, fill: Filling) -> float:
    """The test's measure of one valley.

    Beside a far taller peak, chance needs to make only one wall of a valley, not both.
    """
    other = valleys.filling(profile.cells, heights, turns, fill.peak + fill.side, -fill.side)
    lopsided = min(max((abs(other.loss) + 2.0) / (abs(fill.loss) + 2.0), 1.0), 20.0)
    return fill.loss + _TEST_SMALL * math.log(fill.share) - _TEST_LOPSIDED * math.log(lopsided)


@kernel
def weigh(profile: Profile, model: Model, tied: float) -> Count:
    """Fill the valleys one by one, the weakest first. `tied` is the share of tied observations."""
    heights, points = np.empty(profile.heights.size), profile.points
    copy_into(heights, profile.heights)
    turns = turning_cells(heights)
    peaks = supported = turns.size // 2
    # Spare components and polynomials ripple, and so do large samples of real data.
    spare = min(max(model.components - peaks, 0), 3)
    doubt = _SPARE * spare + (_RIPPLE if model.kind == choice.CORRECTED else 0.0) + _TIED * tied
    doubt += _LARGE_N * math.log(max(profile.cells.n / _LARGE_FROM, 1.0))
    searched = _TEST_SPARE * spare + (0.0 if model.kind == choice.MIXTURE else _TEST_RIPPLE)
    against_at_most = np.empty(peaks)
    against_at_most[-1] = -np.inf
    given_up = evidence = 0.0
    while peaks > 1:
        fill = weakest(profile.cells, heights, turns, 0, peaks - 1)
        evidence = statistic(profile, heights, turns, fill) - searched + max(evidence, 0.0)
        # The model has paid for its peaks once already, so a large one stands unless the data
        # speak against it. It has not paid for the valley beside a point mass.
        credit = _CREDIT + _SMALL_PEAK * math.log(fill.share * peaks)
        if points[max(fill.start - 1, 0)] >= 0 or points[min(fill.stop, points.size - 1)] >= 0:
            credit = min(credit, -_BY_POINT)
        given_up += fill.loss + max(credit - doubt, -_MOST_DEBIT)

        valleys.apply(fill, heights)
        turns = turning_cells(heights)
        left = min(turns.size // 2, peaks - 1)
        for k in range(peaks - 1, left - 1, -1):  # One filling can drown several peaks.
            against_at_most[k - 1] = max(evidence, against_at_most[k])
        if given_up < 0.0:
            supported, given_up = left, 0.0
        peaks = left
    return Count(supported, against_at_most, searched, heights)


@kernel
def prune(profile: Profile, wanted: int) -> None:
    """Fill the weakest valleys, in place, until no more than `wanted` peaks are left."""
    for _ in range(profile.heights.size):
        turns = turning_cells(profile.heights)
        if turns.size // 2 <= wanted:
            break
        fill = weakest(profile.cells, profile.heights, turns, 0, turns.size // 2 - 1)
        valleys.apply(fill, profile.heights)
