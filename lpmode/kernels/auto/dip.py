"""Hartigan and Hartigan's (1985) dip, for a distribution function that is linear between edges."""

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.jit import Floats, Ints, borrowing, kernel


@borrowing
def _hull(x: Floats, y: Floats, low: int, high: int, side: float, hull: Floats, at: Ints) -> int:
    """Write the convex hull below (side 1) or above (-1), and its corners; return their number."""
    size = 0
    for i in range(low, high + 1):
        while size > 1:
            a, b = at[size - 2], at[size - 1]
            if side * ((y[i] - y[b]) * (x[b] - x[a]) - (y[b] - y[a]) * (x[i] - x[b])) > 0.0:
                break
            size -= 1
        at[size] = i
        size += 1
    hull[low] = y[low]
    for corner in range(1, size):
        a, b = at[corner - 1], at[corner]
        slope = (y[b] - y[a]) / (x[b] - x[a])
        for i in range(a + 1, b + 1):
            hull[i] = y[a] + slope * (x[i] - x[a])
    return size


@kernel
def dip(cells: Cells) -> float:
    """The greatest distance from the nearest distribution function with one peak."""
    x = cells.edges
    rows, corners = np.zeros((3, x.size)), np.empty((2, x.size), np.int64)
    y, under, over = rows[0], rows[1], rows[2]
    for i in range(cells.counts.size):
        y[i + 1] = y[i] + cells.counts[i] / cells.n
    low, high, distance = 0, x.size - 1, 0.0
    while high - low > 1:
        lower = _hull(x, y, low, high, 1.0, under, corners[0])
        upper = _hull(x, y, low, high, -1.0, over, corners[1])
        widest = low
        for i in range(low, high + 1):
            if over[i] - under[i] > over[widest] - under[widest] + 1e-13:
                widest = i
        if over[widest] - under[widest] <= distance + 1e-13:
            break
        first, last = low, high
        for corner in range(lower):
            first = corners[0, corner] if corners[0, corner] <= widest else first
        for corner in range(upper - 1, -1, -1):
            last = corners[1, corner] if corners[1, corner] >= widest else last
        if first == low and last == high:
            break
        for i in range(low, first):
            distance = max(distance, y[i] - under[i])
        for i in range(last, high):
            distance = max(distance, over[i] - y[i])
        low, high = first, last
    return 0.5 * distance
