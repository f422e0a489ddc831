"""A picture of each stage of `find_modes` on one variable, for the page that teaches it."""

from typing import Any

import numpy as np

import lpmode
from lpmode._auto.pvalues import against_one_mode, pvalue_of_one_mode
from lpmode._input.validation import NO_WEIGHTS
from lpmode.kernels.auto import choice
from lpmode.kernels.auto.tally import count_distinct
from lpmode.kernels.auto.ties import untie
from lpmode.plots import style
from replication.support.display import panels


class Example:
    """The variable must have no point mass, and two modes."""

    def __init__(self, x: np.ndarray, label: str) -> None:
        self.result, self._x, self._label = lpmode.find_modes(x), np.sort(x), label
        search = self.result._analysis.search
        assert search is not None
        self._search, edges = search, search.origin + search.span * search.cells.edges
        self._centres, self._widths = (edges[1:] + edges[:-1]) / 2, abs(np.diff(edges))
        self.n_cells, self.model = self._centres.size, choice.NAMES[search.model.kind]
        valleys = search.verdict.against_at_most[:1]
        self.loss = valleys[0] + search.verdict.searched
        self.statistic = against_one_mode(valleys, np.array([search.dip]))[0]

    def _cells(self) -> Any:
        ax, cells, widths = panels(height=2.7), self._search.cells, self._widths
        ax.bar(self._centres, cells.counts / cells.n / widths, widths, color=style.PALE, ec="w")
        ax.set(xlabel=self._label, ylabel="density")
        return ax

    def _curve(self, ax: Any, shares: np.ndarray, **look: Any) -> None:
        ax.plot(self._centres, shares / self._widths, **look)

    def ties(self) -> None:
        before = count_distinct(self._x, NO_WEIGHTS, True)
        after, ties = untie(count_distinct(self._x, NO_WEIGHTS, True), 0)
        axes = panels(1, 2, 2.7, sharey=True)
        for ax, tally, title in zip(axes, (before, after), ("recorded", "spread"), strict=True):
            ax.vlines(tally.values, 0, tally.weights, color=style.GREY, linewidth=1)
            ax.set(title=title, xlabel=self._label)
        heaps = ties.reaches > 0
        axes[0].plot(ties.values[heaps], ties.weights[heaps], "o", color=style.ORANGE, label="heap")
        axes[0].set_ylabel("count")
        axes[0].legend(loc="upper center")

    def cells(self) -> None:
        self._cells()

    def models(self) -> None:
        ax, model = self._cells(), self._search.model
        label = f"G: {self.result.reference_name}"
        self._curve(ax, model.reference, color=style.GREY, linestyle="--", label=label)
        self._curve(ax, model.shares, color=style.BLUE, label=f"the winner: {self.model}")
        ax.legend(loc="upper center")

    def valley(self) -> None:
        ax, search = self._cells(), self._search
        filled = search.verdict.one_peaked * search.cells.widths
        self._curve(ax, search.model.shares, color=style.BLUE, label="the model")
        self._curve(ax, filled, color=style.VERMILION, linestyle="--", label="its valley filled")
        ax.legend(loc="upper center")

    def test(self) -> None:
        ax, statistics = panels(height=2.7), np.linspace(0, 1.15 * self.statistic, 200)
        sizes = np.full(statistics.size, self.result.effective_n)
        ax.semilogy(statistics, pvalue_of_one_mode(statistics, 0 * sizes, sizes), color=style.GREY)
        ax.plot(self.statistic, self.result.pvalue, "o", color=style.BLUE, label="these data")
        ax.axhline(0.05, color=style.INK, linestyle=":", label="p = 0.05")
        ax.set(xlabel="statistic", ylabel="p-value")
        ax.legend(loc="lower left")

    def departures(self) -> None:
        ax, u = panels(height=2.7), np.linspace(0.005, 0.995, 400)
        ax.plot(self.result.reference.ppf(u), self.result.comparison_density(u), color=style.BLUE)
        ax.axhline(1, color=style.GREY, linestyle="--")
        ax.set(xlabel=self._label, ylabel="comparison density", ylim=(0, None))
