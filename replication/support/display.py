"""Put sentences, tables and figures into a notebook."""

from collections.abc import Iterable
from html import escape
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from cycler import cycler
from IPython.display import HTML, display

from lpmode._results.display import NO_MATH, as_text
from lpmode.plots import style

plt.rcParams.update(
    {
        "axes.prop_cycle": cycler(color=style.CYCLE),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlesize": "medium",
        "figure.constrained_layout.use": True,
        "figure.dpi": 120,
        "figure.figsize": (8.5, 3.4),
        "legend.frameon": False,
    }
)


def say(text: str) -> None:
    display(HTML(f'<p class="{NO_MATH}">{escape(text)}</p>'))


def answer(text: str) -> None:
    """The page's answer to its question. The site moves a cell tagged "answer" to the top."""
    display(HTML(f'<p class="{NO_MATH}"><strong>{escape(text)}</strong></p>'))


def listed(items: Iterable[object]) -> str:
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def folded(html: str, title: str) -> str:
    return f'<details class="fold"><summary>{escape(title)}</summary>{html}</details>'


def show(table: pd.DataFrame, index: bool = False, fold: str = "") -> None:
    """With `fold`, the table is hidden under that title until the reader opens it."""
    html = as_text(table).to_html(index=index, border=0)
    display(HTML(f'<div class="{NO_MATH}">{folded(html, fold) if fold else html}</div>'))


def panels(rows: int = 1, columns: int = 1, height: float = 3.2, **options: Any) -> Any:
    """Axes that fill the width of a page, `height` inches a row."""
    return plt.subplots(rows, columns, figsize=(8.5, height * rows), **options)[1]


def shared_legend(ax: Any, columns: int = 5) -> None:
    """One legend above all panels, with the entries of `ax`."""
    handles, labels = ax.get_legend_handles_labels()
    for panel in ax.figure.axes:
        if panel.get_legend():
            panel.get_legend().remove()
    ax.figure.legend(handles, labels, loc="outside upper center", ncols=columns)
