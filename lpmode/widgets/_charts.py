"""The panels and tables that the explorers share."""

from collections.abc import Iterable
from html import escape

import numpy as np
import pandas as pd

from lpmode._results.base import ModeResult
from lpmode._results.display import as_text
from lpmode.plots import style
from lpmode.plots.data import Bars, bars_of, ceiling, comparison_ceiling, grid_of, limits_of
from lpmode.plots.svg import Chart

DASHED = "5 4"
POINTS = 160


def histogram_chart(bars: Bars, name: str, xlim: tuple, top: float) -> Chart:
    chart = Chart(name, "density", xlim, (0, top))
    chart.bars(bars.edges[:-1], bars.edges[1:], bars.heights, style.PALE, "data")
    return chart


def density_chart(
    result: ModeResult, name: str = "", xlim: tuple | None = None, top: float | None = None
) -> Chart:
    bars = bars_of(result)
    x = grid_of(result, bars, POINTS)
    density = result.pdf(x)
    top = top or ceiling(bars, density)
    chart = histogram_chart(
        bars, name or result._sample.name or "x", xlim or limits_of(result, bars), top
    )
    if result.reference is not None:
        share = 1 - result._density.point_shares.sum()
        reference = share * result.reference.pdf(x)
        chart.line(x, reference, style.GREY, f"G: {result.reference_name}", DASHED, 1.5)
        chart.line(x, density, style.BLUE, "fit")
    is_point = np.isin(result.modes, result._density.points)
    for point in result.modes[is_point]:
        chart.line([point, point], [0, top], style.VERMILION)
    chart.dots(
        result.modes, np.where(is_point, top, result.pdf(result.modes)), style.VERMILION, "mode"
    )
    return chart


def comparison_chart(result: ModeResult) -> Chart:
    u = np.linspace(0, 1, POINTS)
    d = result.comparison_density(u)
    chart = Chart("u = G(x)", "comparison density d(u)", (0, 1), (0, comparison_ceiling(d)))
    chart.line([0, 1], [1, 1], style.GREY, "data follow G", DASHED, 1.5)
    chart.line(u, d, style.BLUE, "fit")
    return chart


def means_chart(result: ModeResult) -> Chart:
    means, limits = result.lp_means, result._thresholds
    orders = np.arange(1, means.size + 1)
    top = 1.1 * max(abs(means).max(initial=0.01), limits.max(initial=0.01))
    chart = Chart("order", "LP mean", (0.4, max(means.size, 2) + 0.6), (-top, top), whole=True)
    kept = np.isin(orders, result.selected)
    for which, colour, label in ((kept, style.BLUE, "kept"), (~kept, "#B4B9C0", "left out")):
        chart.bars(orders[which] - 0.35, orders[which] + 0.35, means[which], colour, label)
    steps = np.add.outer(orders, [-0.5, 0.5]).ravel()
    for sign, name in ((1, "threshold"), (-1, None)) if means.size else ():
        chart.line(steps, sign * limits.repeat(2), style.VERMILION, name, DASHED, 1.5)
    return chart


def row(*charts: Chart) -> str:
    grid = (
        "display:grid;grid-template-columns:repeat(auto-fill,minmax(min(300px,100%),1fr));gap:8px"
    )
    return f'<div style="{grid}">{"".join(map(str, charts))}</div>'


def paragraph(text: str) -> str:
    return f'<p style="margin:6px 0">{escape(text)}</p>'


def table(frame: pd.DataFrame) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        padded = 'style="padding:2px 8px;text-align:right;color:inherit"'
        return f"<tr>{''.join(f'<{tag} {padded}>{escape(str(c))}</{tag}>' for c in cells)}</tr>"

    lines = [line("th", frame.columns), *(line("td", cells) for cells in as_text(frame).to_numpy())]
    return f'<div style="overflow-x:auto"><table style="margin:0">{"".join(lines)}</table></div>'
