"""The parts of an explorer's page. Users' text stays text."""

from collections.abc import Iterable
from html import escape

import pandas as pd

from lpmode._results.display import as_text
from lpmode.widgets._charts.chart import Chart


def grid(*charts: Chart) -> str:
    return f'<div class="lpmode-grid">{"".join(map(str, charts))}</div>'


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def code(text: str) -> str:
    return f"<code>{escape(text)}</code>"


def table(frame: pd.DataFrame) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    lines = [line("th", frame.columns), *(line("td", cells) for cells in as_text(frame).to_numpy())]
    return f'<div class="lpmode-table"><table>{"".join(lines)}</table></div>'
