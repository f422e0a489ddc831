"""`read_table`: files as people really save them."""

import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from lpmode._input.validation import check_choice, check_count
from lpmode._reading import binary, geo
from lpmode._reading.delimited import split_text
from lpmode._reading.layout import to_frame
from lpmode._reading.numbers import parse
from lpmode._reading.source import decode, read_content
from lpmode._runtime.warnings import ReadWarning


def read_table(
    source: Any,
    *,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    skip_rows: int = 0,
    missing: Iterable[object] = (),
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read CSV, TSV, a list of numbers, xlsx, Parquet, .npy or a GEO series matrix.

    The format, gzip, the encoding, the separator, the decimal mark, a title, the header and a
    column of row names are all found from the content. Where a file is ambiguous, a ValueError
    names the option that settles it. A cell that is not a number stays in its column as text,
    with a `ReadWarning`. Files may hold up to 1 GiB once unpacked.

    Parameters
    ----------
    source : path or file object
    sep : str, optional
        The character between cells; " " for any run of spaces.
    decimal : {".", ","}, optional
        The decimal mark. The other one, spaces and apostrophes may group thousands.
    encoding : str, optional
        For text that is neither Unicode nor Windows-1252.
    header : bool, optional
        Whether the first row of the table names the columns.
    skip_rows : int
        Lines to pass over at the top.
    missing : iterable
        More spellings of a missing value, such as -999 or "n.d.".
    sheet : str, optional
        The sheet of a workbook that has several.

    Examples
    --------
    >>> import io, lpmode
    >>> saved = "Lakes, 2024\\n\\nlake;pH\\nLong;6,4\\nDeep;n/a\\n".encode("utf-16")
    >>> lpmode.read_table(io.BytesIO(saved))["pH"].to_dict()
    {'Long': 6.4, 'Deep': nan}
    """
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    if sep is not None and len(sep) != 1:
        raise ValueError(f"sep must be a single character, not {sep!r}.")
    check_count("skip_rows", skip_rows, 0)
    content = read_content(source)
    notes: list[str] = []
    frame, grid = None, np.empty((0, 0), object)
    if isinstance(content, bytes) and content.startswith(b"\x93NUMPY"):
        frame = binary.read_npy(content)
    elif isinstance(content, bytes) and content.startswith(b"PAR1\x15"):
        frame = binary.read_parquet(content)
    elif isinstance(content, bytes) and content.startswith(b"PK\x03\x04"):
        grid = binary.xlsx_grid(content, sheet)[skip_rows:]
    elif content[:4] == b"\xd0\xcf\x11\xe0":
        raise ValueError("This is an old or protected Excel file. Save it as xlsx or CSV.")
    elif geo.is_series_matrix(text := decode(content, encoding, notes)):
        frame = geo.read_series_matrix(text)
    else:
        text = "".join(text.split("\n", skip_rows)[skip_rows:])
        grid, sep = split_text(text, sep, decimal)

    spellings = [str(m) for m in ([missing] if isinstance(missing, str | int | float) else missing)]
    if frame is None:
        for spelling in spellings:
            grid[grid == spelling] = "NA"
        frame = to_frame(
            grid, notes, separator=sep, decimal=decimal, header=header, first_line=skip_rows + 1
        )
    if codes := [code for m in spellings if isinstance(code := parse(m, decimal or "."), float)]:
        frame = frame.mask(frame.isin(codes))  # -999 may have been saved as -999.0.
    for note in notes:
        warnings.warn(note, ReadWarning, stacklevel=2)
    return frame
