"""The picture of a fit: the density beside the comparison density."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from lpmode._results.base import ModeResult
from lpmode._results.display import plural, position
from lpmode.plots import style
from lpmode.plots.data import bars_of, ceiling, comparison_ceiling, grid_of

_MOST_LABELS = 6
_LABEL: dict[str, Any] = {
    "textcoords": "offset points",
    "fontsize": "small",
    "bbox": {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
}


def draw_density(ax: Axes, result: ModeResult) -> None:
    bars = bars_of(result)
    x = grid_of(result, bars, 600)
    density = result.pdf(x)
    top = ceiling(bars, density)
    points, shares = result._density.points, result._density.point_shares
    ax.stairs(bars.heights, bars.edges, fill=True, color=style.PALE, label="data")
    if result.reference is not None:
        reference = result.reference.pdf(x) * (1 - shares.sum())
        ax.plot(
            x, reference, "--", color=style.GREY, label=f"G: {style.plain(result.reference_name)}"
        )
        ax.plot(x, density, color=style.BLUE, linewidth=2, label="fit")
    is_point = np.isin(result.modes, points)
    heights = np.where(is_point, top, np.minimum(result.pdf(result.modes), top))
    ax.vlines(result.modes[is_point], 0, top, color=style.VERMILION, linewidth=2)
    ax.plot(result.modes, heights, "o", color=style.VERMILION, clip_on=False, label="mode")
    if result.n_modes <= _MOST_LABELS:
        for mode, height in zip(result.modes, heights, strict=True):
            share = shares[points == mode].sum()
            text = position(mode, x[-1] - x[0]) + (f" ({share:.0%} exactly)" if share else "")
            place = (mode - x[0]) / (x[-1] - x[0])
            side = "left" if place < 0.08 else "right" if place > 0.92 else "center"
            ax.annotate(text, (mode, height), (0, 7), ha=side, **_LABEL)
    label = style.plain(result._sample.name or "x")
    if bars.hidden:
        label += f" ({plural(round(bars.hidden), 'value')} beyond the axis)"
    ax.set(xlabel=label, ylabel="density", ylim=(0, 1.1 * top))
    style.legend_above(ax)
    style.tidy(ax)


def draw_comparison(ax: Axes, result: ModeResult) -> None:
    u = np.linspace(0, 1, 601)
    ax.axhline(1, linestyle="--", color=style.GREY, label="data follow G")
    d = result.comparison_density(u)
    ax.plot(u, d, color=style.BLUE, linewidth=2, label="fit")
    top = comparison_ceiling(d)
    ax.set(xlabel="u = G(x)", ylabel="comparison density d(u)", xlim=(0, 1), ylim=(0, top))
    style.legend_above(ax)
    style.tidy(ax)


def plot_fit(result: ModeResult, ax: Any) -> np.ndarray:
    if ax is None:
        ax = plt.subplots(1, 2, figsize=(9, 3.5), width_ratios=(3, 2), layout="constrained")[1]
    axes = np.ravel(ax)
    if axes.size not in (1, 2):
        raise ValueError(f"ax must be one matplotlib axes or a pair, not {axes.size}.")
    for panel, draw in zip(axes, (draw_density, draw_comparison), strict=False):
        draw(panel, result)
    return axes
