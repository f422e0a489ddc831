"""Decide how many of a model's peaks to keep, and gather the evidence against fewer."""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto import choice, families, request, valleys
from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.auto.choice import Model
from lpmode.kernels.auto.families import quantile
from lpmode.kernels.auto.profile import Profile
from lpmode.kernels.auto.tally import copy_into
from lpmode.kernels.auto.valleys import Filling, turning_cells, weakest
from lpmode.kernels.jit import Floats, borrowing, kernel

_CREDIT = 3.1  # a peak is forgiven this loss times the log of the number of peaks
_SMALL_PEAK = 6.1  # less this times the log of how much smaller it is than an equal share
_DIP_CREDIT = 22.0  # the last valley is forgiven this times the dip and the root of n besides
_MOST_DEBIT = 11.5  # the most loss that is asked of any peak in clean data
_BY_POINT = 4.0  # the least that is asked beside a point mass, which no model has paid for
_RIPPLE = 4.0  # asked besides of a peak of LP terms or steps; 1 is asked for each spare component
_MESS_OF_TIES = 0.8  # the messiness of data that are all tied
_MESS_OF_SIZE = 0.3  # and of each unit of log n beyond _LARGE
_LARGE = 1000.0  # the sample size from which real data show more detail than a reader counts
_SMALL = 0.3  # messy data ask more of a valley with less than this share of the data
_SMALL_COST = 3.0  # this times the messiness for each log unit less
_NARROW = 0.35  # and of one narrower than this share of the middle 80% of the data
_NARROW_COST = 9.0  # this times the messiness for each log unit narrower
_TEST_TERMS = 9.0  # the test takes this off the loss of a valley that no mixture drew
_TEST_STEPS = 15.0  # or this if steps drew it
_TEST_LEVEL = 7.0  # and this besides if G is flat or skewed, as data with level stretches make it


class Count(NamedTuple):
    supported: int
    against_at_most: Floats  # entry k - 1: the statistic against at most k modes
    searched: float  # what each valley's statistic is lowered by, for the model's freedom
    one_peaked: Floats  # the heights with every valley filled


@borrowing
def _searched(model: Model) -> float:
    """Chance makes valleys most easily in level stretches, and in the freest models."""
    bell = model.family == families.NORMAL or model.family == families.STUDENT
    freedom = _TEST_STEPS if model.kind == choice.STEPS else _TEST_TERMS
    return (0.0 if model.kind == choice.MIXTURE else freedom) + (0.0 if bell else _TEST_LEVEL)


@borrowing
def _slightness(cells: Cells, fill: Filling) -> float:
    """How much a valley looks like a flaw of the record: small, or narrow."""
    width = cells.edges[fill.stop] - cells.edges[fill.start]
    narrow = _NARROW * (quantile(cells, 0.9) - quantile(cells, 0.1)) / width
    small = _SMALL / fill.share
    return _SMALL_COST * math.log(max(small, 1.0)) + _NARROW_COST * math.log(max(narrow, 1.0))


@borrowing
def _credit(profile: Profile, fill: Filling, peaks: int, dip: float) -> float:
    """A large peak stands unless the data speak against it; a small one must earn its place."""
    credit = _CREDIT * math.log(peaks) + _SMALL_PEAK * math.log(fill.share * peaks)
    credit += _DIP_CREDIT * dip if peaks == 2 else 0.0
    before, after = max(fill.start - 1, 0), min(fill.stop, profile.points.size - 1)
    by_point = profile.points[before] >= 0 or profile.points[after] >= 0
    return min(credit, -_BY_POINT) if by_point else credit


@kernel
def weigh(profile: Profile, model: Model, dip: float, tied: float, without: int) -> Count:
    """Fill the valleys one by one, the weakest first. `tied` is the share of tied observations."""
    cells, heights = profile.cells, np.empty(profile.heights.size)
    copy_into(heights, profile.heights)
    turns = turning_cells(heights)
    peaks = supported = turns.size // 2
    spare, size = min(max(model.components - peaks, 0), 3), math.log(max(cells.n / _LARGE, 1.0))
    doubt = spare + size + (_RIPPLE if model.kind in (choice.CORRECTED, choice.STEPS) else 0.0)
    searched = _searched(model)
    # The more peaks a model of messy data has, the likelier each is to be a flaw.
    messiness = min((_MESS_OF_TIES * tied + _MESS_OF_SIZE * size) * 0.5 * peaks, 3.0)
    messiness = 0.0 if without & request.SLIGHTNESS else messiness
    against_at_most = np.empty(peaks)
    against_at_most[-1] = -np.inf
    given_up = evidence = 0.0
    while peaks > 1:
        fill = weakest(cells, heights, turns, 0, peaks - 1)
        flaw = messiness * _slightness(cells, fill) if messiness else 0.0
        # The null table is of last valleys. Earlier ones are often tiny, and could lie anywhere.
        own = fill.loss if peaks == 2 else valleys.support(fill)
        evidence = own - searched - flaw + max(evidence, 0.0)
        credit = max(_credit(profile, fill, peaks, dip) - doubt, -_MOST_DEBIT)
        given_up += fill.loss + credit - flaw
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
