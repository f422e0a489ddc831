"""The results for some rows of a screen, and how parts that came in any order are joined."""

from typing import NamedTuple

import numpy as np

from lpmode._input.times import Clock
from lpmode._results.blocks import Counts
from lpmode.kernels.jit import Ints


def spans(starts: Ints, sizes: Ints) -> Ints:
    """The positions start, start + 1, ... of each span, one span after another."""
    return np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())


def taken(counts: Counts, rows: Ints) -> Counts:
    starts = np.cumsum(counts.n_modes) - counts.n_modes
    peaks = spans(starts[rows], counts.n_modes[rows])
    return Counts(
        counts.status[rows],
        counts.n[rows],
        counts.n_modes[rows],
        counts.modes[peaks],
        {name: column[rows] for name, column in counts.columns.items()},
        counts.antimodes[peaks],
        counts.masses[peaks] if counts.masses.size else counts.masses,
    )


class Part(NamedTuple):
    """Row `group * variables + variable` of a screen is that variable within that group."""

    rows: Ints
    counts: Counts
    clocks: dict[int, Clock]  # by position, for the variables that hold times

    @staticmethod
    def joined(parts: "list[Part]") -> "Part":
        """One part with its rows ascending."""
        if len(parts) == 1:
            return parts[0]
        rows = np.concatenate([part.rows for part in parts])
        counts = Counts.joined([part.counts for part in parts])
        if (rows[1:] < rows[:-1]).any():
            order = np.argsort(rows)
            rows, counts = rows[order], taken(counts, order)
        return Part(rows, counts, {j: c for part in parts for j, c in part.clocks.items()})
