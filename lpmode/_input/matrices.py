"""Read any kind of matrix a few variables at a time."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from lpmode._input.validation import NotNumericError, as_floats
from lpmode.kernels.jit import Floats


def is_instance(value: object, module: str, name: str) -> bool:
    """As `isinstance`, without importing a library that the user has not."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


class Matrix:
    """Variables of `length` observations each, along either axis of the user's data."""

    def __init__(self, data: Any, axis: int) -> None:
        if not hasattr(data, "shape"):
            data = np.array(data, dtype=object)
        if len(data.shape) != 2:
            raise ValueError(
                f"X must be two-dimensional (2-D) with rows of equal length, but has the shape "
                f"{data.shape}. For a single variable use lpmode.find_modes."
            )
        if np.isnan(data.shape).any():
            raise ValueError("X has chunks of unknown size. Call X.compute_chunk_sizes() first.")
        if 0 in data.shape:
            raise ValueError(f"X is empty: its shape is {data.shape}.")
        self.length, self.count = data.shape[axis], data.shape[1 - axis]
        self.names: Any = range(self.count)
        self._by_column = axis == 0
        self._slice: Callable[[slice], Any] = self._slice_array
        if is_instance(data, "pandas", "DataFrame"):
            self.names, self._slice = data.axes[1 - axis], self._slice_pandas
            self._numeric = np.array([dtype.kind in "biuf" for dtype in data.dtypes])
        elif is_instance(data, "polars", "DataFrame"):
            self.names = data.columns if self._by_column else self.names
            self._slice = self._slice_polars
            self._numeric = np.array([d.is_integer() or d.is_float() for d in data.dtypes])
        elif hasattr(data, "tocsr"):
            data, self._slice = (data.T if self._by_column else data).tocsr(), self._slice_sparse
        else:
            data = data.T if self._by_column else data
        self.data = data
        if not self._by_column and hasattr(self, "_numeric"):
            self._refuse_label_columns()

    def _refuse_label_columns(self) -> None:
        """A column of text would spoil every row; it is nearly always the rows' names."""
        for position in np.flatnonzero(~self._numeric):
            column = self._column(int(position))
            if all(isinstance(value, str) for value in column):
                raise ValueError(
                    f"The column {column.name!r} holds text, so no row is numeric. Drop it, or "
                    f"make it the row names with X.set_index({column.name!r})."
                )

    def _column(self, position: int) -> Any:
        pandas = hasattr(self.data, "iloc")
        return self.data.iloc[:, position] if pandas else self.data.to_series(position)

    def _slice_array(self, part: slice) -> Any:
        return self.data[part]

    def _slice_sparse(self, part: slice) -> Any:
        return self.data[part].toarray()

    def _slice_pandas(self, part: slice) -> Any:
        frame = self.data.iloc[:, part] if self._by_column else self.data.iloc[part]
        if self._numeric[part if self._by_column else slice(None)].all():
            values = frame.to_numpy(np.float64, na_value=np.nan)
        else:
            values = frame.to_numpy(object)
        return values.T if self._by_column else values

    def _slice_polars(self, part: slice) -> Any:
        frame = self.data[:, part] if self._by_column else self.data[part]
        if self._numeric[part if self._by_column else slice(None)].all():
            values = frame.to_numpy()
        else:
            values = np.array(frame.rows(), dtype=object)
        return values.T if self._by_column else values

    def raw(self, position: int) -> Any:
        """One variable, as the user gave it."""
        values = self._slice(slice(position, position + 1))
        values = values.compute() if hasattr(values, "compute") else values
        return (np.asarray(values) if isinstance(values, np.matrix) else values)[0]

    def block(self, variables: range) -> tuple[Floats, np.ndarray]:
        """A writable float copy with a row a variable, and which rows were not numbers."""
        values = self._slice(slice(variables.start, variables.stop))
        text = np.zeros(len(variables), bool)
        if values.dtype.kind in "biuf" and not np.ma.isMaskedArray(values):
            return np.array(values, np.float64, order="C"), text
        block = np.full(values.shape, np.nan)
        for row, variable in enumerate(values):
            try:
                block[row] = as_floats(variable)
            except NotNumericError:
                text[row] = True
        return block, text
