"""The intervals that are tested, and how large a standardised sum must be in each."""

from functools import lru_cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import bdtr, ndtr

from lpmode.kernels.jit import Floats, Ints

_FEWEST_INSIDE = 10
# In large samples a finer grid of ends than these two ask for would find next to nothing more.
_MOST_LENGTHS, _FEWEST_ENDS = 6, 64
_MOST_BLOCKS = 12  # The longest are kept, so the work does not grow with n.
_NORMAL_TAIL_FROM = 2.0  # From here on, a sum of uniforms has a lighter tail than the normal.
_LARGEST_SIMULATED = 2000
_SIMULATIONS = 2000
_SIMULATION_RISK = 0.01  # that the simulated critical value lies below the true one


def intervals(n: int) -> tuple[Ints, Ints]:
    """Rufibach and Walther's sparse intervals, as the ranks of their ends, counted from 0.

    From block to block the lengths double, and the ends lie on a coarser grid of ranks.
    """
    count = (max(n - 2, 0) // _FEWEST_INSIDE).bit_length()
    pairs = [np.empty((2, 0), np.int64)]
    for block in range(max(count - _MOST_BLOCKS, 0), count):
        fewest = _FEWEST_INSIDE << block
        enough = min(fewest // _MOST_LENGTHS, n // _FEWEST_ENDS)
        stride = max(round(2 * 2 ** (block / 2)), enough)
        grid = np.linspace(0, n - 1, (n - 1) // stride + 1).round().astype(np.int64)
        for steps in range(fewest // stride + 1, 2 * fewest // stride + 1):
            pairs.append(np.array([grid[:-steps], grid[steps:]]))
    low, high = np.hstack(pairs)
    return low, high


def _handicap(lengths: Ints, n: int) -> Floats:
    """Dümbgen and Walther's allowance for there being more short intervals than long ones."""
    return np.sqrt(2 * np.log(np.e * n / lengths))


@lru_cache(maxsize=64)
def _simulated_maxima(n: int) -> Floats:
    """The test's statistic in uniform samples, ascending. The seed is fixed."""
    low, high = intervals(n)
    sizes = (high - low - 1)[:, None]
    weights, handicap = np.sqrt(3 / sizes), _handicap(high - low, n)[:, None]
    rng, maxima = np.random.default_rng(0), []
    for _ in range(_SIMULATIONS // 8):  # Few at a time stay in the processor's cache.
        x = rng.standard_exponential((n, 8)).cumsum(axis=0)
        totals, start = x.cumsum(axis=0), x.take(low, axis=0)
        inside = totals.take(high - 1, axis=0) - totals.take(low, axis=0) - sizes * start
        sums = 2 * inside / (x.take(high, axis=0) - start) - sizes
        maxima.append((abs(sums) * weights - handicap).T.copy().max(axis=1))
    return np.sort(np.concatenate(maxima))


def _by_simulation(n: int, error: float) -> float:
    """An upper confidence limit for the quantile; infinite for a level too near 1."""
    enough = bdtr(np.arange(_SIMULATIONS), _SIMULATIONS, 1 - error) >= 1 - _SIMULATION_RISK
    return _simulated_maxima(n)[enough.argmax()] if enough.any() else np.inf


def _by_union_bound(handicap: Floats, error: float) -> float:
    distinct, times = np.unique(handicap, return_counts=True)
    critical = brentq(lambda c: 2 * ndtr(-c - distinct) @ times - error, -20, 20)
    return max(critical, _NORMAL_TAIL_FROM - distinct[0])


def thresholds(n: int, lengths: Ints, error: float, on_grid: bool) -> Floats:
    """For the `intervals` of n values: the chance that any is passed wrongly is at most `error`.

    On a grid, an observation counts at the middle of its cell. Spreading it over the cell would
    add symmetric noise to a sum and give a sample from the histogram's density, which has no
    more modes than the true one. So each sum's tail is at most twice as heavy as without a grid.
    That argument takes one interval at a time, which calls for the union bound.
    """
    handicap = _handicap(lengths, n)
    critical = _by_union_bound(handicap, error / 2 if on_grid else error)
    if n <= _LARGEST_SIMULATED and not on_grid:
        critical = min(critical, _by_simulation(n, error))
    return handicap + critical
