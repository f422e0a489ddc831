"""Split text into a grid of cells."""

import csv
import io
import re
from collections import Counter

import numpy as np
import pandas as pd

from lpmode._reading.numbers import is_missing, is_number

WHITESPACE = " "
_LINES_TO_JUDGE = 200


def _split(lines: list[str], separator: str | None) -> list[list[str]]:
    if separator is None:
        return [[line.strip().strip('"')] for line in lines]
    if separator == WHITESPACE:
        lines = [line.replace("\t", " ").strip() for line in lines]
    try:
        rows = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        return [[cell.strip() for cell in row] for row in rows]
    except csv.Error:  # An unclosed quote or an overlong cell: not this separator.
        return [[line] for line in lines]


def _merit(rows: list[list[str]]) -> tuple[float, int]:
    """The share of the text that reads as numbers in rows of the usual width, and that width."""
    body = rows[len(rows) // 4 :]
    width = Counter(map(len, body)).most_common(1)[0][0]
    regular = [row[:50] for row in body if len(row) == width]
    numeric = sum(any(is_number(cell) or is_missing(cell) for cell in row) for row in regular)
    return numeric / len(body), width


def _find_separator(lines: list[str], decimal: str | None) -> str | None:
    """None stands for a single column."""
    rows = {mark: _split(lines, mark) for mark in ("\t", ";", "|", ",", WHITESPACE, None)}
    merits = {mark: _merit(split) for mark, split in rows.items()}
    tables = [mark for mark, (merit, width) in merits.items() if width > 1 and merit > 0]
    if decimal == "," and "," in tables and merits[None][0] > 0.5:
        tables.remove(",")
    if not tables:
        return next((mark for mark in ("\t", ";", ",") if merits[mark][1] > 1), None)
    # The rarer marks come first: 1,5;2,5 splits evenly at its commas too.
    best = next(m for m in tables if merits[m][0] >= 0.8 * max(merits[t][0] for t in tables))
    if best not in (",", WHITESPACE) or merits[None][0] <= 0.5:
        return best
    # Each line is also one number, such as 1,5 or 1 234. A header's width decides.
    heading = [row for row in rows[best][:10] if not any(map(is_number, row))]
    widths = {len(row) for row in rows[best] if any(map(is_number, row))}
    if len(widths) > 1 or (any("." in line for line in lines[len(heading) :]) and best == ","):
        all_single = all(
            is_number(row[0]) or is_missing(row[0]) for row in rows[None][len(heading) :]
        )
        return None if all_single else best
    if heading and best == ",":
        return best if len(heading[-1]) > 1 else None
    if merits[None][0] < 0.99:
        return best
    raise ValueError(
        f"The line {lines[-1].strip()!r} could be one number or two. For two columns set the "
        f"option sep to {best!r}; for one, set sep to ';' and decimal to '.' or ','."
    )


def split_text(
    text: str, separator: str | None, decimal: str | None
) -> tuple[np.ndarray, str | None]:
    """Stripped cells, a row for each line, and the separator."""
    if hint := re.match(r'"?sep=(.)"?[,;]*\n', text):  # Excel's way of naming it
        separator, text = separator or hint[1], text[hint.end() - 1 :]
    head = text[:2_000_000].split("\n", _LINES_TO_JUDGE)
    head = (
        head[:-1]
        if len(head) > 1 and (len(head) > _LINES_TO_JUDGE or len(text) > 2_000_000)
        else head
    )
    lines = [line for line in head if line.strip(" \t,;") and not re.match(r"#(?!N/?[AV])\D", line)]
    if not lines:
        raise ValueError("The file is empty, or has only comments at its start.")
    separator = separator or _find_separator(lines, decimal)
    if separator is None:
        cells = [line.strip().removesuffix(";").strip('"').strip() for line in text.split("\n")]
        return np.array(cells, object)[:, None], None
    width = max(map(len, _split(head, separator)))
    try:
        table = pd.read_csv(
            io.StringIO(text),
            sep=r"\s+" if separator == WHITESPACE else separator,
            names=range(width),
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=separator != "\t",
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        cause = str(error).rpartition("error: ")[2].strip()
        raise ValueError(
            f"The rows do not line up: {cause}. Mend it, or set the option sep."
        ) from error
    return np.frompyfunc(str.strip, 1, 1)(table.to_numpy()), separator
