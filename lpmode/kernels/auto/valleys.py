"""Weigh a peak by what the likelihood loses when its valley is filled.

Filling is isotonic regression: mass slides off the peak into the valley until the stretch only
rises towards the neighbouring peak. No density without that valley is closer to the model.
"""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.jit import Floats, Ints, borrowing, kernel
from lpmode.kernels.numerics import fastmath

LEVEL = 1.0 + 1e-7  # Heights within this ratio are equal.
LOWEST_HEIGHT = 1e-30  # Below this a density on a range of 1 is flat, not a row of tiny hills.
_MOST_LOSS = 3.5  # the most that one observation adds to a loss: a tight handful proves little
_PLACES = 2.0  # valleys are filled in order of their loss plus this times their log share


class Filling(NamedTuple):
    peak: int
    side: int
    start: int
    stop: int
    height: float
    loss: float  # in twice the log-likelihood
    share: float  # of the data, between start and stop


@kernel
def turning_cells(heights: Floats) -> Ints:
    """The first cell, then peak, valley, ..., peak, then the last cell. Peak p is entry 2p + 1."""
    turns = np.empty(heights.size + 3, np.int64)
    turns[0] = extreme = 0
    count = 1
    for i in range(1, heights.size):
        here, there = heights[i], heights[extreme]
        further, back = here > there * LEVEL, here * LEVEL < there
        if count % 2 == 0:
            further, back = back, further
        if back:
            turns[count] = extreme
            count += 1
        if further or back:
            extreme = i
    if count % 2:
        turns[count] = extreme
        count += 1
    turns[count] = heights.size - 1
    return turns[: count + 1]


@borrowing
def filling(cells: Cells, heights: Floats, turns: Ints, peak: int, side: int) -> Filling:
    """Level a peak into the valley on one side of it, -1 or 1."""
    top, floor, foot = turns[2 * peak + 1], turns[2 * peak + 1 + side], turns[2 * peak + 1 - side]
    limit = turns[2 * peak + 1 + 2 * side]
    mass = width = 0.0
    for i in range(top, floor + side, side):
        mass, width = mass + heights[i] * cells.widths[i], width + cells.widths[i]
    while True:
        if floor != limit and heights[floor + side] * width < mass * LEVEL:
            floor = added = floor + side
        elif top != foot and heights[top - side] * width * LEVEL > mass:
            top = added = top - side
        else:
            break
        mass, width = mass + heights[added] * cells.widths[added], width + cells.widths[added]
    start, stop, height = min(top, floor), max(top, floor) + 1, mass / width
    loss = count = variance = 0.0
    for i in range(start, stop):
        loss += 2.0 * cells.counts[i] * fastmath.log(heights[i] / height)
        count, variance = count + cells.counts[i], variance + cells.variances[i]
    loss = min(loss, _MOST_LOSS * count) * min(count / max(variance, 1e-100), 1.0)
    return Filling(peak, side, start, stop, height, loss, max(mass, 1.0 / cells.n))


@borrowing
def support(fill: Filling) -> float:
    """The loss, less an allowance for the many places where chance could put so small a peak."""
    return fill.loss + _PLACES * math.log(fill.share)


@borrowing
def weakest(cells: Cells, heights: Floats, turns: Ints, first: int, last: int) -> Filling:
    """The cheapest way to do without one of the peaks from `first` to `last`."""
    best, least = Filling(0, 0, 0, 0, 0.0, np.inf, 1.0), np.inf
    for peak in range(first, last + 1):
        for side in (-1, 1):
            if 0 <= peak + side < turns.size // 2:
                fill = filling(cells, heights, turns, peak, side)
                if support(fill) < least - 1e-6:
                    best, least = fill, support(fill)
    return best


@borrowing
def apply(fill: Filling, heights: Floats) -> None:
    for i in range(fill.start, fill.stop):
        heights[i] = fill.height
