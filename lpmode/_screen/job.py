"""What a screen does with each block of variables."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lpmode._input.matrices.base import Block, Loaded, runs
from lpmode._input.matrices.sparse import Sparse
from lpmode._input.options import Options
from lpmode._input.times import Clock, as_times
from lpmode._input.validation import COUNTS, refuse_missing
from lpmode._input.weights import Weighting
from lpmode._paper.method import PaperMethod
from lpmode._results.blocks import Counts, Method
from lpmode._screen.groups import Groups
from lpmode._screen.parts import Part
from lpmode._screen.scaled import count_on_scale
from lpmode._screen.stored import StoredRows
from lpmode.kernels import status
from lpmode.kernels.jit import Floats, Ints

# A dense block holds this many values for each group, and so fits in a core's cache.
_VALUES_PER_GROUP, _MOST_VALUES, _MOST_VARIABLES = 100_000, 2_000_000, 1024
# A sparse block is larger, as it is analysed in several pieces. A row costs as much as 100 values.
_STORED_PER_BLOCK, _COST_OF_A_ROW = 400_000, 100
# The paper's method takes sparse rows one at a time, which pays only if they are this long.
_LONG_ROW = 10_000


@dataclass(frozen=True)
class Job:
    """It travels to Dask's workers. `first` is a matrix's first position among all variables."""

    method: Method
    options: Options
    weighting: Weighting
    groups: Groups
    nan_policy: str
    names: Any

    @property
    def is_paper(self) -> bool:
        return isinstance(self.method, PaperMethod)

    def _merges_zeros(self, matrix: Sparse) -> bool:
        """Only counts can be added up: other weights say how much each row is worth by itself."""
        pays = not self.is_paper or matrix.length >= _LONG_ROW * self.groups.count
        return pays and self.weighting.kind == COUNTS

    def blocks(self, matrix: Loaded) -> list[range]:
        if isinstance(matrix, Sparse) and self._merges_zeros(matrix):
            return runs(matrix.sizes + _COST_OF_A_ROW * self.groups.count, _STORED_PER_BLOCK)
        most_values = min(_VALUES_PER_GROUP * self.groups.count, _MOST_VALUES)
        return matrix.blocks(most_values, _MOST_VARIABLES)

    def run(self, matrix: Loaded, first: int, variables: range) -> Part:
        positions = np.arange(first + variables.start, first + variables.stop)
        if isinstance(matrix, Sparse) and self._merges_zeros(matrix):
            self._check_kind("numbers", positions[0])
            return self._run_stored(matrix.stored(variables), positions)
        block, clocks = matrix.block(variables), {}
        if not block.unread.all():
            self._check_kind("numbers", positions[block.unread.argmin()])
        for row in () if self.is_paper else np.flatnonzero(block.unread).tolist():
            if clock := self._read_times(matrix.raw(variables[row]), block, row, positions[row]):
                clocks[int(positions[row])] = clock
        parts = []
        for group in range(self.groups.count):
            rows = group * len(self.names) + positions
            parts.append(Part(rows, self._count_group(block, group, positions), clocks))
        return Part.joined(parts)

    def _check_kind(self, kind: str, position: int) -> None:
        try:
            self.options.check_kind(kind)
        except ValueError as error:
            raise ValueError(f"The variable {self.names[position]!r}: {error}") from None

    def _read_times(self, variable: Any, block: Block, row: int, position: int) -> Clock | None:
        """If the variable holds times, write them into its row of the block as seconds."""
        try:
            times = as_times(variable)
        except ValueError:
            return None  # Times mixed with something else, which its status will say.
        if times is None:
            return None
        self._check_kind(times.kind, position)
        clock = Clock.of(times, self.options.period)
        block.values[row, : len(variable)], block.unread[row] = clock.numbers(variable), False
        return clock

    def _count_group(self, block: Block, group: int, positions: Ints) -> Counts:
        values, weights = block.values, self.weighting.weights
        if self.groups.counted is not None:
            members = self.groups.counted_members[group]
            values, weights = (
                values.take(members, axis=1),
                weights[members] if weights.size else weights,
            )
        blank = np.count_nonzero(np.isnan(values), axis=1)
        counts = self._count(values, weights, (blank - block.padding) * ~block.unread, positions)
        counts.status[block.unread] = status.NOT_NUMERIC
        if self.weighting.kind != COUNTS:
            counts.n[:] = values.shape[1] - blank
        return counts

    @cached_property
    def _stored_rows(self) -> StoredRows:
        return StoredRows(self.groups, self.weighting.weights)

    def _run_stored(self, rows: Any, positions: Ints) -> Part:
        parts = []
        for own, values, weights, padding in self._stored_rows.blocks(rows, self.is_paper):
            group, variable = np.divmod(own, positions.size)
            missing = np.count_nonzero(np.isnan(values), axis=1) - padding
            weights = weights[0] if self.is_paper else weights
            counts = self._count(values, weights, missing, positions[variable])
            parts.append(Part(group * len(self.names) + positions[variable], counts, {}))
        return Part.joined(parts)

    def _count(self, values: Floats, weights: Floats, missing: Ints, positions: Ints) -> Counts:
        if self.nan_policy == "raise" and missing.any():
            row = missing.argmax()
            refuse_missing(int(missing[row]), f"The variable {self.names[positions[row]]!r}")
        counts = count_on_scale(self.method, self.options, values, weights)
        counts.columns["n_missing"] = missing
        return counts
