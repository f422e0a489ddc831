"""Read cells as numbers, whichever way they are written."""

import re
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

MISSING = frozenset(
    ("", "-", "--", "–", "—", ".", "..", "?", "#n/a", "#na", "#nv", "<na>", "missing", "n.a.",
     "n/a", "na", "nan", "-nan", "nil", "none", "null", "\\n")
)  # fmt: skip
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF0B, 0xFF1A)}  # East Asian signs and digits
_SPACERS = " \u00a0\u202f\u2009'’"
_PLAIN = re.compile(r"[0-9eE+\-.\n]*")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}{_SPACERS}]\d{{3}})+"
    lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    body = rf"(?:{grouped}|{lakhs}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[+\-−]?(?:(?:{body})(?:e[+\-−]?\d+)?|inf|infinity)", re.I | re.A)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + _SPACERS),
    ",": str.maketrans("−,", "-.", "." + _SPACERS),
}


def is_missing(cell: object) -> bool:
    return isinstance(cell, str) and cell.lower() in MISSING


def is_number(cell: object) -> bool:
    """Under either decimal mark."""
    if not isinstance(cell, str):
        return isinstance(cell, int | float)
    cell = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    return bool(_PATTERNS["."].fullmatch(cell) or _PATTERNS[","].fullmatch(cell))


def parse(cell: object, decimal: str) -> object:
    """A float, NaN if the cell is missing, or else the cell as it is."""
    if not isinstance(cell, str):
        return float(cell) if isinstance(cell, int | float) else cell
    text = cell if cell.isascii() else cell.translate(_FULL_WIDTH)
    if _PATTERNS[decimal].fullmatch(text):
        return float(text.translate(_TO_PYTHON[decimal]))
    return np.nan if is_missing(cell) else cell


def decimal_votes(cells: Iterable[object]) -> tuple[Counter[str], str | None]:
    """How many cells allow only one decimal mark, and a cell such as 1,234 that allows both."""
    votes: Counter[str] = Counter()
    doubtful = None
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
            if len(marks) == 2:
                doubtful = doubtful or cell
            elif marks:
                votes[marks[0]] += 1
                if votes[marks[0]] == 20:
                    break
    return votes, doubtful


def settle_decimal(doubtful: str, separator: str | None) -> str:
    """The decimal mark of a file in which no cell shows it."""
    mark = "." if "." in doubtful else ","
    if (mark == ",") == (separator == ";"):  # Semicolons go with decimal commas.
        return mark
    raise ValueError(
        f"{doubtful!r} could be {parse(doubtful, '.'):g} or {parse(doubtful, ','):g}, and no "
        "other cell tells. Set the option decimal to '.' or ','."
    )


def parse_column(cells: np.ndarray, decimal: str) -> np.ndarray:
    """Floats, or objects if some cells are not numbers."""
    try:
        if decimal == "." and _PLAIN.fullmatch("\n".join(cells)):
            return cells.astype(float)
    except (TypeError, ValueError):
        pass  # The shortcut is for clean columns.
    codes, distinct = pd.factorize(cells)
    parsed = [parse(cell, decimal) for cell in distinct]
    numeric = all(isinstance(value, float) for value in parsed)
    return np.array(parsed, float if numeric else object)[codes]
