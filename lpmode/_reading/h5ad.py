"""Read AnnData's .h5ad files, through anndata."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from lpmode._reading import picking
from lpmode._reading.binary import reading_as
from lpmode._reading.request import Request
from lpmode._reading.source import MOST_BYTES, Source
from lpmode._runtime.extras import require

_CELLS_AT_A_TIME = 2**24


def is_hdf5(start: bytes) -> bool:
    return start.startswith(b"\x89HDF\r\n\x1a\n")


@contextmanager
def opened(source: Source) -> Iterator[Any]:
    """The AnnData, with its main matrix left on disk."""
    anndata = require("anndata", "h5ad")
    with source.on_disk() as path:
        with reading_as(".h5ad"):
            data = anndata.read_h5ad(path, backed="r")
        try:
            yield data
        finally:
            data.file.close()


def matrix_of(data: Any, layer: str | None) -> Any:
    layers = [name for name in data.layers if name is not None]
    if layer in layers:
        return data.layers[layer]
    if layer is None and "X" in data.file:
        return data.X
    cause = "no main matrix" if layer is None else f"no layer {layer!r}"
    way_out = f"Set the option layer to one of {layers}." if layers else "It has no layers."
    raise ValueError(f"The file has {cause}. {way_out}")


def _dense_columns(matrix: Any, columns: list[int]) -> np.ndarray:
    """Read a stretch of rows at a time, so that only the wanted columns are ever held."""
    rows, width = matrix.shape
    if 8 * rows * len(columns) > MOST_BYTES:
        raise ValueError(
            f"{rows:,} cells by {len(columns):,} variables are too many for a table in memory. "
            "Pick some with the option columns, or screen the whole file from disk."
        )
    if getattr(matrix, "format", None) == "csc":
        return matrix[:, columns].toarray().astype(float)
    values, step = np.empty((rows, len(columns))), max(_CELLS_AT_A_TIME // width, 1)
    for start in range(0, rows, step):
        block = matrix[start : start + step][:, columns]
        values[start : start + step] = block.toarray() if hasattr(block, "toarray") else block
    return values


def read_h5ad(source: Source, request: Request) -> pd.DataFrame:
    """A row for each cell and a column for each variable; columns of `obs` if asked for."""
    with opened(source) as data:
        obs, count = data.obs, data.n_vars
        names = picking.unique([str(name) for name in (*data.var_names, *obs.columns)])
        index = picking.asked_index(names, request) if isinstance(request.row_names, str) else None
        kept = picking.pick(names, request, index, range(count, len(names)))
        wanted = kept if index is None else [*kept, index]
        variables = [j for j in wanted if j < count]
        matrix = matrix_of(data, request.layer)
        values = _dense_columns(matrix, variables) if variables else np.empty((len(obs), 0))
    frame = pd.DataFrame(values, obs.index, [names[j] for j in variables], copy=False)
    for j in wanted:
        if j >= count:
            frame[names[j]] = obs.iloc[:, j - count].array
    if index is not None:
        frame = frame.set_index(names[index])
    elif request.row_names is False:
        frame = frame.reset_index(drop=True)
    return frame[[names[j] for j in kept]] if len(variables) < len(wanted) else frame
