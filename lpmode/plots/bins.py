"""The range that a picture shows, and a histogram over it that respects how data were rounded."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lpmode._input.validation import check_count
from lpmode.kernels.jit import Floats
from lpmode.plots.scene import Scene
from lpmode.plots.ties import HALF_STEP, steps_between

_FEWEST_BINS, _MOST_BINS = 18, 120
_WORTH_SHOWING = 0.3  # A whole tail is shown if it lengthens the axis by less than this share.
_SLIGHT = 0.005  # A mode with less of the data is left out if it lies beyond the others by
_FARTHEST = 3  # this many times their range.
_PARTS_OF_A_TURN = np.array([12, 24, 36, 48, 72, 96, 144])


@dataclass(frozen=True)
class View:
    """The stretch of the analysed scale that is shown, and the spacing of the axis."""

    scene: Scene
    low: float
    high: float
    spacing: str = "analysed"  # or "linear" or "log", where those differ from it
    fixed: bool = False  # The user chose the ends.

    def to_screen(self, analysed: Any) -> Floats:
        """Numbers that are evenly spaced on the page."""
        if self.spacing == "analysed":
            return np.asarray(analysed, float)
        values = self.scene.ruler.to_data(analysed)
        with np.errstate(all="ignore"):
            return np.log(np.maximum(values, 0)) if self.spacing == "log" else values

    def from_screen(self, screen: Any) -> Floats:
        if self.spacing == "analysed":
            return np.asarray(screen, float)
        return self.scene.ruler.from_data(np.exp(screen) if self.spacing == "log" else screen)

    def evenly(self, count: int) -> Floats:
        start, stop = self.to_screen([self.low, self.high])
        return self.from_screen(np.linspace(start, stop, count))

    def fraction(self, analysed: Any) -> Floats:
        """How far along the axis a position lies, from 0 to 1."""
        start, stop = self.to_screen([self.low, self.high])
        return (self.to_screen(analysed) - start) / (stop - start)

    def holds(self, analysed: Any) -> np.ndarray:
        return (np.asarray(analysed) >= self.low) & (np.asarray(analysed) <= self.high)


class Bars(NamedTuple):
    edges: Floats
    heights: Floats  # densities on the analysed scale


def _spacing(scene: Scene, logx: bool | None) -> str:
    scale = scene.ruler.scale_name
    if logx is None or (scale == "log" if logx else scale is None):
        return "analysed"
    if logx and (scene.period or scene.ruler.dated):
        raise ValueError("A circle or a calendar has no logarithmic axis. Leave logx out.")
    if logx and scene.sample.values.min() <= 0:
        raise ValueError(
            f"logx=True needs values above 0, but the smallest is {scene.sample.values.min():g}. "
            "For such data, pass scale='log1p' or scale='asinh' to find_modes."
        )
    return "log" if logx else "linear"


def _extremes(view: View) -> Floats:
    """The screen range of all the data but the point masses."""
    scene = view.scene
    ends = view.to_screen(scene.tally.values[[0, -1]])
    if scene.edges is None:
        return ends
    first, last = np.searchsorted(scene.edges, scene.tally.values[[0, -1]])
    outer = view.to_screen(scene.edges[[first - 1, last]])
    return np.where(np.isfinite(outer), outer, ends)


def _bulk(view: View, chosen: np.ndarray) -> Floats:
    """The screen range of the chosen modes and the bulk of their groups, without far tails."""
    scene = view.scene
    marks = view.to_screen(np.append(scene.tops[chosen], scene.modes[chosen]))
    if scene.background:
        marks = np.append(marks, view.to_screen(scene.background.bumps))
    if not scene.tally.values.size:
        return np.array([marks.min(), marks.max()])
    first, last = view.to_screen(scene.spreads[chosen][[0, -1]])
    modes, tails = (
        view.to_screen(scene.modes[chosen]),
        view.to_screen(scene.quantiles([0.03, 0.97])),
    )
    low = min(tails[0], marks.min(), first[1] - 1.5 * (max(first[3], modes[0]) - first[1]))
    high = max(tails[1], marks.max(), last[5] + 1.5 * (last[5] - min(last[3], modes[-1])))
    ends, room = _extremes(view), _WORTH_SHOWING * (high - low) or np.inf
    low, high = np.where([ends[0] > low - room, ends[1] < high + room], ends, [low, high])
    return np.array([min(low, marks.min()), max(high, marks.max())])


def _range(view: View) -> Floats:
    """Slight modes are shown unless they lie so far out that the others would become a line."""
    masses = view.scene.masses
    chosen = masses >= min(_SLIGHT, masses.max())
    ends = _bulk(view, chosen)
    modes = view.to_screen(view.scene.modes)
    reach = _FARTHEST * np.ptp(ends) or np.inf
    return _bulk(view, chosen | ((modes > ends[0] - reach) & (modes < ends[1] + reach)))


def view_of(scene: Scene, xlim: Any = None, logx: bool | None = None) -> View:
    view = View(scene, 0.0, scene.period or 0.0, _spacing(scene, logx))
    if xlim is not None:
        if scene.period:
            raise ValueError("A circle is always shown whole. Leave xlim out.")
        ends = scene.ruler.from_user(xlim, "xlim")
        if ends.shape != (2,) or not 0 < np.diff(view.to_screen(ends))[0] < np.inf:
            raise ValueError(
                f"xlim must be two ascending values that the axis can take, not {xlim!r}."
            )
        return View(scene, ends[0], ends[1], view.spacing, fixed=True)
    if scene.period:
        return view
    ends = _range(view)
    if ends[0] == ends[1]:
        ends += np.array([-0.5, 0.5]) * max(1, abs(ends[0]) * 1e-3)
    low, high = view.from_screen(ends)
    return View(scene, low, high, view.spacing)


def _bin_count(view: View) -> float:
    """Enough bins for the narrowest peak that matters, by a rule like Freedman and Diaconis's."""
    scene = view.scene
    n = scene.n if np.isfinite(scene.n) else 1e9
    quartiles = np.ptp(view.fraction(scene.spreads[:, [2, 4]]), axis=1)
    held = scene.masses - scene.point_mass
    matter = (held >= min(0.05, held.max())) & (quartiles > 0)
    widths = 1.6 * quartiles[matter] / np.cbrt(np.maximum(n * held[matter], 1))
    fewest, most = min(_FEWEST_BINS, 8 + n / 10), min(_MOST_BINS, 10 + n / 3)
    return float(np.clip(1 / widths.min(initial=1), fewest, most))


def _round_edges(scene: Scene, count: float, exact: bool) -> Floats:
    period, (step, origin, _) = scene.period or 0.0, scene.grid
    if scene.edges is not None and not exact:
        return _nearest(np.linspace(0, period, _MOST_BINS + 1), scene.edges)
    choices = np.array([count]) if exact else _PARTS_OF_A_TURN
    steps = round(period / step) if step else 0
    if not exact and 0 < steps < 1e5:
        whole = np.flatnonzero(steps % np.arange(1, min(steps, 2 * _MOST_BINS) + 1) == 0) + 1
        choices = whole[whole >= min(steps, 6)] if whole[-1] >= min(steps, 6) else choices
    parts = int(choices[abs(np.log(choices / count)).argmin()])
    start = origin - step * (round(origin / step) + HALF_STEP) if step else 0.0
    return start + np.linspace(0, period, parts + 1)


def _nearest(wanted: Floats, allowed: Floats) -> Floats:
    return np.unique(allowed[((allowed[1:] + allowed[:-1]) / 2).searchsorted(wanted)])


def _whole_steps(view: View, count: float) -> Floats:
    """Edges that are equally many steps of the grid apart."""
    ruler, (step, origin, _) = view.scene.ruler, view.scene.grid
    low, high = ruler.to_data([view.low, view.high])
    width = step * max(round((high - low) / count / step), 1)
    start = origin + step * (np.floor((low - origin) / step + HALF_STEP) - HALF_STEP)
    edges = ruler.from_data(start + width * np.arange(int((high - start) / width) + 2))
    return np.unique(np.nan_to_num(edges, neginf=view.low, posinf=view.high))


def _off_the_grid(view: View, edges: Floats) -> Floats:
    """The edges moved to half steps of the grid, where the axis can take those."""
    ruler, (step, origin, strength) = view.scene.ruler, view.scene.grid
    values = ruler.to_data(edges)
    steps = (values - origin) / step
    above = np.ceil(steps)
    above[[0, -1]] = np.floor(steps[0] + 0.5), np.ceil(steps[-1] + 0.5)
    moved = ruler.from_data(origin + step * (above - HALF_STEP))
    rounded = (strength == 1) | (values > 2 * step)  # Nobody rounds 2 to a multiple of 5.
    return np.where(rounded & np.isfinite(view.to_screen(moved)), moved, edges)


def _between_ties(view: View, edges: Floats) -> Floats:
    """The edges moved to the middle of any step that they fall in."""
    values, _, _, ties = view.scene.tally
    steps = np.concatenate([[0], steps_between(values, ties), [0]])
    gap = values.searchsorted(edges)
    edges = np.where(steps[gap] > 0, values[gap - 1] + steps[gap] / 2, edges)
    if steps[1] and view.low == values[0]:
        edges[0] = values[0] - steps[1] / 2
    if steps[-2] and view.high == values[-1]:
        edges[-1] = values[-1] + steps[-2] / 2
    return edges[np.isfinite(view.to_screen(edges))]


def _edges(view: View, count: float) -> Floats:
    """About `count` even bins whose edges fall between the values that rounding allows."""
    scene, edges = view.scene, view.evenly(round(count) + 1)
    if scene.edges is not None:
        return _nearest(edges, scene.edges[np.isfinite(view.to_screen(scene.edges))])
    linear = view.spacing == "linear" or (view.spacing == "analysed" and not scene.ruler.scale_name)
    if scene.grid.step and linear:
        return _whole_steps(view, count)
    edges[[0, -1]] = view.low, np.nextafter(view.high, np.inf)
    return np.unique((_off_the_grid if scene.grid.step else _between_ties)(view, edges))


def _given_edges(view: View, bins: Any) -> Floats:
    edges = view.scene.ruler.from_user(bins, "bins")
    screen = view.to_screen(edges)
    if (
        edges.ndim != 1
        or edges.size < 2
        or not (np.isfinite(screen).all() and (np.diff(screen) > 0).all())
    ):
        raise ValueError(
            "bins must be a number of bins, or ascending edges that the axis can take."
        )
    if np.ptp(edges) > (view.scene.period or np.inf) * (1 + 1e-9):
        raise ValueError("The edges in bins span more than one period.")
    # As in NumPy, the last bin holds its upper edge.
    return np.append(edges[:-1], np.nextafter(edges[-1], np.inf))


def bars_of(view: View, bins: Any = None) -> Bars:
    """The histogram of all but the point masses. `bins` is a count, or the user's edges."""
    scene = view.scene
    if isinstance(bins, str) or np.ndim(bins) == 0:
        count = _bin_count(view) if bins is None else check_count("bins", bins, 1, 100_000)
        if scene.edges is not None and bins is None:
            count = _MOST_BINS if view.holds(scene.edges).sum() > _MOST_BINS else 50 * _MOST_BINS
        if scene.period:
            edges = _round_edges(scene, count, exact=bins is not None)
        else:
            edges = _edges(view, count) if scene.tally.values.size else view.evenly(41)
        if edges.size < 2:
            edges = view.evenly(2)
    else:
        edges = _given_edges(view, bins)
    if scene.period:
        turns, within = np.divmod(edges, scene.period)
        below = turns * scene.tally.shares.sum() + scene.share_below(within)
    else:
        below = scene.share_below(edges)
    return Bars(edges, np.maximum(np.diff(below), 0) / np.diff(edges))


def histogram(values: Floats, keep: Any = ()) -> Bars:
    """The bars of bare values, over a range that follows their mass and the modes in `keep`."""
    modes = np.sort(keep) if len(keep) else np.median(values, keepdims=True)
    return bars_of(view_of(Scene.of_values(values, modes)))


def around(view: View, bars: Bars) -> View:
    """The view widened to hold its bars whole, and a margin for marks at its ends."""
    if view.fixed or view.scene.period:
        return view
    ends = view.to_screen([min(view.low, bars.edges[0]), max(view.high, bars.edges[-1])])
    wider = view.from_screen(ends + 0.025 * np.ptp(ends) * np.array([-1, 1]))
    low, high = np.where(np.isfinite(view.to_screen(wider)), wider, view.from_screen(ends))
    return View(view.scene, low, high, view.spacing)


def curve_of(view: View, bars: Bars, size: int = 600) -> tuple[Floats, Floats]:
    """Places that are evenly spread and close in on each mode, with the density there."""
    scene = view.scene
    if not scene.tally.values.size:
        return np.empty(0), np.empty(0)
    offsets = np.ptp(view.to_screen([view.low, view.high])) / size * np.geomspace(0.01, 4, 8)
    near = view.from_screen(np.add.outer(view.to_screen(scene.modes), [*offsets, *-offsets]))
    x = np.unique(np.concatenate([view.evenly(size), near.ravel(), scene.modes, scene.cuts]))
    x = x[view.holds(x)]
    if not scene.period:  # The curve ends with the data, and not with a drop to zero.
        ends = np.concatenate([scene.tally.values[[0, -1]], scene.modes[scene.point_mass == 0]])
        if (scene.grid.step or scene.edges is not None) and not scene.background:
            filled = np.flatnonzero(bars.heights)
            ends = np.concatenate([ends, bars.edges[filled], bars.edges[filled + 1]])
        x = np.unique(x.clip(ends.min(), ends.max()))
    y = scene.density.pdf(x)
    inside = np.flatnonzero(y > 0)
    kept = slice(inside[0], inside[-1] + 1) if inside.size and not scene.period else slice(None)
    return x[kept], y[kept]


def ceiling_of(view: View, bars: Bars, x: Floats, y: Floats) -> float:
    """The greatest height to show: a thin spike may not flatten all the other peaks."""
    scene = view.scene
    shown = (bars.edges[1:] > view.low) & (bars.edges[:-1] < view.high)
    tallest = bars.heights[shown].max(initial=0)
    top = max(tallest, min(y.max(initial=0), 2 * tallest))
    peaks = np.sort(
        scene.density.pdf(scene.modes[(scene.point_mass == 0) & view.holds(scene.modes)])
    )
    if peaks.size > 1 and top > 4 * peaks[-2] and x.size:
        above = np.interp(view.evenly(400), x, y, left=0, right=0) > 2 * peaks[-2]
        top = 2 * peaks[-2] if above.mean() < 0.04 else top
    return float(top or y.max(initial=0) or 1 / (view.high - view.low))
