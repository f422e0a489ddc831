"""Draw a smooth density through a model's cells, with exactly the reported peaks and cuts."""

from typing import NamedTuple

import numpy as np

from lpmode.kernels.jit import Floats

_KNOTS_PER_NODE = 8
_POWER = 0.25  # Heights are interpolated at this power, which suits both tails and sharp edges.
_SHARP = 3.5  # A jump of this ratio between two level runs is an edge, and stays steep.
_SMOOTHED = 5  # Each node is smoothed with this many on either side.
_TILT = 1e-3  # Level stretches lean this much towards their peak, so that each has one top.


class Outline(NamedTuple):
    """Cells in ascending order, with the data's density and the model's in each."""

    lefts: Floats
    rights: Floats
    observed: Floats
    heights: Floats


def _run_nodes(outline: Outline, start: int, stop: int) -> list[tuple[float, float]]:
    """Two nodes for a level run of cells, leaning the way that its data do."""
    lefts, rights, observed, heights = outline
    left, width, height = lefts[start], rights[stop - 1] - lefts[start], heights[start]
    beside = heights[max(start - 1, 0)], heights[min(stop, heights.size - 1)]
    places = ((lefts + rights)[start:stop] / 2 - left) / width - 0.5
    masses = (observed * (rights - lefts))[start:stop]
    slope = np.clip(12 * (masses @ places) / max(masses.sum(), 1e-300), -1.5, 1.5)
    nodes = []
    for side, other, cell in zip((-1, 1), beside, (start, stop - 1), strict=True):
        sharp = other == height or not 1 / _SHARP < other / height < _SHARP
        offset = 0.5 - min((rights - lefts)[cell] / width / 2, 0.1) if sharp else 0.2
        nodes.append((left + width * (0.5 + side * offset), height * (1 + slope * side * offset)))
    return nodes


def _nodes(outline: Outline) -> tuple[Floats, Floats]:
    """A node for each cell, but only two for a level run: steps and filled valleys round off."""
    heights = outline.heights
    starts = np.flatnonzero(np.append(True, abs(np.diff(np.log(heights))) > 1e-9))
    nodes: list[tuple[float, float]] = []
    for start, stop in zip(starts, np.append(starts[1:], heights.size), strict=True):
        if stop - start > 1:
            nodes += _run_nodes(outline, int(start), int(stop))
        else:
            nodes.append(((outline.lefts[start] + outline.rights[start]) / 2, heights[start]))
    x, y = np.array(nodes).T
    return x, np.maximum(y, 1e-40) ** _POWER


def _without_kinks(x: Floats, y: Floats) -> Floats:
    """Smooth the seams between refitted peaks and the model by local parabolas in log height.

    Normal peaks pass unchanged, and so do nodes near an edge or a gap.
    """
    near = np.arange(x.size)[:, None] + np.arange(-_SMOOTHED, _SMOOTHED + 1)
    inside = (near >= 0) & (near < x.size)
    near, logs = near.clip(0, x.size - 1), np.log(y)
    offsets = x[near] - x[:, None]
    z = offsets / np.maximum(abs(offsets).max(axis=1, keepdims=True), 1e-300)
    roots = inside * (1 - (0.9 * z) ** 2)
    designs = roots[..., None] * z[..., None] ** np.arange(3)
    smoother = np.linalg.pinv(designs, 1e-6)[:, 0]
    for _ in range(2):
        fitted = np.einsum("ij,ij->i", smoother, roots * logs[near])
        misfit = abs(fitted - logs)[near].max(axis=1) / (_POWER * np.log(_SHARP))
        logs = logs + (fitted - logs) * (2 - 4 * misfit).clip(0, 1)
    return np.exp(logs)


def _slid_to_modes(x: Floats, y: Floats, turns: Floats, tops: Floats) -> Floats:
    """Slide each peak's highest node onto its mode, where clipping would saw the top off."""
    x = x.copy()
    for start, mode, stop, top in zip(turns[:-1:2], turns[1::2], turns[2::2], tops, strict=True):
        own = (x > start) & (x < stop)
        if own.sum() > _SMOOTHED and start < mode < stop and top[0] == top[1]:
            highest = x[own][y[own].argmax()]
            pad = 3 * abs(mode - highest)
            left, right = min(mode, highest) - pad, max(mode, highest) + pad
            shifts = [max(left, start), highest, min(right, stop)], [0, mode - highest, 0]
            x[own] += np.interp(x[own], *shifts)
    return x


def _turning_height(x: Floats, y: Floats, place: float, sign: int) -> float:
    """The height at which a parabola through the nearest nodes turns at `place`."""
    near = int(abs(x - place).argmin())
    far = int(np.clip(near + (1 if x[near] > place else -1), 0, x.size - 1))
    ratio = (x[near] - place) ** 2 / max((x[far] - place) ** 2 - (x[near] - place) ** 2, 1e-300)
    rise = sign * max(sign * (y[near] - y[far]), 0) * min(ratio, 1)
    return float(np.clip(y[near] + rise, 0.9 * y[near], 1.05 * y[near]))


def _rising(y: Floats) -> Floats:
    """The nearest rising sequence between the first entry and the last, which stay."""
    y = y.clip(y[0], y[-1])
    y = (np.maximum.accumulate(y) + np.minimum.accumulate(y[::-1])[::-1]) / 2
    return y + _TILT * _POWER * (np.linspace(y[0], y[-1], y.size) - y) * min(y[0] / y[-1] * 10, 1)


def _interpolated(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    from scipy.interpolate import PchipInterpolator

    x, first = np.unique(x, return_index=True)
    steps = np.arange((x.size - 1) * _KNOTS_PER_NODE + 1) / _KNOTS_PER_NODE
    knots = np.unique(np.interp(steps, np.arange(x.size), x))
    with np.errstate(all="ignore"):  # PCHIP's harmonic means overflow, harmlessly, on level runs.
        heights = PchipInterpolator(x, y[first])(knots)
    return knots, np.where(heights > 0, heights, np.interp(knots, x, y[first])) ** (1 / _POWER)


def _at_ends(x: Floats, y: Floats, ends: Floats) -> Floats:
    """Carry the outer slopes on to the ends."""
    if x.size < 2:
        return np.repeat(y, 2)
    slopes = (y[[0, -1]] - y[[1, -2]]) / (x[[0, -1]] - x[[1, -2]])
    return np.clip(y[[0, -1]] + slopes * (ends - x[[0, -1]]), 0.3 * y[[0, -1]], 1.1 * y[[0, -1]])


def free_curve(outline: Outline) -> tuple[Floats, Floats]:
    """Knots and heights through the cells, wherever that turns."""
    x, y = (outline.lefts + outline.rights) / 2, outline.heights**_POWER
    ends = np.array([outline.lefts[0], outline.rights[-1]])
    return _interpolated(np.append(x, ends), np.append(y, _at_ends(x, y, ends)))


def _with_masses(knots: Floats, heights: Floats, turns: Floats, masses: Floats) -> Floats:
    """Raise or lower each peak, leaving its valleys alone, until it holds its mass."""
    weights = np.diff(np.concatenate([knots[:1], (knots[1:] + knots[:-1]) / 2, knots[-1:]]))
    heights, at = heights / (heights @ weights), np.searchsorted(knots, turns)
    for mass, start, top, stop in zip(masses, at[:-1:2], at[1::2], at[2::2], strict=True):
        own = slice(start, stop + 1)
        floors = np.where(np.arange(start, stop + 1) < top, heights[start], heights[stop])
        floors[: top - start] *= start > 0
        floors[top - start :] *= stop < knots.size - 1
        bump = heights[own] * (heights[own] - floors) / np.maximum(heights[top] - floors, 1e-300)
        if (room := bump @ weights[own]) > 0:
            missing = mass - np.trapezoid(heights[own], knots[own])
            lowest = -0.45 * (1 - floors.max() / heights[top])  # Any lower would dent the top.
            heights[own] += np.clip(missing / room, lowest, 0.5) * bump
    return heights


def pinned_curve(
    outline: Outline, turns: Floats, tops: Floats, masses: Floats, closed: bool
) -> tuple[Floats, Floats]:
    """Knots and heights that rise and fall only between `turns`: end, mode, cut, ..., mode, end.

    `tops` has the ends of each flat top. A `closed` curve has the same height at both ends.
    """
    x, y = _nodes(outline)
    y = _without_kinks(x, y)
    x = _slid_to_modes(x, y, turns, tops)
    signs = np.where(np.arange(turns.size) % 2, 1, -1)
    levels = np.array([_turning_height(x, y, *turn) for turn in zip(turns, signs, strict=True)])
    for peak, (low, high) in enumerate(tops):
        if (flat := (x >= low) & (x <= high)).any() and low < high:
            y[flat] = levels[2 * peak + 1] = y[flat].mean()
    levels[[0, -1]] = _at_ends(x, y, turns[[0, -1]])
    tops_beside = np.minimum(np.append(np.inf, levels[1::2]), np.append(levels[1::2], np.inf))
    levels[::2] = np.minimum(levels[::2], tops_beside * (1 - _TILT * _POWER))
    if closed:
        levels[[0, -1]] = levels[[0, -1]].min()
    gaps = np.diff(x, prepend=turns[0], append=turns[-1])
    crowded = abs(x[:, None] - turns).min(axis=1) < 0.3 * np.minimum(gaps[1:], gaps[:-1])
    places, heights = [turns], [levels]
    for i in range(turns.size - 1):
        inside = (x > turns[i]) & (x < turns[i + 1]) & ~crowded
        upwards = slice(None, None, signs[i + 1])
        stretch = np.concatenate([levels[i : i + 1], y[inside], levels[i + 1 : i + 2]])
        places.append(x[inside])
        heights.append(_rising(stretch[upwards])[upwards][1:-1])
    knots, curve = _interpolated(np.concatenate(places), np.concatenate(heights))
    return knots, _with_masses(knots, curve, turns, masses)
