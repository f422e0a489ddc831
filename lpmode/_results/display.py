"""Show a result as a few sentences and a table, in notebooks and terminals alike."""

from abc import ABC, abstractmethod
from html import escape
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import pandas as pd

# These classes keep MathJax from reading dollar signs in users' names as formulas.
NO_MATH = "tex2jax_ignore mathjax_ignore"


def plural(count: float, noun: str) -> str:
    return f"{count:,.10g} {noun}{'' if count == 1 else 's'}"


def number(value: float, spread: float = 0.0) -> str:
    """Four significant digits, and more where they would hide differences of `spread`."""
    if not np.isfinite(value):
        return "–"
    digits = 4
    if 0 < spread < abs(value):
        digits = min(max(3 + int(np.ceil(np.log10(abs(value) / spread))), 4), 16)
    if 1e4 <= abs(value) < 1e15:
        return f"{value:,.{max(digits - len(str(int(abs(value)))), 0)}f}"
    return f"{value:.{digits}g}"


def position(value: float, spread: float) -> str:
    """A short label for a place on an axis that spans `spread`."""
    if not 1e-4 < spread < 1e12:
        return number(value, spread)
    return f"{value:z,.{max(2 - int(np.floor(np.log10(spread))), 0)}f}"


def pvalue_text(pvalue: float) -> str:
    return "p < 1e-299" if pvalue < 1e-299 else f"p = {pvalue:.2g}"


def as_text(frame: "pd.DataFrame") -> "pd.DataFrame":
    """The frame with its numbers, and arrays of numbers, written out for reading."""
    shown = frame.copy()
    for name, column in frame.items():
        if column.dtype.kind == "f":
            finite = column[np.isfinite(column)]
            spread = finite.max() - finite.min()
            shown[name] = [number(value, spread) for value in column]
        elif name == "modes":
            shown[name] = [", ".join(number(m, np.ptp(modes)) for m in modes) for modes in column]
    return shown


class Displayed(ABC):
    """Gives a class its notebook and terminal form."""

    @abstractmethod
    def summary(self) -> str:
        """The result in plain words."""

    @abstractmethod
    def to_frame(self) -> "pd.DataFrame":
        """The result as a table."""

    def _shown(self) -> "pd.DataFrame":
        return self.to_frame()

    def __repr__(self) -> str:
        return f"{self.summary()}\n\n{as_text(self._shown()).to_string()}"

    def _repr_html_(self) -> str:
        table = as_text(self._shown()).to_html(border=0)
        return f'<div class="{NO_MATH}"><p>{escape(self.summary())}</p>{table}</div>'
