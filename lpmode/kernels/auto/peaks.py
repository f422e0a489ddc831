"""Find and place the peaks and valleys of a density given as one height a cell."""

import math

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.jit import Floats, Ints, kernel

_LEVEL = 1.0 + 1e-7  # Heights within this ratio are equal.


@kernel
def turning_cells(heights: Floats) -> Ints:
    """The first cell, then peak, valley, ..., peak, then the last cell. Peak p is entry 2p + 1."""
    turns = np.empty(heights.size + 3, np.int64)
    turns[0] = extreme = 0
    count = 1
    for i in range(1, heights.size):
        here, there = heights[i], heights[extreme]
        further, back = here > there, here * _LEVEL < there
        if count % 2 == 0:
            further, back = here < there, here > there * _LEVEL
        if back:
            turns[count] = extreme
            count += 1
        if further or back:
            extreme = i
    if count % 2:
        turns[count] = extreme
        count += 1
    turns[count] = heights.size - 1
    return turns[: count + 1]


@kernel
def locate(cells: Cells, heights: Floats, cell: int) -> tuple[float, float]:
    """The position, in [0, 1], and the height of the turning point in `cell`."""
    edges, height = cells.edges, heights[cell]
    if not math.isnan(cells.points[cell]):
        return cells.points[cell], height
    first = last = cell
    while first > 0 and height / _LEVEL <= heights[first - 1] <= height * _LEVEL:
        first -= 1
    while last < heights.size - 1 and height / _LEVEL <= heights[last + 1] <= height * _LEVEL:
        last += 1
    middle = 0.5 * (max(edges[first], 0.0) + min(edges[last + 1], 1.0))
    if first < last:
        return middle, height
    if cell == 0 or cell == heights.size - 1:
        return (0.0 if cell == 0 else 1.0), height
    # A valley beside a point mass ends where the point mass begins.
    if not math.isnan(cells.points[cell - 1]):
        return edges[cell], height
    if not math.isnan(cells.points[cell + 1]):
        return edges[cell + 1], height
    # The vertex of a parabola through three log heights: exact for a normal peak.
    left, right = 0.5 * (edges[cell + 1] - edges[cell - 1]), 0.5 * (edges[cell + 2] - edges[cell])
    before = math.log(height / heights[cell - 1]) / left
    after = math.log(heights[cell + 1] / height) / right
    curvature = (after - before) / (left + right)
    slope = before + curvature * left
    shift = -0.5 * slope / curvature
    return min(max(middle + shift, 0.0), 1.0), height * math.exp(
        min(max(0.5 * slope * shift, -1.0), 0.2)
    )
