"""Work out why values are tied, so that no mode is made of ties.

A tie is one of four things. Rounding gives evenly spaced ties, and needs nothing here. Repeated
rows give unevenly spaced ones, which count for less. A tie that stands above its neighbours is a
heap if it is one of a series, and is spread as far as the next; else it is a point mass.
"""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto import request
from lpmode.kernels.auto.tally import ODD, Tally, interquartile_range, part, total
from lpmode.kernels.jit import Floats, Ints, borrowing, inlined, kernel

_EVEN = 0.25  # ties are due to rounding below this mean unevenness of their gaps (0 on a grid)
_UNEVEN = 0.42  # and to repeated rows above this (0.5 at random places)
_EQUAL_GAPS = 0.02  # the two gaps of a value are equal below this unevenness
_BY_CHANCE = 0.6  # ties are due to rounding too if there is this number of such values for each
_FEWEST_REPEATED = 12  # fewer ties than this are judged with the untied values, unless on a grid
_HEAP_RATIO = 1.5  # a tie stands out at this multiple of its neighbours' level
_HEAP_NOISE = 3.0  # plus this many standard errors
_EDGE = 4.0  # unless, on a grid, its neighbours differ by this factor, as at a narrow peak
_PLAIN_SERIES = 3  # at the ends of the data that is no excuse once this many ties stand out
_SERIES_SIZE = 0.1  # others with this share of its weight make it one of a series of heaps
_FAINT_SIZE = 0.25  # as do ties too faint to stand out, whose excess is this share of its weight
_LIKE_SIZE = 0.33  # a heap is spread as far as the next with this share of its weight
_USUAL_REACH = 0.5  # but past a smaller one for no more than this many interquartile ranges
_WIDEST_REACH = 1.5  # and never for more than this many
_OWN_REACH = 8.0  # nor for more than this many times the width that its excess would fill
_HIDING = 6.0  # a heap hides all detail within its reach from one part in this of the data there
_MISPLACED = 0.2  # the share of the spread weight that may be wrong, however large the sample
_POINT_MASS_RATIO = 4.0  # a lone tie is a point mass at this multiple of its neighbours' level
_POINT_MASS_SHARE = 0.01  # if it holds this share of the data
_POINT_MASS_SLACK = 1.1  # and is the heap noise above that multiple, less this many observations
POINT_MASS = -1.0


class Ties(NamedTuple):
    """The ties that stand out, ascending."""

    values: Floats
    weights: Floats
    excess: Floats  # the weight above the neighbours' level
    reaches: Floats  # how far each was spread; POINT_MASS for one that was taken out
    repeated: float  # from 0, if rounding explains the other ties, to 1, if repeated rows do


@inlined
def _copies(tally: Tally, i: int) -> float:
    """How many observations share a value."""
    return tally.weights[i] ** 2 / tally.variances[i]


@inlined
def _territory(values: Floats, i: int) -> float:
    """The width of the stretch that is nearer to a value than to any other."""
    first, last = max(i - 1, 0), min(i + 1, values.size - 1)
    return (values[last] - values[first]) / (last - first)


@inlined
def _unevenness(values: Floats, i: int) -> float:
    before, after = values[i] - values[i - 1], values[i + 1] - values[i]
    return abs(after - before) / (after + before)


@borrowing
def _on_a_grid(values: Floats) -> bool:
    """Whether every gap is a whole number of some step that is not far below the smallest."""
    smallest = np.inf
    for i in range(1, values.size):
        smallest = min(smallest, values[i] - values[i - 1])
    for parts in range(1, 11):
        error = 0.0
        for i in range(1, values.size):
            steps = parts * (values[i] - values[i - 1]) / smallest
            error = max(error, abs(steps - np.floor(steps + 0.5)))
        if error < 0.01:
            return True
    return False


@borrowing
def _repeated(tally: Tally) -> float:
    values = tally.values
    tied, even, of_tied, of_all = 0, 0.0, 0.0, 0.0
    for i in range(1, values.size - 1):
        unevenness = _unevenness(values, i)
        of_all += unevenness
        even += (1.0 if unevenness < _EQUAL_GAPS else 0.0) - _EQUAL_GAPS
        if _copies(tally, i) > 1.5:
            tied, of_tied = tied + 1, of_tied + unevenness
    if tied < 2 or (tied < _FEWEST_REPEATED and _on_a_grid(values)):
        return 0.0
    unevenness = of_tied / tied if tied >= _FEWEST_REPEATED else of_all / (values.size - 2)
    # On a grid with holes, chance gives about as many values equal gaps as it gives a twin.
    unexplained = (1.0 - even / (_BY_CHANCE * tied)) / _BY_CHANCE
    return min(max(min((unevenness - _EVEN) / (_UNEVEN - _EVEN), unexplained), 0.0), 1.0)


@inlined
def _neighbours(weights: Floats, i: int) -> tuple[float, float]:
    """The weights on either side of a value; at an end, the next two."""
    last = weights.size - 1
    return weights[i - 1 if i else min(2, last)], weights[i + 1 if i < last else max(i - 2, 0)]


@inlined
def _level(weights: Floats, i: int) -> float:
    """The weight that a value would have if it were like its neighbours."""
    before, after = _neighbours(weights, i)
    return 0.5 * (before + after) if 0 < i < weights.size - 1 else max(before, after)


@borrowing
def _room(tally: Tally, i: int) -> tuple[float, float]:
    """The width that a unit of weight takes up around a value, on its sparser and denser side."""
    values, weights, widest, narrowest = tally.values, tally.weights, 0.0, np.inf
    for side in (-1, 1):
        near, far = i + side, min(max(i + 9 * side, 0), values.size - 1)
        if (far - near) * side > 0:
            held = total(weights[min(near, far) : max(near, far) + 1])
            held -= 0.5 * (weights[near] + weights[far])
            room = abs(values[far] - values[near]) / held
            widest, narrowest = max(widest, room), min(narrowest, room)
    return widest or np.inf, narrowest


@kernel
def _standing_out(tally: Tally, repeated: float, series: bool, levels: Floats) -> Ints:
    """The ties that stand above their level by more than chance. Writes those levels."""
    weights, size = tally.weights, tally.values.size
    found, count = np.empty(size, np.int64), 0
    typical = repeated * total(weights) / size
    for i in range(size):
        level = _level(weights, i)
        if weights[i] > _HEAP_RATIO * level and _copies(tally, i) > 2.5:
            dispersion = tally.variances[i] / weights[i] + typical
            noise = _HEAP_NOISE * math.sqrt(max(level, typical) * dispersion)
            # A tie with one tall neighbour may be the edge of a real, narrow peak.
            before, after = _neighbours(weights, i)
            foot = min(before, after)
            if 1 < i < size - 2 and repeated < 0.5:
                foot = min(foot, min(weights[i - 2], weights[i + 2]))
            edge = max(before, after) > ODD * _EDGE * foot + noise
            edge = edge and not (series and min(i, size - 1 - i) < 3)
            edge = edge and (i == 0 or i == size - 1 or _unevenness(tally.values, i) < 0.1)
            least = _POINT_MASS_RATIO * max(before, after) if edge else _HEAP_RATIO * level + noise
            if weights[i] > ODD * least:
                found[count], levels[count] = i, level
                count += 1
    return found[:count]


@borrowing
def _peers(tally: Tally, tall: Ints, own: int, share: float) -> tuple[int, float]:
    """How many tall ties, up to two a side, have `share` of this one's weight; the nearest."""
    least, count, nearest, farther = ODD * share * tally.weights[tall[own]], 0, np.inf, 0.0
    for side in (-1, 1):
        other, found = own + side, 0
        while 0 <= other < tall.size and found < 2:
            i = tall[other]
            if tally.weights[i] >= least and 0 < i < tally.values.size - 1:
                if not found:
                    distance = abs(tally.values[i] - tally.values[tall[own]])
                    nearest, farther = min(nearest, distance), max(farther, distance)
                found += 1
            other += side
        count += found
    # Two heaps side by side, as converted units give, are not each other's next heap.
    return count, max(nearest, 0.5 * farther)


@borrowing
def _faint_peers(tally: Tally, own: int, share: float) -> tuple[int, float]:
    """How many raised ties have an excess of `share` of this one's weight; the nearest."""
    values, weights, count, nearest = tally.values, tally.weights, 0, np.inf
    for i in range(1, values.size - 1):
        level = _level(weights, i)
        raised = weights[i] > ODD * _HEAP_RATIO * level and _copies(tally, i) > 2.5
        if raised and i != own and weights[i] - level > ODD * share * weights[own]:
            count, nearest = count + 1, min(nearest, abs(values[i] - values[own]))
    return count, nearest


@kernel
def _spread(tally: Tally, i: int, excess: float, reach: float) -> None:
    """Share out a heap's excess in a triangle that ends at the next heap."""
    values = tally.values
    first = last = i
    while first > 0 and (values[i] - values[first - 1]) * ODD < reach:
        first -= 1
    while last < values.size - 1 and (values[last + 1] - values[i]) * ODD < reach:
        last += 1
    claims = np.empty(last + 1 - first)
    for j in range(first, last + 1):
        nearness = 1.0 - abs(values[j] - values[i]) / reach
        claims[j - first] = nearness * min(_territory(values, j) / reach, 1.0)
    # A slight heap hides no detail of the many other values that it is spread over.
    hidden = reach * min(_HIDING * excess / total(tally.weights[first : last + 1]), 1.0)
    excess /= total(claims)
    for j in range(first, last + 1):
        received = excess * claims[j - first]
        tally.weights[j] += received
        tally.variances[j] += received + (_MISPLACED * received) ** 2
        tally.reaches[j] = max(tally.reaches[j], hidden)


@borrowing
def _reach(
    tally: Tally, tall: Ints, own: int, level: float, repeated: float, n: float, spread: float
) -> float:
    """How far to spread a tall tie: 0 to leave it, or POINT_MASS."""
    i = tall[own]
    at_end = i == 0 or i == tally.values.size - 1
    # A pile at a limit is common, so it takes peers of its own size to call it a heap.
    peers, nearest = _peers(tally, tall, own, 0.5 if at_end else _SERIES_SIZE)
    like = _peers(tally, tall, own, _LIKE_SIZE)[1]
    large = tally.weights[i] >= ODD * max(_POINT_MASS_RATIO * level, _POINT_MASS_SHARE * n)
    if peers < 2 and large:
        faint, distance = _faint_peers(tally, i, 0.5 if at_end else _FAINT_SIZE)
        if faint >= 2:
            peers, nearest, like = faint, distance, distance
    sparse, dense = _room(tally, i)
    width = tally.weights[i] * sparse  # what it would fill at the density around it
    # A simple ratio such as 1/2 has a void around it, which its weight only makes up for.
    lone = peers < 2 and (at_end or width > ODD * _POINT_MASS_RATIO * _territory(tally.values, i))
    noise = _HEAP_NOISE * math.sqrt(level * tally.variances[i] / tally.weights[i])
    least = ODD * _POINT_MASS_RATIO * level + noise - _POINT_MASS_SLACK
    if lone and large and tally.weights[i] > least:
        return POINT_MASS
    # On a grid, a tall value that is one of no series is a narrow peak.
    if peers < 2 and (at_end or (level > 1.5 and repeated < 0.5)):
        return 0.0
    reach = min(like, max(nearest, _USUAL_REACH * spread))
    reach = min(reach, _OWN_REACH * math.sqrt(sparse * dense) * (tally.weights[i] - level))
    return min(reach, _WIDEST_REACH * (spread or _territory(tally.values, i)))


@borrowing
def _two_values(tally: Tally) -> bool:
    """Whether there are two values, and the rarer is more than a stray."""
    if tally.values.size != 2:
        return False
    rarer = min(_copies(tally, 0), _copies(tally, 1))
    return rarer > 3.5 or (rarer > 1.5 and rarer > 0.2 * total(tally.weights))


@kernel
def untie(tally: Tally, without: int) -> tuple[Tally, Ties]:
    """Spread the heaps, take out the point masses and discount the repeats, in place."""
    values, weights, variances, none = tally
    size, tied = values.size, 0
    for i in range(size):
        tied += 1 if weights[i] ** 2 > 1.5 * variances[i] else 0
    if not tied:
        return tally, Ties(none, none, none, none, 0.0)
    tally = Tally(values, weights, variances, np.zeros(size))
    repeated = 0.0 if without & request.REPEATS else _repeated(tally)
    levels = np.zeros(size)
    discrete = _two_values(tally)
    tall = np.arange(2) if discrete else _standing_out(tally, repeated, False, levels)
    if tall.size >= _PLAIN_SERIES:
        tall = _standing_out(tally, repeated, True, levels)
    rows = np.empty((4, tall.size))
    ties = Ties(rows[0], rows[1], rows[2], rows[3], repeated)
    n, spread = total(weights), interquartile_range(values, weights)
    for own in range(tall.size):
        reach = (
            POINT_MASS if discrete else _reach(tally, tall, own, levels[own], repeated, n, spread)
        )
        if without & (request.POINT_MASSES if reach == POINT_MASS else request.HEAPS):
            reach = 0.0
        ties.values[own], ties.weights[own] = values[tall[own]], weights[tall[own]]
        # A point mass among untied values leaves next to nothing behind.
        level = 1e-9 if reach == POINT_MASS and levels[own] < 1.5 else levels[own]
        ties.excess[own], ties.reaches[own] = weights[tall[own]] - level if reach else 0.0, reach
        levels[own] = level
    for own in range(tall.size):
        if ties.reaches[own]:
            variances[tall[own]] *= levels[own] / weights[tall[own]]
            weights[tall[own]] = levels[own]
    for i in range(size):
        variances[i] *= 1.0 + repeated * max(_copies(tally, i) - 1.0, 0.0)
    for own in range(tall.size):
        if ties.reaches[own] > 0.0:
            _spread(tally, tall[own], ties.excess[own], ties.reaches[own])
    start, stop = 0, size
    while stop - start > 4 and weights[start] == 1e-9:
        start += 1
    while stop - start > 4 and weights[stop - 1] == 1e-9:
        stop -= 1
    return part(tally, start, stop), ties
