"""The explorer of a matrix's variables."""

from typing import Any

import ipywidgets as w
import numpy as np
import pandas as pd

import lpmode
from lpmode import baselines, datasets
from lpmode._input.validation import as_floats
from lpmode._results.display import plural, pvalue_text
from lpmode.plots import style
from lpmode.plots.data import bars_of
from lpmode.plots.svg import Chart
from lpmode.widgets import _charts as charts
from lpmode.widgets._base import Explorer, control, toolbar

_PAGE = 100  # The browser gets one page of the list, however long that is.
_DASHES = ("0", "7 3", "2 3", "9 3 2 3")


def _gdp_by_year() -> tuple[pd.DataFrame, pd.Series]:
    gdp = np.log10(datasets.gdp().T).rename(columns=lambda year: f"log10 GDP {year}")
    return gdp, gdp["log10 GDP 1960"].notna().map({True: "listed by 1960", False: "listed later"})


class ScreenExplorer(Explorer):
    """Sort and search the variables of a matrix, and see the chosen one.

    `X` and `axis` are as for `lpmode.screen`, and `labels` gives each observation's class.
    By default the variables are the years of GDP per worker. `table` holds the screen's frame,
    and `result` the chosen variable's fit.
    """

    def __init__(self, X: Any = None, labels: Any = None, *, axis: int = 0) -> None:
        if X is None:
            X, labels = _gdp_by_year()
        self.table: pd.DataFrame | None = None
        self._input = X, labels, axis
        controls = {
            "search": control(w.Text, "Search", placeholder="part of a name"),
            "sort": control(
                w.Dropdown, "Sort by", options=["p-value", "separation", "modes", "name"]
            ),
            "page": control(w.BoundedIntText, "Page", "120px", value=1, min=1, max=1),
            "variable": control(w.Select, "", "520px", rows=7),
        }
        self._count = w.Label()
        *filters, chooser = controls.values()
        super().__init__(controls, toolbar(*filters, self._count), chooser)

    def _run(self, X: Any, labels: Any, axis: int) -> pd.DataFrame:
        self._screen = lpmode.screen(X, axis=axis)
        self._labels = None if labels is None else pd.Series(np.asarray(labels, object).ravel())
        length = self._screen._matrix.length
        if self._labels is not None and len(self._labels) != length:
            raise ValueError(f"There are {len(self._labels)} labels for {length} observations.")
        table = self._screen.to_frame()
        self._names = table.index.map(str).str.lower()
        self._orders = {
            "p-value": np.lexsort((-table["separation"], table["pvalue"])),
            "separation": np.argsort(-table["separation"].to_numpy(), kind="stable"),
            "modes": np.lexsort((table["pvalue"], -table["n_modes"])),
            "name": np.argsort(table.index if table.index.dtype.kind in "iuf" else self._names),
        }
        return table

    def _list(self, table: pd.DataFrame, changed: str) -> None:
        order = self._orders[self._value("sort")]
        matches = self._names.str.contains(self._value("search").strip().lower(), regex=False)
        order = order[np.asarray(matches)[order]]
        page, chooser = self.controls["page"], self.controls["variable"]
        page.max = max(-(-order.size // _PAGE), 1)
        page.value = page.value if changed == "page" else 1
        self._count.value = plural(order.size, "variable")
        shown = order[(page.value - 1) * _PAGE :][:_PAGE]
        labels = [
            f"{row.Index}: {plural(row.n_modes, 'mode')}, {pvalue_text(row.pvalue)}, "
            f"separation {row.separation:.2f}"
            if row.status == "ok"
            else f"{row.Index}: {row.status}"
            for row in table.iloc[shown].itertuples()
        ]
        chooser.options = list(zip(labels, shown.tolist(), strict=True))
        chooser.index = 0 if labels else None

    def _by_class(self, position: int, labels: pd.Series, pooled: lpmode.ModeResult) -> Chart:
        values, edges = as_floats(self._screen._matrix.raw(position)), bars_of(pooled).edges
        x, curves = np.linspace(edges[0], edges[-1], charts.POINTS), {}
        for label in labels.value_counts().index[: len(_DASHES)]:
            own = values[(labels == label).to_numpy() & ~np.isnan(values)]
            if own.size and np.ptp(own):
                curves[f"{label} ({own.size})"] = baselines.kde(own).pdf(x)
        top = 1.08 * max((curve.max() for curve in curves.values()), default=0) or 1
        chart = Chart(
            pooled._sample.name or "x", "kernel density by class", (x[0], x[-1]), (0, top)
        )
        for (name, curve), colour, dash in zip(curves.items(), style.CYCLE, _DASHES, strict=False):
            chart.line(x, curve, colour, name, dash)
        return chart

    def _view(self, changed: str) -> str:
        if self.table is None:
            self.table = self._run(*self._input)
        if changed != "variable":
            self._list(self.table, changed)
        if (position := self._value("variable")) is None:
            raise ValueError("No variable's name contains that text.")
        self.result = result = self._screen.fit(position=position)
        panels, summary = [charts.density_chart(result)], result.summary()
        if self._labels is not None:
            panels.append(self._by_class(position, self._labels, result))
            if self._labels.nunique() > len(_DASHES):
                summary += f" The {len(_DASHES)} largest classes are drawn."
        return charts.paragraph(summary) + charts.row(*panels)
