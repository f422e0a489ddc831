"""The grid that rounded or heaped values sit on, which a picture must not show as a comb."""

from typing import NamedTuple

import numpy as np

from lpmode.kernels.jit import Floats

# Where an edge goes: a hair beyond half a step, so that values on a finer grid all fall one way.
HALF_STEP = 0.500001

_COMMONEST = 16  # Steps are looked for among the gaps between this many values.
_OFF_GRID = 0.02  # the share of a step by which a value may miss the grid, as after a conversion
_STANDS_OUT = 0.2  # the least share of a heap that its neighbours do not explain
_SLIGHT = 0.02
_TIED = 3  # equal values, which chance does not give
_UNEVEN = 2.5  # A gap this many times its neighbours is no step.


class Grid(NamedTuple):
    step: float = 0.0  # 0 for values on no grid
    origin: float = 0.0  # one of its points
    strength: float = 0.0  # 1 if every value is on it, and near 0 for slight heaps


def grid_of(values: Floats, weights: Floats, n: float, widest: float) -> Grid:
    """The coarsest grid that the distinct, ascending `values` favour.

    Heaps are looked for up to a step of `widest`; a grid that holds every value may be wider.
    """
    if values.size < 2 or values.size > 0.9 * n:
        return Grid()
    shares = weights / weights.sum()
    commonest = np.argsort(-shares, kind="stable")[:_COMMONEST]
    origin, places = values[commonest[0]], np.sort(values[commonest])
    gaps = np.concatenate([np.diff(places), places[2:] - places[:-2], [np.diff(values).min()]])
    capped = np.minimum(shares, shares[commonest[1]])  # One tall tie does not make a grid.
    beside = np.convolve(capped, [0.5, 0, 0.5])[1:-1]
    tried = np.inf
    for step in np.sort(gaps)[::-1]:
        if step > 0.999 * tried or step < 1e-9 * np.ptp(values):
            continue
        tried, turns = step, (values - origin) / step
        on_grid = abs(turns - turns.round()) < _OFF_GRID
        if shares[on_grid].sum() > 0.999:
            return Grid(step, origin, 1.0)
        if step <= widest and on_grid.sum() >= 4:
            held, excess = capped[on_grid].sum(), (capped - beside)[on_grid].sum()
            strength = capped @ np.cos(2 * np.pi * turns)
            # Evenly spaced peaks favour a grid too, but do not stand out from the next value.
            if excess > max(_STANDS_OUT * held, 3 * np.sqrt(held / n)) and strength > _SLIGHT:
                return Grid(step, origin, float(strength))
    return Grid()


def steps_between(values: Floats, ties: Floats) -> Floats:
    """Each gap between neighbouring values if rounding made it, and 0 if the data did.

    This needs no even grid, and so finds the steps of counts after a logarithm too.
    """
    gaps = np.diff(values)
    beside = np.maximum(np.append(gaps[1:], 0), np.append(0, gaps[:-1]))
    return gaps * ((np.minimum(ties[1:], ties[:-1]) >= _TIED) & (gaps <= _UNEVEN * beside))
