"""Cut a tally into cells that resolve its shape at every scale.

All later work is on the cells, so its cost hardly grows with n. Edges fall between distinct
values, which makes ties and rounding part of the model instead of a source of peaks.
"""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto.tally import Tally, rank, rank_within
from lpmode.kernels.jit import Floats, Ints, inlined, kernel

MOST_CELLS = 1024
# Rounded data hit round ratios exactly, and round-off would then make the result depend on
# the units. The odd digits keep every threshold off them.
_ODD = 1.000371
_GRADING = 3.3 * _ODD  # the widest that a cell may be beside its neighbour
_GROWTH = 1.9 * _ODD  # the width of the piece that is then cut off it
_NARROWEST = 1e-100


class Cells(NamedTuple):
    edges: Floats
    counts: Floats
    points: Floats  # the value of a cell that is a point mass, else NaN


@kernel
def _half_step(tally: Tally, index: int) -> float:
    """Half the smallest gap near a value: its reach, if it was rounded."""
    values = tally.values
    gap = np.inf
    for k in range(max(index - 2, 0), min(index + 2, values.size - 1)):
        gap = min(gap, values[k + 1] - values[k])
    return 0.5 * max(gap, 1e-14 * values[index], _NARROWEST)


@kernel
def _overhang(tally: Tally, end: int, inner: int) -> float:
    """How far the outermost cell reaches beyond the data."""
    if tally.below[end + 1] - tally.below[end] > 1.0:
        return _half_step(tally, end)
    return 0.5 * abs(tally.values[inner] - tally.values[end]) / abs(inner - end)


@inlined
def _insert(edges: Floats, size: int, edge: float) -> int:
    """Add an edge inside the range, unless it leaves a sliver. Returns the number of edges."""
    # Most edges come in order, and belong just before the last one.
    at = size - 1 if edges[size - 2] < edge <= edges[size - 1] else rank(edges[:size], edge)
    if at == 0 or at == size or size == edges.size:
        return size
    if min(edge - edges[at - 1], edges[at] - edge) < max(1e-15 * abs(edge), 0.1 * _NARROWEST):
        return size
    for i in range(size, at, -1):
        edges[i] = edges[i - 1]
    edges[at] = edge
    return size + 1


@inlined
def _cut_at(below: Floats, weight: float, start: int, stop: int) -> int:
    """The value after the gap, among start to stop, that has closest to `weight` below it."""
    i = min(rank_within(below, weight, start + 1, stop), stop - 1)
    if i > start + 1 and weight - below[i - 1] < below[i] - weight - 1e-7:
        i -= 1
    return i


@inlined
def _next_beyond(values: Floats, edge: float, start: int) -> int:
    """As `rank`, for an edge that is likely to be only a few values past `start`."""
    for i in range(start, min(start + 12, values.size)):
        if values[i] >= edge:
            return i
    return rank_within(values, edge, start, values.size)


@inlined
def _gap_before(values: Floats, index: int) -> float:
    return 0.5 * (values[index - 1] + values[index])


@inlined
def _is_uneven(tally: Tally, start: int, stop: int, left: float, right: float) -> bool:
    """Whether the values of a cell are too lopsided or bunched for one height to describe."""
    values, below = tally
    count = below[stop] - below[start]
    if stop - start < 2 or count < 4.0:
        return False
    allowed = _ODD * max(0.05, 1.1 / math.sqrt(count))
    for share in (0.25, 0.5, 0.75):
        cut = _cut_at(below, below[start] + share * count, start, stop)
        gap, before = _gap_before(values, cut), below[cut] - below[start]
        if abs(before / count - (gap - left) / (right - left)) > allowed:
            return True
    return False


@kernel
def _graded_edge(tally: Tally, near: float, step: float) -> float:
    """An edge about `step` from the edge `near`, kept clear of the values on either side."""
    values, below = tally
    own = rank(values, near) - (step < 0.0)
    if 0 <= own < values.size and below[own + 1] - below[own] > 1.0:
        reach = values[own] - near
        if 0.2 < _ODD * reach / step < 0.5:  # A rounded value stays in the middle of its cell.
            step = 2.0 * _ODD * reach
    edge = near + step
    i = rank(values, edge)
    if i == 0 or i == values.size:
        return edge
    clearance = min(0.25 * abs(step), 0.5 * (values[i] - values[i - 1]))
    return min(max(edge, values[i - 1] + clearance), values[i] - clearance)


@kernel
def _holds(tally: Tally, spikes: Ints, left: float, right: float) -> float:
    """The point mass between two edges, or NaN."""
    for index in spikes:
        if left < tally.values[index] < right:
            return tally.values[index]
    return np.nan


@kernel
def _equal_count_edges(tally: Tally, spikes: Ints, edges: Floats) -> int:
    """Edges around each point mass, and at equal steps through the rest of the weight."""
    values, below = tally
    last = values.size - 1
    edges[0] = values[0] - max(_overhang(tally, 0, min(3, last)), _NARROWEST)
    edges[1] = values[last] + max(_overhang(tally, last, max(last - 3, 0)), 1e-14)
    size = 2
    rest = below[-1] - below[0]
    for index in spikes:
        rest -= below[index + 1] - below[index]
        reach = _half_step(tally, index)
        size = _insert(edges, size, values[index] - reach)
        size = _insert(edges, size, values[index] + reach)
    wanted = int(min(max(3.5 * math.sqrt(rest), 2.0), 300.0))
    for step in range(1, wanted):
        # The outermost cells hold half the average count: small groups lie in the tails.
        share = 0.5 * step / wanted + 0.25 * (1.0 - math.cos(math.pi * step / wanted))
        weight = below[0] + rest * share
        for index in spikes:
            if below[index] <= weight:
                weight += below[index + 1] - below[index]
        edge = _gap_before(values, _cut_at(below, weight, 0, values.size))
        if spikes.size:  # An edge within round-off of a point mass's own would leave a sliver.
            at = rank(edges[:size], edge)
            nearest = min(edge - edges[at - 1], edges[at] - edge)
            if nearest <= 0.1 * _half_step(tally, rank(values, edge)):
                continue
        size = _insert(edges, size, edge)
    return size


@kernel
def make_cells(tally: Tally, spikes: Ints) -> Cells:
    """Start from equal counts, split uneven cells, then cells much wider than a neighbour."""
    values, below = tally
    edges = np.empty(MOST_CELLS + 1)
    size = _equal_count_edges(tally, spikes, edges)

    cell = start = 0
    while cell < size - 1:
        before, left, right = size, edges[cell], edges[cell + 1]
        stop = _next_beyond(values, right, start)
        if _is_uneven(tally, start, stop, left, right):
            middle = 0.5 * (below[start] + below[stop])
            size = _insert(edges, size, _gap_before(values, _cut_at(below, middle, start, stop)))
        if size == before:
            cell, start = cell + 1, stop

    joint = 1
    while joint < size - 1:
        before = size
        left, right = edges[joint] - edges[joint - 1], edges[joint + 1] - edges[joint]
        if max(left, right) > _GRADING * min(left, right) and math.isnan(
            _holds(tally, spikes, edges[joint - 1], edges[joint + 1])
        ):
            edge = _graded_edge(tally, edges[joint], _GROWTH * (left if left < right else -right))
            margin = 0.45 * _ODD * min(left, right)
            inside = edges[joint - 1] + margin < edge < edges[joint + 1] - margin
            if inside and abs(edge - edges[joint]) > margin:
                size = _insert(edges, size, edge)
        joint = max(joint - 1, 1) if size > before else joint + 1

    counts, points = np.empty(size - 1), np.empty(size - 1)
    start = 0
    for cell in range(size - 1):
        stop = _next_beyond(values, edges[cell + 1], start)
        counts[cell] = below[stop] - below[start]
        points[cell] = _holds(tally, spikes, edges[cell], edges[cell + 1])
        start = stop
    return Cells(edges[:size], counts, points)
