"""Numbers, times and lists, written for reading."""

from collections.abc import Iterable
from typing import Any

import numpy as np

_SECONDS = {
    "days": 86_400.0,
    "h": 3600.0,
    "min": 60.0,
    "s": 1.0,
    "ms": 1e-3,
    "µs": 1e-6,
    "ns": 1e-9,
}
# What a timestamp is rounded to, for pandas and in seconds, and the last part written, for NumPy.
_DATE_PARTS = (
    ("D", 86_400.0, "D"),
    ("h", 3600.0, "m"),
    ("min", 60.0, "m"),
    ("s", 1.0, "s"),
    ("ms", 1e-3, "ms"),
    ("us", 1e-6, "us"),
)


def plural(count: float, noun: str) -> str:
    written = f"{count:,.0f}" if 1e9 <= count < 1e15 else f"{count:,.10g}"
    return f"{written} {noun}{'' if count == 1 else 's'}"


def number(value: float, spread: float = 0.0, digits: int = 4) -> str:
    """`digits` significant digits, and more where they would hide differences of `spread`."""
    if not np.isfinite(value):
        return "–"
    if 0 < spread < abs(value):
        needed = digits - 1 + int(np.ceil(np.log10(abs(value)) - np.log10(spread)))
        digits = min(max(needed, digits), 16)
    rounded = abs(float(f"{value:.{digits}g}"))
    if 1e3 <= rounded < 1e15:
        decimals = max(digits - len(str(int(rounded))), 0)
        return f"{value:,.{decimals}f}".rstrip("0").rstrip(".") if decimals else f"{value:,.0f}"
    return f"{value:z.{digits}g}"


def position(value: float, spread: float) -> str:
    """A short label for a place that matters to about a hundredth of `spread`."""
    if not (1e-4 < spread < 1e12 and np.isfinite(value)):
        return number(value, spread, 3)
    return f"{value:z,.{max(2 - int(np.floor(np.log10(spread))), 0)}f}"


def percent(share: float) -> str:
    """Whole per cents, but never 0% for something or 100% for less than all."""
    rest = min(share, 1 - share)
    if not 1e-12 < rest < 0.0095:
        return f"{share:z.0%}"
    return f"{share:.{int(np.ceil(-np.log10(100 * rest)))}%}"


def pvalue_text(pvalue: float) -> str:
    return "p < 1e-299" if pvalue < 1e-299 else f"p = {pvalue:.2g}"


def time_unit(seconds: float) -> tuple[str, float]:
    """The largest unit of which a duration holds a few, and its length in seconds."""
    return next((unit for unit in _SECONDS.items() if abs(seconds) >= 3 * unit[1]), ("ns", 1e-9))


def duration(seconds: float, spread: float = 0.0, digits: int = 4) -> str:
    if not np.isfinite(seconds):
        return "–"
    name, length = time_unit(seconds or spread or 3.0)
    return f"{number(seconds / length, spread / length, digits)} {name}"


def timestamp(moment: Any, spread: float) -> str:
    """A date, with as much of the time of day as a hundredth of `spread` seconds needs."""
    import pandas as pd

    if pd.isna(moment):
        return "–"
    fitting = (part for part in _DATE_PARTS if part[1] <= spread / 50)
    step, _, last = next(fitting, _DATE_PARTS[-1])
    local = pd.Timestamp(moment).tz_localize(None).round(step).to_datetime64()
    return str(local.astype(f"datetime64[{last}]")).replace("T", " ")


def listed(items: Iterable[str]) -> str:
    """Items as a sentence lists them, with semicolons where the items hold commas of their own."""
    *first, last = items
    comma = "; " if any("," in item for item in (*first, last)) else ", "
    return f"{comma.join(first)} and {last}" if first else last
