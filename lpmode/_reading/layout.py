"""Find the title, the header, the row names and the numbers in a grid of cells."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from lpmode._reading import numbers
from lpmode._reading.numbers import is_missing, is_number

_SPOILT_NUMBER = re.compile(r"[<>~≤≥$€£]? ?[-+]?[.,]?\d[\d.,]*\W?\w?|#[A-Z/0]+[!?]")
_JUDGED = 60  # rows and columns


def _numeric_columns(grid: np.ndarray) -> list[int]:
    """Judged on the last rows, which are surely data."""
    tail = grid[-min(max(len(grid) // 2, 1), _JUDGED) :, :_JUDGED]
    return [
        j
        for j, cells in enumerate(tail.T)
        if 2 * sum(map(is_number, cells)) > sum(not is_missing(cell) for cell in cells)
    ]


def _is_name(cell: object) -> bool:
    return not (is_number(cell) or is_missing(cell) or _SPOILT_NUMBER.fullmatch(str(cell)))


def _is_numbered_header(grid: np.ndarray, numeric: list[int]) -> bool:
    """Whether the first row names its columns by numbers, as years or pandas' 0, 1, 2 do."""
    if len(grid) < 2 or grid.shape[1] < 2:
        return False
    if grid[0, 0] == "" and (grid[1:, 0] != "").all() and _are_labels(grid[1:, 0]):
        return True
    rows = [[numbers.parse(cell, ".") for cell in row[numeric]] for row in grid[:6]]
    whole = [all(isinstance(v, float) and v.is_integer() for v in row) for row in rows]
    if len(numeric) < 2 or not whole[0]:
        return False
    steps = np.diff(np.array(rows[0], float))
    return bool(
        (steps > 0).all() and not np.ptp(steps) and (len(numeric) > 4 or not any(whole[1:]))
    )


def _are_labels(cells: np.ndarray) -> bool:
    """Text, or distinct whole numbers."""
    if all(str(cell).isdigit() for cell in cells):
        return len(set(cells)) == len(cells)
    return 2 * sum(map(is_number, cells[:_JUDGED])) < len(cells[:_JUDGED])


def _find_start(grid: np.ndarray, lines: np.ndarray, header: bool | None) -> tuple[int, bool]:
    """The first row of the table, and whether that is a header."""
    numeric = _numeric_columns(grid)
    filled = (grid[:_JUDGED] != "").sum(axis=1)
    start = 0
    while start < len(filled) - 1:
        row = grid[start]
        sparse = filled[start] <= np.median(filled[start + 1 :]) / 2 and row[0] != ""
        if str(row[0]).startswith("#") and _is_name(row[0]):
            title = filled[start] != filled[start + 1] or not any(map(is_number, grid[start + 1]))
        elif grid.shape[1] == 1:
            title = bool(numeric) and _is_name(row[0]) and _is_name(following := grid[start + 1, 0])
            title = title and not re.search(r"\d[.,]\d", str(following))
        else:
            title = sparse and _is_name(row[0]) and not any(map(is_number, row[numeric]))
            # R writes one name fewer than it has columns.
            title = title and (
                filled[start] < grid.shape[1] - 1
                or row[-1] != ""
                or any(map(_is_name, grid[start + 1, numeric]))
            )
        if not title:
            break
        start += 1
    if header is not None:
        return start, header
    named = [sum(map(_is_name, row[numeric])) for row in grid[start : start + 2]]
    if len(numeric) > 1 and named[1:] == [len(numeric)]:
        raise ValueError(
            f"Lines {lines[start]} and {lines[start + 1]} both look like a header. Set the option "
            f"skip_rows to {lines[start]} to use the second."
        )
    by_text = not numeric or 2 * named[0] >= len(numeric) or (named[0] > 0 and len(numeric) < 4)
    return start, by_text or _is_numbered_header(grid[start:], numeric)


def _unique(names: list[str]) -> list[str]:
    """Repeated names get .1, .2, as pandas gives them."""
    seen: Counter[str] = Counter()
    result = []
    for name in names:
        result.append(f"{name}.{seen[name]}" if seen[name] else name)
        seen[name] += 1
    return result


def _decimal_marks(body: np.ndarray, separator: str | None) -> list[str]:
    """Each column's own evidence decides, then the rest of the file's."""
    evidence = [numbers.decimal_votes(cells) for cells in body.T]
    overall = sum((votes for votes, _ in evidence), Counter[str]())
    return [
        (votes or overall).most_common(1)[0][0]
        if votes or overall
        else numbers.settle_decimal(doubtful, separator)
        if doubtful
        else "."
        for votes, doubtful in evidence
    ]


def _parse_body(
    body: np.ndarray, names: list[str], lines: np.ndarray, marks: list[str], notes: list[str]
) -> dict[str, np.ndarray]:
    columns, strays = {}, []
    for name, cells, mark in zip(names, body.T, marks, strict=True):
        columns[name] = parsed = numbers.parse_column(cells, mark)
        if parsed.dtype == object:
            text = np.array([not isinstance(value, float) for value in parsed])
            if text.sum() > (~text & (parsed == parsed)).sum():
                columns[name] = np.where(cells == "", np.array(None), cells)
            else:
                strays += [(lines[i], name, cells[i]) for i in np.flatnonzero(text)]
    if strays:
        line, name, cell = strays[0]
        others = f" (and {len(strays) - 1:,} more)" if len(strays) > 1 else ""
        notes.append(
            f"{cell!r} on line {line}, column {name!r}, is not a number{others}. It was kept as "
            "text: correct it, or name it in the option missing."
        )
    return columns


def to_frame(
    grid: np.ndarray,
    notes: list[str],
    *,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    first_line: int = 1,
) -> pd.DataFrame:
    """Empty cells of `grid` are "". Anything the user should know is added to `notes`."""
    used = (grid != "").any(axis=1)
    grid, lines = grid[used], np.flatnonzero(used) + first_line
    if not grid.size:
        raise ValueError("The file is empty.")
    grid = grid[:, (grid != "").any(axis=0)]
    start, has_header = _find_start(grid, lines, header)
    if start and grid.shape[1] == 1 and not str(grid[start - 1, 0]).startswith("#"):
        notes.append(f"Skipped as a title: {', '.join(map(repr, grid[:start, 0]))}.")
    grid = grid[start:, (grid[start:] != "").any(axis=0)]
    body, lines = grid[has_header:], lines[start + has_header :]
    if not len(body):
        raise ValueError("The file has a header, but no rows of data.")
    heading = [str(cell).lstrip("# ") for cell in grid[0]] if has_header else [""] * grid.shape[1]
    if has_header and heading[0] and not heading[-1] and all(heading[:-1]):
        if not ((body[:, -1] != "").mean() > 0.5 and _are_labels(body[:, 0])):
            line = lines[(body[:, -1] != "").argmax()]
            raise ValueError(
                f"Line {line} has more cells than the header. Mend it, or set the option sep."
            )
        heading = ["", *heading[:-1]]  # R's header has no cell above the row names.
    if not has_header and len(body) == 1:  # A list of numbers on one line.
        body, heading, lines = body.T, [""], lines.repeat(body.size)

    if str(body[-1, 0]).lower().rstrip(":") in ("total", "totals", "sum", "mean", "average"):
        notes.append(
            f"Line {lines[-1]}, {body[-1, 0]!r}, looks like a summary but was kept as data."
        )

    index = None
    if body.shape[1] > 1 and _are_labels(first := body[:, 0]):
        unnamed, digits = has_header and not heading[0], str(first[0]).isdigit()
        if unnamed or (not digits and len(set(first)) == len(first)):
            index = pd.Index([str(label) for label in first], name=heading[0] or None)
            body, heading = body[:, 1:], heading[1:]
    names = _unique([name or f"column {j + 1}" for j, name in enumerate(heading)])
    marks = [decimal] * len(names) if decimal else _decimal_marks(body, separator)
    return pd.DataFrame(_parse_body(body, names, lines, marks, notes), index=index)
