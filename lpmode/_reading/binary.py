"""Read .npy, Parquet and xlsx."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pandas as pd

from lpmode._reading.grid import Grid
from lpmode._reading.kinds import is_value
from lpmode._reading.source import check_size
from lpmode._runtime.extras import require


@contextmanager
def reading_as(kind: str) -> Iterator[None]:
    """These libraries raise errors of many types for a damaged file."""
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:
        raise ValueError(f"The file cannot be read as {kind}: {error}") from error


def read_npy(content: bytes) -> pd.DataFrame:
    with reading_as(".npy"):
        array = np.load(io.BytesIO(content), allow_pickle=False)
    if array.ndim not in (1, 2):
        raise ValueError(f"The array has {array.ndim} dimensions; a table has 1 or 2.")
    frame = pd.DataFrame(array.astype(array.dtype.newbyteorder("=")))
    return frame if array.dtype.names else frame.rename(columns=lambda j: f"column {j + 1}")


def read_parquet(content: bytes) -> pd.DataFrame:
    require("pyarrow", "files")
    from pyarrow import parquet

    with reading_as("Parquet"):
        metadata = parquet.read_metadata(io.BytesIO(content))
    check_size(8 * metadata.num_rows * metadata.num_columns)
    with reading_as("Parquet"):
        return pd.read_parquet(io.BytesIO(content))


def _as_written(cell: object) -> object:
    """Numbers stay numbers. Times become the text that a CSV file would hold."""
    if isinstance(cell, datetime.datetime | datetime.time):
        return str(cell)
    if isinstance(cell, datetime.timedelta):
        return str(pd.Timedelta(cell))
    return cell.strip() if isinstance(cell, str) else cell


def xlsx_grid(content: bytes, sheet: str | None, skip_rows: int) -> Grid:
    require("openpyxl", "files")
    with reading_as("xlsx"):
        size = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist())
    check_size(size)
    with reading_as("xlsx"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and other things that hold no data.
        sheets = pd.read_excel(
            io.BytesIO(content), None, header=None, dtype=object, na_filter=False, engine="openpyxl"
        )
    filled = [name for name, table in sheets.items() if table.head(99).map(is_value).any(axis=None)]
    if sheet not in sheets and (sheet is not None or len(filled) > 1):
        cause = "several sheets of numbers" if sheet is None else f"no sheet {sheet!r}"
        raise ValueError(f"The workbook has {cause}. Set the option sheet to one of {filled}.")
    table = sheets[sheet or next(iter(filled or sheets))]
    cells = table.to_numpy(object, na_value="")[skip_rows:]
    rows = ([_as_written(cell) for cell in row] for row in cells)
    return Grid.of(enumerate(rows, skip_rows + 1))
