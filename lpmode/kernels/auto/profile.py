"""Put the point masses back into a model of the other values, as very narrow cells."""

from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto.cells import Cells, as_cells
from lpmode.kernels.auto.ties import POINT_MASS, Ties
from lpmode.kernels.auto.valleys import LOWEST_HEIGHT
from lpmode.kernels.jit import Floats, Ints, kernel


class Profile(NamedTuple):
    cells: Cells
    heights: Floats
    points: Ints  # for each cell, the index of the tie that it is, or -1


@kernel
def with_point_masses(
    cells: Cells, shares: Floats, ties: Ties, origin: float, span: float, worth: float
) -> Profile:
    """`worth` is the number of effective observations in a unit of weight."""
    room = cells.edges.size + 3 * ties.values.size
    rows, points = np.zeros((4, room)), np.empty(room, np.int64)
    edges, counts, variances, heights = rows[0], rows[1], rows[2], rows[3]
    edges[0] = cells.edges[0]
    size = cell = 0
    for turn in range(ties.values.size + 1):
        tie = turn if span > 0.0 else ties.values.size - 1 - turn
        place, half = cells.edges[-1], 0.0
        if turn < ties.values.size:
            if ties.reaches[tie] != POINT_MASS:
                continue
            place = min(max((ties.values[tie] - origin) / span, -1e30), 1e30)
            half = 1e-13 * max(abs(place), 1e-30)
            if not size and place - half <= edges[0]:
                edges[0] = place - half
        while edges[size] < place - half:  # Copy the cells, or their parts, up to here.
            inside = cell < shares.size and edges[size] >= cells.edges[0]
            end = cells.edges[cell + 1] if inside else np.inf if cell else cells.edges[0]
            edges[size + 1], points[size] = min(end, place - half), -1
            if inside:
                part = (edges[size + 1] - edges[size]) / cells.widths[cell]
                counts[size] = part * cells.counts[cell]
                variances[size] = part * cells.variances[cell]
                heights[size] = cells.n * shares[cell] / cells.widths[cell]
                cell += 1 if end <= place + half else 0
            size += 1
        if half:
            edges[size + 1], points[size] = edges[size] + 2.0 * half, tie
            counts[size] = variances[size] = worth * ties.excess[tie]
            heights[size] = counts[size] / (edges[size + 1] - edges[size])
            size += 1
            while cell < shares.size and cells.edges[cell + 1] <= edges[size]:
                cell += 1
    whole = as_cells(edges[: size + 1], counts[:size], variances[:size])
    for i in range(size):
        heights[i] = max(heights[i] / whole.n, LOWEST_HEIGHT)
    return Profile(whole, heights[:size], points[:size])
