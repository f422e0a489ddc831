"""One panel, as the plain data that `charts.js` draws."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

DASHED, DOTTED = "6 4", "2 3"
_TOLERANCE = 0.003  # of a curve's height, by which leaving out points may change it


@dataclass(frozen=True)
class Span:
    """A horizontal axis, on which marks are placed evenly from `low` to `high`."""

    label: str
    low: float
    high: float
    # What the axis reads at evenly spaced places, if not the places themselves.
    readings: Sequence[float] = ()
    kind: str = "number"  # or "whole", "hours" of a day, or "date" in milliseconds since 1970
    ticks: Sequence[tuple[float, str]] = ()  # readings with their labels, if not round numbers


def _thinned(x: Any, y: Any) -> tuple[np.ndarray, np.ndarray]:
    """A curve without the points where it hardly bends. The site stores hundreds of curves."""
    x, y = np.asarray(x, float), np.asarray(y, float)
    if x.size < 3 or not np.isfinite(y).all() or not (y.any() and np.diff(x).all()):
        return x, y
    heights, steps = y / abs(y).max(), np.diff(x) / np.ptp(x)
    bends = abs(np.diff(np.diff(heights) / steps)) * np.maximum(steps[1:], steps[:-1])
    # A chord misses by an eighth of the squared sum of these roots.
    roots = np.sqrt(bends / np.maximum(abs(heights[1:-1]), 0.02) / (8 * _TOLERANCE))
    passed = np.diff(np.floor(np.cumsum(roots)), prepend=0) > 0
    kept = np.concatenate([[True], passed, [True]])
    return x[kept], y[kept]


class Chart:
    """Marks are drawn in the order given. Those with a label enter the legend and the hover."""

    def __init__(
        self, title: str, span: Span, ylabel: str, ylim: tuple[float, float], wide: bool = False
    ) -> None:
        self._span, self._wide = span, wide
        self._marks: list[dict] = []
        x: dict[str, Any] = {"label": span.label, "kind": span.kind, "ticks": span.ticks}
        x["readings"] = [float(value) for value in span.readings or (span.low, span.high)]
        y = {"label": ylabel, "range": [float(end) for end in ylim]}
        self._description = {"title": title, "x": x, "y": y, "marks": self._marks}

    def _along(self, x: Any) -> list[float]:
        fractions = (np.asarray(x, float) - self._span.low) / (self._span.high - self._span.low)
        return fractions.clip(-9, 9).round(5).tolist()

    def _add(self, kind: str, x: Any, y: Any, **paint: Any) -> None:
        heights = [float(f"{h:.4g}") for h in np.nan_to_num(y, posinf=1e300, neginf=0).tolist()]
        if np.size(x):
            given = {name: value for name, value in paint.items() if value}
            self._marks.append({"kind": kind, "x": self._along(x), "y": heights, **given})

    def line(
        self, x: Any, y: Any, colour: str, label: str = "", dash: str = "", width: float = 2
    ) -> None:
        """A line through ascending x."""
        self._add("line", *_thinned(x, y), colour=colour, label=label, dash=dash, width=width)

    def area(self, x: Any, y: Any, colour: str) -> None:
        self._add("area", *_thinned(x, y), colour=colour)

    def bars(self, left: Any, right: Any, heights: Any, colour: str, label: str = "") -> None:
        self._add("bars", left, heights, right=self._along(right), colour=colour, label=label)

    def bands(self, left: Any, right: Any, colour: str, label: str) -> None:
        """Shade from each left to its right, over the whole height."""
        self._add("bands", left, [], right=self._along(right), colour=colour, label=label)

    def spans(self, left: Any, right: Any, heights: Any, colour: str, label: str) -> None:
        """Level lines with a stop at each end."""
        self._add("spans", left, heights, right=self._along(right), colour=colour, label=label)

    def rules(
        self, x: Any, colour: str, label: str = "", dash: str = "", tips: Sequence[str] = ()
    ) -> None:
        """Upright lines over the whole height. A tip shows when the pointer is near its line."""
        self._add("rules", x, [], colour=colour, label=label, dash=dash, tips=tips)

    def dots(
        self,
        x: Any,
        y: Any,
        colour: str,
        label: str = "",
        tips: Sequence[str] = (),
        texts: Sequence[str] = (),
        size: float = 9,
    ) -> None:
        """Texts stand above their dots where there is room."""
        self._add("dots", x, y, colour=colour, label=label, tips=tips, texts=texts, width=size)

    def __str__(self) -> str:
        data = json.dumps(self._description, separators=(",", ":"), allow_nan=False)
        data = escape(data, quote=False).replace("'", "&#39;")
        return (
            f"<div class=\"lpmode-chart{' lpmode-wide' * self._wide}\" data-chart='{data}'></div>"
        )
