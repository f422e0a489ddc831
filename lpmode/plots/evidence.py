"""Pictures of how far the modes of `find_modes` can be trusted."""

from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from lpmode._auto.result import FoundModes
from lpmode._results.display import number
from lpmode.plots import style
from lpmode.plots.data import bars_of, limits_of

_FIVE_PER_CENT = 1.645


def _axes(ax: Axes | None) -> Axes:
    ax = ax or plt.subplots(figsize=(5, 3.5), layout="constrained")[1]
    style.tidy(ax)
    return ax


def plot_evidence(result: FoundModes, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    labels = [number(mode, np.ptp(result.modes)) for mode in result.modes]
    evidence, places = np.nan_to_num(result.evidence), np.arange(result.n_modes)
    bars = ax.bar(places, evidence, width=0.6, color=style.BLUE)
    if result.n_modes == 1:
        ax.text(0, 0.6, "One mode: no valley to weigh", ha="center")
    else:
        ax.bar_label(bars, fmt="%.1f", padding=2)
    ax.axhline(_FIVE_PER_CENT, linestyle="--", color=style.VERMILION, label="p = 0.05")
    ax.set_xticks(places, labels, rotation=90 * (result.n_modes > 6))
    ax.set(xlabel="mode", ylabel="evidence (normal deviates)", xlim=(-0.7, result.n_modes - 0.3))
    ax.set_ylim(0, 1.15 * max(evidence.max(), 2.5))
    style.legend_above(ax)
    return ax


def plot_mode_tree(result: FoundModes, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    tree = result.mode_tree()
    levels = [level["mode"].to_numpy() for _, level in tree.groupby("order")]
    for order, (before, after) in enumerate(pairwise(levels)):
        # A branch joins two modes when each is the other's nearest.
        distances = abs(before[:, None] - after)
        for i, j in enumerate(distances.argmin(axis=1)):
            if distances[:, j].argmin() == i:
                ax.plot([before[i], after[j]], [order, order + 1], color=style.BLUE)
    ax.plot(tree["mode"], tree["order"], "o", color=style.BLUE, markersize=4, label="mode at order")
    top = len(levels) - 0.5
    ax.vlines(result.modes, -0.5, top, style.VERMILION, "--", linewidth=1, label="reported mode")
    low, high = limits_of(result, bars_of(result))
    ax.set(xlabel=style.plain(result._sample.name or "x"), ylabel="order", ylim=(-0.5, top))
    ax.set_xlim(low - 0.04 * (high - low), high + 0.04 * (high - low))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    style.legend_above(ax)
    return ax
