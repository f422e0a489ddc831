"""Where a table's names and data are."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Layout:
    heading: list[str] | None  # "" for a column with no name; None if there is no header
    start: int  # the first row of data in the grid
    annotations: Collection[int] = ()  # columns that describe the rows, and are read if asked for
    names_rows: bool = False  # the format says that the first column names the rows
    announced_rows: int | None = None
    attrs: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Body:
    """The rows of data. Each column is either in `cells`, as written, or already in `numbers`."""

    lines: np.ndarray | range
    separator: str | None
    cells: dict[int, Any]  # arrays of NumPy or, which is leaner for row names, of pandas
    numbers: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))
    decimal: str | None = None  # the mark that `numbers` showed

    @property
    def width(self) -> int:
        return len(self.cells) + self.numbers.shape[1]
