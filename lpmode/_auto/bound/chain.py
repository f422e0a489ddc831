"""From rises and falls to peaks: a fall and then a rise enclose a valley."""

from bisect import bisect_left
from itertools import cycle

import numpy as np

from lpmode._auto.bound.multiscale import Slopes


def _minimal(found: Slopes) -> Slopes:
    """The intervals that hold no other, ascending."""
    found = found.take(np.lexsort((-found.last, found.first)))
    later_ends = np.minimum.accumulate(np.append(found.last, np.inf)[::-1])[::-1][1:]
    return found.take(found.last < later_ends)


def _by_sign(found: Slopes) -> dict[int, Slopes]:
    return {sign: _minimal(found.take(found.sign == sign)) for sign in (1, -1)}


def _earliest(options: dict[int, Slopes], sign: int, low: float, high: float) -> list[float]:
    """The ends of the longest run of alternating intervals: each ends as early as it can."""
    ends = [low]
    for turn in cycle((sign, -sign)):
        own = options[turn]
        at = bisect_left(own.first, ends[-1])
        if at == own.first.size or own.last[at] > high:
            break
        ends.append(own.last[at])
    return ends[1:]


def _shortest(
    options: dict[int, Slopes], sign: int, ends: list[float], low: float, high: float
) -> Slopes:
    """A run as long as that of `ends`, made from the right of the shortest intervals that fit."""
    rows = []
    for place, after in reversed(list(enumerate([low, *ends][:-1]))):
        own = options[sign * (-1) ** place]
        own = own.take((own.first >= after) & (own.last <= high))
        rows.append(own.take(np.argmin(own.end - own.start)))
        high = float(rows[-1].first)
    return Slopes(*np.reshape(rows[::-1], (-1, len(Slopes._fields))).T)


def on_line(found: Slopes) -> tuple[int, Slopes]:
    """The fewest modes that the slopes allow, and alternating stretches that show them."""
    options = _by_sign(found)
    runs = {sign: _earliest(options, sign, -np.inf, np.inf) for sign in (1, -1)}
    valleys = {1: max(len(runs[1]) - 1, 0) // 2, -1: len(runs[-1]) // 2}
    sign = max(runs, key=lambda sign: (valleys[sign], len(runs[sign])))
    return valleys[sign] + 1, _shortest(options, sign, runs[sign], -np.inf, np.inf)


def on_circle(found: Slopes, period: float) -> tuple[int, Slopes]:
    """As `on_line`. Round a circle, each peak needs a rise and a fall of its own."""
    turns = np.floor(found.first / period)
    places = np.array([0, 1, 1, 1, 1, 0])[:, None] * period
    once = np.array(found) - turns * places
    options = _by_sign(Slopes(*np.hstack([once, once + places])))
    runs = [
        (sign, _earliest(options, sign, low, low + period), low)
        for sign, own in options.items()
        for low in own.first[own.first < period]
    ]
    sign, ends, low = max(runs, key=lambda run: len(run[1]), default=(1, [], 0.0))
    ends = ends[: max(len(ends) // 2 * 2, 1)]
    return max(len(ends) // 2, 1), _shortest(options, sign, ends, low, low + period)
