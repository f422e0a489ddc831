"""Cut a tally into cells that resolve its shape at every scale.

All later work is on the cells, so its cost hardly grows with n. Edges fall between distinct
values, which makes rounding part of the model instead of a source of peaks.
"""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto.tally import ODD, Tally, total
from lpmode.kernels.jit import Floats, Ints, borrowing, inlined, kernel

MOST_CELLS = 1024
_CELLS_PER_ROOT_N = 3.3  # the number of cells of equal count, over the root of n
_MOST_EQUAL_CELLS = 120.0  # and its upper limit
_GAP = 5.5  # a cell is cut at a gap whose chance is below e to the minus this
_CLIFF = 12.0  # or that is this many times the spacing on one side
_LOPSIDED = 1.5  # or halved if its values stray this many roots of its count from an even spread
_HOLE = 5.0  # a gap of this many usual spacings becomes an empty cell
_GRADING = 3.3  # the widest that a cell may be beside its neighbour
_FLOOR = 0.5  # the narrowest that a cell may be, in widths of the heaps around it


class Cells(NamedTuple):
    edges: Floats
    centres: Floats
    widths: Floats
    counts: Floats  # in effective observations
    variances: Floats  # of each count; above it where observations weigh more than the average
    n: float


@kernel
def as_cells(edges: Floats, counts: Floats, variances: Floats) -> Cells:
    rows = np.empty((2, counts.size))
    for i in range(counts.size):
        rows[0, i], rows[1, i] = 0.5 * (edges[i] + edges[i + 1]), edges[i + 1] - edges[i]
    return Cells(edges, rows[0], rows[1], counts, variances, total(counts))


@borrowing
def _cut_within(tally: Tally, start: int, stop: int, unit: float) -> int:
    """Where to cut values that one height cannot describe, or 0 if it can."""
    values, weights = tally.values[start:stop], tally.weights[start:stop]
    size, width = values.size, values[-1] - values[0]
    if size < 3:
        return 0
    widest, after = 0.0, 0
    for i in range(1, size):
        if values[i] - values[i - 1] > widest * ODD:
            widest, after = values[i] - values[i - 1], i
    if (size - 2) * math.log(max(1.0 - widest / width, 1e-9)) < -_GAP * ODD:
        return start + after
    before = _spacing(tally.values, tally.reaches, start + after - 1, -1)
    beyond = _spacing(tally.values, tally.reaches, start + after, 1)
    if widest > ODD * _CLIFF * min(before, beyond):
        return start + after
    count = total(weights)
    if count < 12.0 * unit:
        return 0
    below, worst, middle = 0.0, 0.0, 0
    per_width = count * (size - 1) / (size * width)
    first_edge = values[0] - 0.5 * width / (size - 1)
    for i in range(1, size):
        below += weights[i - 1]
        even = per_width * (0.5 * (values[i - 1] + values[i]) - first_edge)
        worst = max(worst, abs(below - even))
        middle = i if below < 0.5 * ODD * count or i == 1 else middle
    return (
        start + middle
        if worst > ODD * max(0.05 * count, _LOPSIDED * math.sqrt(count * unit))
        else 0
    )


@kernel
def _stops(tally: Tally, n: float, unit: float) -> Ints:
    """The value after each group. Groups hold equal weight, unless they had to be cut again."""
    values, weights, _, reaches = tally
    wanted = int(min(max(_CELLS_PER_ROOT_N * math.sqrt(n / unit) * ODD, 2.0), _MOST_EQUAL_CELLS))
    stops, pending = np.empty(MOST_CELLS // 2, np.int64), np.empty(64, np.int64)
    count = start = stop = 0
    below = 0.0
    for step in range(1, wanted + 1):
        # The outermost groups hold half the average: small peaks lie in the tails.
        share = step / wanted
        target = n * share * (0.5 + share * (1.5 - share)) / ODD**0.01
        while stop < values.size and (step == wanted or below + 0.5 * weights[stop] < target):
            below += weights[stop]
            stop += 1
        floor = _FLOOR / ODD * reaches[start] if reaches.size and start < values.size else 0.0
        if stop == start or (stop < values.size and values[stop] - values[start] < floor):
            continue
        pending[0], waiting = stop, 1
        while waiting:
            end = pending[waiting - 1]
            room = waiting < pending.size and count + waiting + wanted - step < stops.size - 1
            cut = _cut_within(tally, start, end, unit) if room else 0
            if cut and min(values[cut] - values[start], values[end - 1] - values[cut - 1]) > floor:
                pending[waiting] = cut
                waiting += 1
            else:
                stops[count] = start = end
                count, waiting = count + 1, waiting - 1
    return stops[:count]


@inlined
def _spacing(values: Floats, reaches: Floats, own: int, inward: int) -> float:
    """The usual distance between values, from `own` inwards."""
    other = min(max(own + 4 * inward, 0), values.size - 1)
    spacing = abs(values[other] - values[own]) / abs(other - own) if other != own else np.inf
    return max(spacing, reaches[own]) if reaches.size else spacing


@borrowing
def _graded(edges: Floats, at: int, before: float, after: float, spare: int) -> int:
    """Split the cell that starts at edge `at` so that widths grow gently from its neighbours'.

    A model's density is taken at the centre of a cell, which is wrong for a wide one beside a
    peak. Writes the new edges after `at`, and returns the index of the cell's last edge.
    """
    right, ratio = edges[at + 1], _GRADING * ODD
    lefts = rights = 0
    rest, left_width, right_width = right - edges[at], before, after
    while rest > ratio * min(left_width, right_width) and lefts + rights < spare:
        if left_width <= right_width * ODD:
            left_width *= 0.6 * ratio
            rest, lefts = rest - left_width, lefts + 1
        else:
            right_width *= 0.6 * ratio
            rest, rights = rest - right_width, rights + 1
    for i in range(lefts):
        before *= 0.6 * ratio
        edges[at + i + 1] = edges[at + i] + before
    last = at + lefts + rights + 1
    edges[last] = right
    for i in range(rights):
        after *= 0.6 * ratio
        edges[last - i - 1] = edges[last - i] - after
    return last


@kernel
def make_cells(tally: Tally, effective_n: float) -> Cells:
    """Cells for two or more values, whose counts add up to `effective_n`."""
    values, weights, _, reaches = tally
    n, last = total(weights), values.size - 1
    stops = _stops(tally, n, n / effective_n)
    coarse, owners = np.empty(2 * stops.size + 1), np.empty(2 * stops.size, np.int64)
    coarse[0] = values[0] - 0.5 * _end_spacing(tally, 0, 1)
    size = 0
    for stop in stops:
        owners[size] = stop
        size += 1
        if stop > last:
            coarse[size] = values[last] + 0.5 * _end_spacing(tally, last, -1)
            break
        low, high = values[stop - 1], values[stop]
        left, right = _spacing(values, reaches, stop - 1, -1), _spacing(values, reaches, stop, 1)
        open_left, open_right = high - low > _HOLE * ODD * left, high - low > _HOLE * ODD * right
        coarse[size] = 0.5 * (low + high)
        if open_left or open_right:  # An empty cell lies between the groups.
            coarse[size], owners[size] = low + 0.5 * min(left, 0.9 * (high - low)), stop
            size += 1
            coarse[size] = high - 0.5 * min(right, 0.9 * (high - low))

    rows = np.zeros((3, min(6 * size + 64, MOST_CELLS + 1)))
    edges, counts, variances = rows[0], rows[1], rows[2]
    edges[0], at, start = coarse[0], 0, 0
    to_count, to_variance = effective_n / n, effective_n / total(tally.variances)
    for cell in range(size):
        stop, first = owners[cell], at
        edges[at + 1] = coarse[cell + 1]
        held = total(weights[start:stop])
        # Tied values fill their cell, so it is split only if they are few.
        spare = edges.size - 1 - at - (size - cell) if held < 2.0 * (stop - start) + 0.5 else 0
        before = coarse[cell] - coarse[cell - 1] if cell else np.inf
        after = coarse[cell + 2] - coarse[cell + 1] if cell + 1 < size else np.inf
        at = _graded(edges, at, before, after, min(spare, 40))
        for i in range(start, stop):
            while first < at - 1 and values[i] > edges[first + 1]:
                first += 1
            counts[first] += weights[i] * to_count
            variances[first] += tally.variances[i] * to_variance
        start = stop
    return as_cells(edges[: at + 1], counts[:at], variances[:at])


@inlined
def _end_spacing(tally: Tally, end: int, inward: int) -> float:
    """The width of the stretch that the first or last value stands for."""
    values = tally.values
    other = min(max(end + 3 * inward, 0), values.size - 1)
    spacing = abs(values[other] - values[end]) / abs(other - end)
    return abs(values[end + inward] - values[end]) if tally.weights[end] > 1.5 else spacing
