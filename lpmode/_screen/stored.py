"""Lay out a sparse matrix's variables as their stored values and one weighted zero."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lpmode._screen.groups import Groups
from lpmode._screen.parts import spans
from lpmode.kernels.jit import Floats, Ints

_NARROWEST = 32  # Rows shorter than this share a block: more blocks cost more than the padding.


def _by_group(rows: Any, groups: Groups) -> tuple[Floats, Ints, Ints]:
    """The values and their observations, group by group and in each variable by variable, and
    how many there are of each group and variable."""
    sizes = np.diff(rows.indptr).astype(np.int64)
    if groups.counted is None:
        return rows.data, rows.indices, sizes
    codes = groups.counted[rows.indices]
    order = np.argsort(codes, kind="stable")[np.count_nonzero(codes < 0) :]
    variables = np.repeat(np.arange(sizes.size), sizes)[order]
    cells = codes[order].astype(np.int64) * sizes.size + variables
    sizes = np.bincount(cells, minlength=groups.count * sizes.size)
    return rows.data[order], rows.indices[order], sizes


def _alike_in_size(sizes: Ints, singly: bool) -> list[Ints]:
    """Sets of rows within a factor of 2 in size, so that padding at most doubles the work."""
    if singly:
        return list(np.arange(sizes.size)[:, None])
    octaves = np.frexp(np.maximum(sizes, _NARROWEST - 1))[1]
    return [np.flatnonzero(octaves == octave) for octave in np.unique(octaves)]


class StoredRows:
    """Turns compressed rows into small dense blocks with weights."""

    def __init__(self, groups: Groups, weights: Floats) -> None:
        self._groups, self._weights = groups, weights
        self._sizes = np.array([groups.length])
        if groups.counted is not None:
            self._sizes = np.array([members.size for members in groups.counted_members])
        self._totals = self._sizes.astype(float)
        if weights.size:
            self._totals = np.array([weights[members].sum() for members in groups.counted_members])

    def blocks(self, rows: Any, singly: bool) -> Iterator[tuple[Ints, Floats, Floats, Ints]]:
        """Each block's rows, numbered `group * variables + variable`, its values, their weights,
        and how many NaNs of weight 0 pad each row."""
        values, observed, sizes = _by_group(rows, self._groups)
        starts = np.cumsum(sizes) - sizes
        for own in _alike_in_size(sizes, singly):
            size, group = sizes[own], own // rows.shape[0]
            entries, each = spans(starts[own], size), np.arange(own.size)
            filled = np.arange(size.max() + 1) < size[:, None]
            has_zeros = size < self._sizes[group]
            block = np.full(filled.shape, np.nan)
            block[filled] = values[entries]
            block[each[has_zeros], size[has_zeros]] = 0.0
            if self._weights.size:
                weights, zero_at = np.zeros(block.shape), size
                weights[filled] = self._weights[observed[entries]]
                stored = weights.sum(axis=1)
            else:  # With equal weights the values can be sorted alone, which is far quicker.
                block.sort(axis=1)
                weights, zero_at, stored = (block == block) * 1.0, (block < 0).sum(axis=1), size
            rest = np.maximum(self._totals[group] - stored, 0)
            weights[each[has_zeros], zero_at[has_zeros]] = rest[has_zeros]
            yield own, block, weights, size.max() + 1 - size - has_zeros
