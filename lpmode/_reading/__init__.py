"""`read_table`: files as people really save them.

Text and workbooks become a grid of cells (`delimited`, `spaced`, `binary`). Then `header` and
`footer` find the data in it, `picking` chooses columns and row names, `values` parses the cells
and `assembly` makes the frame. `quick` and `pieces` are the shortcut for large, regular text.
"""

import warnings
from collections.abc import Iterable
from typing import Any

import pandas as pd

from lpmode._reading import binary, fcs, geo, h5ad, quick
from lpmode._reading.assembly import from_grid, to_frame
from lpmode._reading.delimited import split_text
from lpmode._reading.numbers import parse
from lpmode._reading.picking import pick_from_frame
from lpmode._reading.request import Request, as_names
from lpmode._reading.source import Source, decode
from lpmode._runtime.warnings import ReadWarning


def _read_text(source: Source, request: Request) -> pd.DataFrame:
    encoding = "utf-8" if source.was_text else request.encoding
    if not geo.is_series_matrix(source.start.decode("utf-8-sig", errors="replace")):
        try:
            body, layout = quick.read_regular(source, request)
        except ValueError:
            request.notes.clear()
        else:
            return to_frame(body, layout, request)
    text = decode(source.content(), encoding, request.notes)
    if geo.is_series_matrix(text):
        return pick_from_frame(geo.read_series_matrix(text), request)
    grid = split_text(text, request)
    del text
    return from_grid(grid, request)


def _read(source: Source, request: Request) -> pd.DataFrame:
    start = source.start
    if h5ad.is_hdf5(start):
        return h5ad.read_h5ad(source, request)
    if request.layer is not None:
        raise ValueError("Only an .h5ad file has layers. Leave out the option layer.")
    if start.startswith(b"\x93NUMPY"):
        return pick_from_frame(binary.read_npy(source.content()), request)
    if start.startswith(b"PAR1\x15"):
        return pick_from_frame(binary.read_parquet(source.content()), request)
    if fcs.is_fcs(start):
        return pick_from_frame(fcs.read_fcs(source.content(), request), request)
    if start.startswith(b"PK\x03\x04"):
        grid = binary.xlsx_grid(source.content(), request.sheet, request.skip_rows)
        return from_grid(grid, request)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("This is an old or protected Excel file. Save it as xlsx or CSV.")
    return _read_text(source, request)


def read_table(
    source: Any,
    *,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    skip_rows: int = 0,
    skip_footer: int | None = None,
    missing: Iterable[object] = (),
    sheet: str | None = None,
    row_names: str | bool | None = None,
    columns: Iterable[str] | str | None = None,
    exclude: Iterable[str] | str | None = None,
    time_format: str | None = None,
    layer: str | None = None,
) -> pd.DataFrame:
    """Read a table from text, xlsx, Parquet, .npy, GCT, a GEO series matrix, .fcs or .h5ad.

    The format, gzip, the encoding, the separator, the decimal mark, titles and comments, the
    header, a row of units, the row names and closing totals are all found from the content.
    Where a file is ambiguous, a ValueError or a `ReadWarning` names the option that settles it.
    A cell that is not a number stays in its column as text, with a `ReadWarning`. Files may hold
    up to 1 GiB once unpacked.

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
    skip_footer : int, optional
        Rows to leave out at the end. By default those that are totals, means or footnotes.
    missing : iterable
        More spellings of a missing value, such as -999 or "n.d.".
    sheet : str, optional
        The sheet of a workbook that has several.
    row_names : str or bool, optional
        The column that names the rows; True for the first column, False for none.
    columns, exclude : str or list of str, optional
        The columns to read, and those to leave out: names, or patterns such as "CD*".
    time_format : str, optional
        How dates or times are written, such as "%d/%m/%Y", "%H:%M" or "%M:%S".
    layer : str, optional
        The layer of an .h5ad file to read in place of its main matrix.

    Returns
    -------
    pandas.DataFrame
        Columns of numbers, durations, timestamps or text, indexed by the row names if there are
        any. A row of units is kept in ``attrs["units"]``.

    Examples
    --------
    >>> import io, lpmode
    >>> saved = "Lakes, 2024\\n\\nlake;pH\\nLong;6,4\\nDeep;n/a\\n".encode("utf-16")
    >>> lpmode.read_table(io.BytesIO(saved))["pH"].to_dict()
    {'Long': 6.4, 'Deep': nan}
    """
    request = Request(
        sep=sep,
        decimal=decimal,
        encoding=encoding,
        header=None if header is None else bool(header),
        skip_rows=skip_rows,
        skip_footer=skip_footer,
        missing=as_names(missing),
        sheet=sheet,
        row_names=row_names,
        columns=as_names(columns),
        exclude=as_names(exclude),
        time_format=time_format,
        layer=layer,
    )
    try:
        frame = _read(Source(source), request)
    except MemoryError:
        raise MemoryError(
            "There is not enough memory to read this file. Close other programs, split the file, "
            "or save it as .npy or .h5ad, which a screen reads from disk."
        ) from None
    codes = [parse(spelling, decimal or ".") for spelling in request.missing]
    if codes := [code for code in codes if isinstance(code, float)]:
        frame = frame.mask(frame.isin(codes))  # -999 may have been saved as -999.0.
    for note in request.notes:
        warnings.warn(note, ReadWarning, stacklevel=2)
    return frame
