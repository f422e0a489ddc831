"""Dense arrays: in memory, in a file, or in Dask's chunks."""

from typing import Any

import numpy as np

from lpmode._input.matrices.base import Block, Lazy, Loaded, as_index
from lpmode.kernels.jit import Ints


class Array(Loaded):
    """A NumPy array with a row for each variable. It may be masked or memory-mapped."""

    def __init__(self, rows: np.ndarray) -> None:
        super().__init__(*rows.shape)
        self._rows = np.asarray(rows) if isinstance(rows, np.matrix) else rows

    def raw(self, position: int) -> Any:
        return self._rows[position].copy()  # A view would keep a whole panel alive.

    def block(self, variables: range) -> Block:
        rows = self._rows[variables.start : variables.stop]
        if rows.dtype.kind not in "biuf":
            return Block.of_anything(rows, (len(rows), self.length))
        block = Block.of_numbers(rows)
        if np.ma.isMaskedArray(rows):
            block.values[np.ma.getmaskarray(rows)] = np.nan
        return block


class FileArray(Lazy):
    """An HDF5 or Zarr array."""

    def __init__(self, array: Any, axis: int) -> None:
        super().__init__(array.shape[1 - axis], array.shape[axis])
        self._array, self._axis = array, axis

    def bytes_each(self) -> np.ndarray:
        return np.full(self.count, self._array.dtype.itemsize * self.length)

    def read(self, positions: Ints) -> Loaded:
        index = as_index(positions)
        return Array(self._array[index, :] if self._axis else self._array[:, index].T)


class DaskArray(Lazy):
    """A Dask array with a row for each variable."""

    def __init__(self, rows: Any) -> None:
        super().__init__(*rows.shape)
        self.rows = rows

    def bytes_each(self) -> np.ndarray:
        # Joining the chunks holds them twice.
        return np.full(self.count, 2 * self.rows.dtype.itemsize * self.length)

    def read(self, positions: Ints) -> Loaded:
        return Array(self.rows[as_index(positions)].compute())
