"""Say how the data were recorded, from what the search made of their ties."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from lpmode._runtime.text import listed, percent
from lpmode.kernels.auto.search import Search
from lpmode.kernels.jit import Floats

# These choose what is worth a sentence, and change no result.
_NOTABLE_HEAPS = 0.03  # of the data
_NOTABLE_TIES = 0.1  # of the data
_NOTABLE_ROUGHNESS = 1.5
_MOSTLY = 0.8

ToData = Callable[[Floats], Floats]


def _on_multiples(values: Floats, step: float) -> np.ndarray:
    return abs(values / step - np.round(values / step)) < 1e-4


def _round_step(values: Floats, weights: Floats) -> float | None:
    """The largest round number of which most of the weight is on multiples, leaving out 0."""
    values, weights = values[values != 0], weights[values != 0]
    if not values.size:
        return None
    largest = np.floor(np.log10(abs(values).max()))
    for power in np.arange(largest, largest - 6, -1):
        for step in np.array([5, 2.5, 2, 1]) * 10**power:
            if weights @ _on_multiples(values, step) > _MOSTLY * weights.sum():
                return float(step)
    return None


def _grid_step(values: Floats, weights: Floats) -> float | None:
    """The gap that most of the weight lies beside, if there is one."""
    gaps, beside = np.diff(values), np.minimum(weights[1:], weights[:-1])
    order = np.argsort(gaps)
    usual = gaps[order][np.searchsorted(np.cumsum(beside[order]), 0.3 * beside.sum())]
    even = abs(gaps / usual - np.round(gaps / usual)) < 1e-3
    return float(usual) if beside @ (even & (gaps > usual / 2)) > _MOSTLY * beside.sum() else None


class Recording:
    """`values` and `counts` are the sample, with empty counts if each row is one observation."""

    def __init__(self, values: Floats, counts: Floats, found: Search) -> None:
        self._sample, self._found = (values, counts), found
        self._is_heap = found.ties.reaches > 0
        self._heaped = float(found.ties.excess[self._is_heap].sum() / found.weight)

    @cached_property
    def _tally(self) -> tuple[Floats, Floats]:
        values, counts = self._sample
        distinct, owners = np.unique(values, return_inverse=True)
        return distinct, np.bincount(owners, counts if counts.size else None).astype(float)

    @cached_property
    def is_rounded(self) -> bool:
        """Whether ties are common, point masses aside, and are not mere repeats of rows."""
        ties = self._found.ties
        rest = self._found.weight - ties.excess[ties.reaches < 0].sum()
        return self._found.distinct < (1 - _NOTABLE_TIES) * rest and ties.repeated < 0.5

    @cached_property
    def resolution(self) -> float:
        """The usual width of a heap, or else the usual gap between rounded values."""
        if self._heaped >= _NOTABLE_HEAPS:
            reaches, excess = (
                a[self._is_heap] for a in (self._found.ties.reaches, self._found.ties.excess)
            )
        elif self.is_rounded and self._found.distinct > 2:
            values, counts = self._tally
            reaches, excess = np.diff(values), np.minimum(counts[1:], counts[:-1])
        else:
            return 0.0
        order = np.argsort(reaches)
        return float(reaches[order][np.searchsorted(np.cumsum(excess[order]), excess.sum() / 2)])

    def as_recorded(self, draws: Floats) -> Floats:
        """Move draws onto the values seen, if the data take few."""
        if not (self.is_rounded and 2 * self._found.distinct < self._found.weight):
            return draws
        values = self._tally[0]
        return values[np.searchsorted((values[1:] + values[:-1]) / 2, draws)]

    def _heaps(self, to_data: ToData) -> str:
        ties = self._found.ties
        heaps, excess = to_data(ties.values[self._is_heap]), ties.excess[self._is_heap]
        values, counts = to_data(self._tally[0]), self._tally[1]
        step = _round_step(heaps, excess) if heaps.size > 1 else None
        on = _on_multiples(values, step or 1.0)
        if step is None or counts @ on > 0.97 * counts.sum():
            tallest = listed(f"{value:.4g}" for value in np.sort(heaps[np.argsort(-excess)[:3]]))
            return (
                f"{percent(self._heaped)} of the values are heaped on favoured numbers such as "
                f"{tallest}; the heaps were spread out, and are not counted as peaks."
            )
        beside = np.convolve(counts, [0.5, 0, 0.5])[1:-1]
        share = max(self._heaped, (counts - beside) @ on / counts.sum())
        return (
            f"{percent(share)} of the values are heaped on multiples of {step:,.10g}; the heaps "
            "were spread out, and are not counted as peaks."
        )

    def notes(self, to_data: ToData) -> Iterator[str]:
        found = self._found
        if found.distinct == 2 and np.isnan(found.dip):
            yield (
                "The data take only two values, which are reported as they are. Two values cannot "
                "show whether a valley lies between them, so the p-value says nothing."
            )
            return
        if self._heaped >= _NOTABLE_HEAPS:
            yield self._heaps(to_data)
        elif self.is_rounded and found.distinct > 2:
            step = _grid_step(np.sort(to_data(self._tally[0])), self._tally[1])
            yield f"The values come in steps of {step:,.6g}." if step else "Many values are tied."
        if found.ties.repeated >= 0.5 and found.distinct < (1 - _NOTABLE_TIES) * found.weight:
            yield "Values repeat more than rounding explains, and a repeat is not new evidence."
        if found.roughness >= _NOTABLE_ROUGHNESS:
            yield (
                "The values bunch more finely than a smooth curve explains, as clusters, a time "
                "series or many narrow peaks make them do, so they count for less."
            )
