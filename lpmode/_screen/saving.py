"""Write the long table to a file in which names stay text."""

import datetime as dt
import numbers
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from lpmode._runtime.extras import require
from lpmode._runtime.files import inert, replacing

if TYPE_CHECKING:
    import pandas as pd

_SHEET_ROWS, _CELL_CHARACTERS = 1_048_576, 32_767


def _write_text(table: "pd.DataFrame", target: Path) -> None:
    names = {name: table[name].map(inert) for name in ("group", "variable") if name in table}
    separator = "\t" if target.name.lower().removesuffix(".gz").endswith(".tsv") else ","
    table.assign(**names).to_csv(target, sep=separator, index=False)


def _write_parquet(table: "pd.DataFrame", target: Path) -> None:
    require("pyarrow", "files")
    # A column has one plain type there, so mixed types and categories are written as text.
    others = [name for name, column in table.items() if column.dtype.kind == "O"]
    texts = {name: table[name].astype(object).map(str, na_action="ignore") for name in others}
    table.assign(**texts).to_parquet(target, index=False)


def _fits_a_cell(value: Any) -> bool:
    if isinstance(value, dt.datetime):
        return value.tzinfo is None and value.year >= 1900
    return isinstance(value, numbers.Real) and bool(np.isfinite(float(value)))


def _write_workbook(table: "pd.DataFrame", target: Path) -> None:
    openpyxl = require("openpyxl", "files")
    if len(table) >= _SHEET_ROWS:
        raise ValueError(
            f"The table has {len(table):,} rows, more than a sheet holds. Save it as .csv or "
            ".parquet."
        )
    for name in table.filter(["group", "variable"]).astype(str).to_numpy().flat:
        text = str(name)
        if openpyxl.cell.cell.ILLEGAL_CHARACTERS_RE.search(text) or len(text) > _CELL_CHARACTERS:
            raise ValueError(
                f"A sheet cannot hold the name {text[:40]!r}. Save the table as .csv or .parquet."
            )
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("modes")

    def cell(value: Any) -> Any:
        if value is None or _fits_a_cell(value):
            return value
        text = openpyxl.cell.WriteOnlyCell(sheet, str(value))
        text.data_type = "s"  # Else "=A1" would be a formula, and "#N/A" an error.
        return text

    sheet.append(list(table.columns))
    for row in table.astype(object).where(table.notna(), None).itertuples(index=False):
        sheet.append([cell(value) for value in row])
    workbook.save(target)


_WRITERS = {
    ".csv": _write_text,
    ".tsv": _write_text,
    ".csv.gz": _write_text,
    ".tsv.gz": _write_text,
    ".parquet": _write_parquet,
    ".xlsx": _write_workbook,
}


def save_table(table: "pd.DataFrame", target: Path) -> None:
    endings = [ending for ending in _WRITERS if target.name.lower().endswith(ending)]
    if not endings:
        raise ValueError(f"{target} must end in one of {', '.join(_WRITERS)}.")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"Cannot write {target}: there is no folder {target.parent}.")
    with replacing(target) as draft:
        _WRITERS[endings[0]](table, draft)
