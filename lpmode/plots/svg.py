"""Small SVG charts for the explorers.

Matplotlib needs about 45 ms a panel once the ticks change, and an explorer has three panels
to redraw in 100 ms. These take about 1 ms, scale to any width, and need no kernel to be shown.
"""

import re
from html import escape
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from lpmode.plots import style

_WIDTH, _HEIGHT = 380, 270
_LEFT, _RIGHT, _TOP, _BOTTOM = 58, 366, 44, 228
_LETTER = 6.9  # the average width of one, at the font size below


def _ticks(limits: tuple, count: int, whole: bool) -> list[tuple[float, str]]:
    low, high = limits
    values = MaxNLocator(count, steps=[1, 2, 5, 10], integer=whole).tick_values(low, high)
    step = values[1] - values[0]
    inside = [round(v / step) * step + 0.0 for v in values if low <= v <= high]
    largest = max(abs(low), abs(high))
    if 1e4 <= largest < 1e6 and step >= 1e3:
        return [(v, f"{v / 1000:g}k" if v else "0") for v in inside]
    if largest < 1e-3 and step >= largest / 100:  # Or 5e-5 would stand next to 0.0001.
        return [(v, re.sub(r"\.?0*e-0?", "e-", f"{v:.2e}") if v else "0") for v in inside]
    digits = min(max(int(np.log10(largest / step)) + 2, 4), 15)
    return [(v, f"{v:.{digits}g}".replace("e-0", "e-")) for v in inside]


class Chart:
    """One panel. Marks are drawn in the order given, and cut off at the axes."""

    def __init__(
        self, xlabel: str, ylabel: str, xlim: tuple, ylim: tuple, whole: bool = False
    ) -> None:
        self._labels, self._xlim, self._ylim, self._whole = (xlabel, ylabel), xlim, ylim, whole
        self._marks: list[str] = []
        self._keys: list[tuple[str, str]] = []

    def _x(self, x: Any) -> np.ndarray:
        return np.interp(x, self._xlim, (_LEFT, _RIGHT))

    def _y(self, y: Any) -> np.ndarray:
        return np.interp(y, self._ylim, (_BOTTOM, _TOP))

    def _add(self, path: str, paint: str, label: str | None, key: str) -> None:
        self._marks.append(f'<path d="{path}" {paint}/>')
        if label:
            self._keys.append((label, f'<path d="{key}" {paint}/>'))

    def _pairs(self, x: Any, y: Any) -> list[str]:
        places = zip(self._x(x).tolist(), self._y(y).tolist(), strict=True)
        return [f"{a:.1f} {b:.1f}" for a, b in places if a == a and b == b]

    def line(
        self,
        x: Any,
        y: Any,
        colour: str,
        label: str | None = None,
        dash: str = "0",
        width: float = 2,
    ) -> None:
        paint = f'fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dash}"'
        x, y = np.asarray(x), np.asarray(y)
        inside = (x >= self._xlim[0]) & (x <= self._xlim[1])
        pairs = self._pairs(x[inside], y[inside])
        self._add("M" * bool(pairs) + " ".join(pairs), paint, label, "M0 0h18")

    def bars(
        self, left: Any, right: Any, heights: Any, colour: str, label: str | None = None
    ) -> None:
        corners = zip(self._pairs(left, heights), self._x(right), self._x(left), strict=True)
        base = f"{self._y(0):.1f}"
        path = "".join(f"M{start}H{end:.1f}V{base}H{back:.1f}z" for start, end, back in corners)
        self._add(path, f'fill="{colour}"', label, "M4-5h14v10H4z")

    def dots(self, x: Any, y: Any, colour: str, label: str | None = None, size: float = 8) -> None:
        paint = f'stroke="{colour}" stroke-width="{size}" stroke-linecap="round"'
        self._add("".join(f"M{pair}h0" for pair in self._pairs(x, y)), paint, label, "M13 0h0")

    def _axes(self) -> list[str]:
        lines, texts = f"M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}", []
        for value, text in _ticks(self._xlim, 6, self._whole):
            lines += f"M{self._x(value):.1f} {_BOTTOM}v4"
            texts.append(f'<text x="{self._x(value):.1f}" y="{_BOTTOM + 17}">{text}</text>')
        for value, text in _ticks(self._ylim, 5, False):
            lines += f"M{_LEFT} {self._y(value):.1f}h-4"
            place = f'x="{_LEFT - 6}" y="{self._y(value) + 4:.1f}" text-anchor="end"'
            texts.append(f"<text {place}>{text}</text>")
        xlabel, ylabel = (escape(t if len(t) < 46 else f"{t[:44]}…") for t in self._labels)
        return [
            f'<path d="{lines}" fill="none" stroke="{style.INK}"/>',
            *texts,
            f'<text x="{(_LEFT + _RIGHT) / 2}" y="{_HEIGHT - 6}">{xlabel}</text>',
            f'<text transform="translate(11 {(_TOP + _BOTTOM) / 2})rotate(-90)">{ylabel}</text>',
        ]

    def _legend(self) -> list[str]:
        """Up to two rows above the plot."""
        entries, x, y = [], 24.0, 10
        for label, key in self._keys:
            label = label if len(label) < 21 else f"{label[:19]}…"
            width = 34 + _LETTER * len(label)
            if x + width > _WIDTH + 8:
                x, y = 24, y + 17
            text = f'<text x="22" y="4" text-anchor="start">{escape(label)}</text>'
            entries.append(f'<g transform="translate({x:.0f} {y})">{key}{text}</g>')
            x += width
        return entries

    def __str__(self) -> str:
        title = escape(" by ".join(reversed(self._labels)))
        return (
            f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{title}" font-size="12" '
            f'font-family="sans-serif" text-anchor="middle" fill="{style.INK}" '
            'style="width:100%">'
            f"{''.join([*self._marks, *self._axes(), *self._legend()])}</svg>"
        )
