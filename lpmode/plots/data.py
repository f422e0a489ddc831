"""What a picture of one variable shows, whoever draws it: its range, histogram and curves."""

from typing import NamedTuple

import numpy as np

from lpmode._results.base import ModeResult
from lpmode.kernels.jit import Floats


class Bars(NamedTuple):
    edges: Floats
    heights: Floats
    hidden: float  # the number of values beyond the edges


def histogram(values: Floats, weights: Floats | None = None, keep: Floats | tuple = ()) -> Bars:
    """Bins that follow any rounding, over a range that drops far tails but holds `keep`."""
    x, where = np.unique(values, return_inverse=True)
    counts = np.bincount(where, weights).astype(float)
    n = counts.sum()
    if x.size == 1:
        return Bars(x + np.array([-0.5, 0.5]) * max(1, abs(x[0]) * 1e-3), np.zeros(1), 0)
    below = np.cumsum(counts) / n
    low, high = x[np.searchsorted(below, [0.04, 0.96]).clip(max=x.size - 1)]
    low, high = min([low, *keep]), max([high, *keep])
    reach = 0.75 * (high - low) or np.ptp(x)
    shown = (x >= low - reach) & (x <= high + reach)
    low, high = x[shown][[0, -1]]
    step = np.diff(x).min()
    width = (high - low) / np.clip(2 * np.sqrt(n), 8, 80)
    if step > width / 20:  # Bins of a whole number of steps show no comb.
        low, width = low - step / 2, step * max(round(width / step), 1)
    edges = low + width * np.arange(int((high - low) / width) + 2)
    heights = np.histogram(x, edges, weights=counts)[0] / (n * width)
    return Bars(edges, heights, counts[~shown].sum())


def bars_of(result: ModeResult) -> Bars:
    """The histogram of all but the point masses, on the scale of `result.pdf`."""
    values, weights, *_ = result._sample
    points, shares = result._density.points, result._density.point_shares
    smooth = ~np.isin(values, points)
    if not smooth.any():
        bars = histogram(values)
        return bars._replace(heights=0 * bars.heights)
    bars = histogram(values[smooth], weights[smooth] if weights.size else None, result.modes)
    return bars._replace(heights=bars.heights * (1 - shares.sum()))


def limits_of(result: ModeResult, bars: Bars) -> tuple[float, float]:
    """The range of an axis that holds the histogram and every mode."""
    return min(bars.edges[0], result.modes[0]), max(bars.edges[-1], result.modes[-1])


def grid_of(result: ModeResult, bars: Bars, size: int) -> Floats:
    """Places to draw curves at: evenly spread, and closing in on each mode."""
    low, high = limits_of(result, bars)
    if result.status != "constant":  # Curves end with the data, not with a drop to zero.
        low, high = np.clip((low, high), result._sample.values.min(), result._sample.values.max())
    offsets = (high - low) / size * np.array([-4.5, -1.5, -0.5, -0.1, 0, 0.1, 0.5, 1.5, 4.5])
    near = np.add.outer(result.modes, offsets).ravel().clip(low, high)
    return np.union1d(np.linspace(low, high, size), near)


def ceiling(bars: Bars, density: Floats) -> float:
    """The top of the axis: room for the data, but not for a spike that dwarfs them."""
    tallest = bars.heights.max()
    return 1.08 * (max(tallest, min(np.nanmax(density), 2.5 * tallest)) or 1.0)


def comparison_ceiling(d: Floats) -> float:
    """As `ceiling`: d can soar at the ends, where G has next to no mass."""
    return 1.1 * max(min(d.max(), 3 * np.quantile(d, 0.97)), 1.8)
