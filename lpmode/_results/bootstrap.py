"""Standard errors and intervals for modes, by resampling from the fitted density."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from lpmode._input.axis import Axis
from lpmode._input.times import Clock
from lpmode._input.validation import NO_WEIGHTS, check_count
from lpmode._results.blocks import Counts, variables_per_block
from lpmode._results.densities import NONE, Density
from lpmode._results.display import Displayed
from lpmode._runtime.parallel import map_blocks
from lpmode._runtime.text import listed, plural
from lpmode.kernels import status
from lpmode.kernels.jit import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd

Outcome = TypeVar("Outcome")

_LARGEST_DRAW = 100_000  # Larger samples are drawn as counts on a fine grid.
_GRID = 16_384


class Resampled(NamedTuple):
    """What resamples show, on the analysed scale. Those that failed have no row and no count."""

    matched: Floats  # a row for each resample and a column for each mode; NaN is no match
    low: Floats
    high: Floats
    antimode_low: Floats
    antimode_high: Floats
    counts: Ints
    n_failed: int


@dataclass(frozen=True, repr=False, eq=False)
class Bootstrap(Displayed):
    """How the modes and the cuts between them vary over resamples.

    Positions have the units and type of the data. On a circle, an interval runs through its
    estimate, and so may start below 0 or end beyond the period.

    Attributes
    ----------
    modes : ndarray
        The modes of the data.
    standard_error, low, high : ndarray
        The standard deviation of the matched modes, and the interval. For a mode that came back
        less than twice they are NaN, but `find_modes` gives its whole group as the interval.
    recovery : ndarray
        The share of resamples in which the mode came back.
    count_distribution : dict
        The share of resamples with each number of modes.
    distribution : ndarray
        The matched modes, a row for each resample, with NaN for no match.
    n_resamples, n_failed : int
        The resamples drawn, and those that could not be fitted and enter no other figure.
    confidence_level : float
        The coverage of the intervals.
    antimode_low, antimode_high : ndarray
        The interval of each antimode, the cut between two modes.
    """

    modes: Floats
    standard_error: Floats
    low: Floats
    high: Floats
    recovery: Floats
    count_distribution: dict[int, float]
    distribution: Floats
    n_resamples: int
    n_failed: int
    confidence_level: float
    antimode_low: Floats = field(default_factory=NONE.copy)
    antimode_high: Floats = field(default_factory=NONE.copy)

    def to_frame(self) -> "pd.DataFrame":
        """The intervals of the modes as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each mode: `mode`, `standard_error`, `low`, `high` and `recovery`.
        """
        import pandas as pd

        columns = ("standard_error", "low", "high", "recovery")
        return pd.DataFrame({"mode": self.modes} | {name: getattr(self, name) for name in columns})

    def _shown(self) -> "pd.DataFrame":
        import pandas as pd

        if not len(self.antimode_low):
            return self.to_frame()
        cuts = {"antimode_low": self.antimode_low, "antimode_high": self.antimode_high}
        return self.to_frame().join(pd.DataFrame(cuts))

    def summary(self) -> str:
        """The result in plain words.

        Returns
        -------
        str
            How often each number of modes came back.
        """
        counts = [
            f"{share:.1%} had {plural(count, 'mode')}"
            for count, share in self.count_distribution.items()
        ]
        found = f" Of these, {listed(counts)}." if counts else ""
        failed = f" {self.n_failed:,} could not be fitted." if self.n_failed else ""
        return (
            f"{100 * self.confidence_level:g}% intervals from "
            f"{plural(self.n_resamples, 'resample')}.{found}{failed}"
        )


def _on_grid(density: Density, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Points, evenly spaced in x and in probability at once, and the probability of each."""
    draws = density.sample(_LARGEST_DRAW, rng)
    x = np.union1d(draws, np.linspace(draws.min(), draws.max(), _GRID))
    progress = density.cdf(x) + (x - x[0]) / (np.ptp(x) or 1)
    edges = np.interp(np.linspace(progress[0], progress[-1], _GRID + 1), progress, x)
    points = np.append((edges[1:] + edges[:-1]) / 2, density.points)
    shares = np.append(np.maximum(np.diff(density.cdf(edges)), 0), density.point_shares)
    return points, shares / shares.sum()


def resample(
    density: Density,
    n: float,
    work: Callable[[Floats, Floats], Outcome],
    n_resamples: int,
    rng: Any,
    progress: bool | None,
) -> Iterator[Outcome]:
    """Yield `work(block, weights)` for blocks of samples of size n from `density`."""
    n_resamples, size = check_count("n_resamples", n_resamples, 2), max(round(n), 1)
    generator = np.random.default_rng(rng)
    entropy = int(generator.integers(2**63))
    grid = _on_grid(density, generator) if size > _LARGEST_DRAW else None

    def one_block(block: range) -> Outcome:
        own = np.random.default_rng([entropy, block.start])
        if grid is None:
            return work(density.sample(len(block) * size, own).reshape(-1, size), NO_WEIGHTS)
        counts = own.multinomial(size, grid[1])
        return work(grid[0][None, counts > 0], counts[counts > 0].astype(float))

    block_size = min(variables_per_block(size), 125)
    return map_blocks(one_block, n_resamples, block_size, unit=" resamples", progress=progress)


def match_modes(modes: Floats, antimodes: Floats, n_modes: Ints, found: Floats) -> Floats:
    """For each resample and mode, the nearest of the found modes between its antimodes."""
    rows = np.repeat(np.arange(n_modes.size), n_modes)
    owners = np.searchsorted(antimodes, found)
    nearest_first = np.argsort(abs(found - modes[owners]), kind="stable")
    slots, first = np.unique((rows * modes.size + owners)[nearest_first], return_index=True)
    matched = np.full(n_modes.size * modes.size, np.nan)
    matched[slots] = found[nearest_first][first]
    return matched.reshape(-1, modes.size)


def _match_antimodes(modes: Floats, antimodes: Floats, counts: Counts) -> Floats:
    """For each resample and antimode, the nearest of the found ones between its two modes."""
    if not antimodes.size:
        return np.empty((counts.n_modes.size, 0))
    inside = (counts.antimodes > modes[0]) & (counts.antimodes < modes[-1])
    rows = np.repeat(np.arange(counts.n_modes.size), counts.n_modes)[inside]
    n_found = np.bincount(rows, minlength=counts.n_modes.size)
    return match_modes(antimodes, modes[1:-1], n_found, counts.antimodes[inside])


def _percentiles(matched: Floats, tails: Floats) -> Floats:
    ends = np.full((2, matched.shape[1]), np.nan)
    for k, (column, tail) in enumerate(zip(matched.T, tails, strict=True)):
        if (positions := column[~np.isnan(column)]).size > 1:
            ends[:, k] = np.quantile(positions, [tail, 1 - tail])
    return ends


def percentile_intervals(
    modes: Floats,
    antimodes: Floats,
    blocks: Iterable[Counts],
    level: float,
    tails: Floats | None = None,
) -> Resampled:
    """`tails` is the share of resamples that each mode's interval leaves out on either side."""
    counts, tail = Counts.joined(list(blocks)), (1 - level) / 2
    fitted = np.isin(counts.status, (status.OK, status.CONSTANT))
    matched = match_modes(modes, antimodes, counts.n_modes, counts.modes)[fitted]
    low, high = _percentiles(matched, np.full(modes.size, tail) if tails is None else tails)
    cuts = _match_antimodes(modes, antimodes, counts)[fitted]
    cut_low, cut_high = _percentiles(cuts, np.full(antimodes.size, tail))
    failed = int((~fitted).sum())
    return Resampled(matched, low, high, cut_low, cut_high, counts.n_modes[fitted], failed)


def _deviation(column: Floats) -> float:
    positions = column[~np.isnan(column)]
    if positions.size < 2:
        return np.nan
    unit = np.ptp(positions) or 1.0  # Squares of extreme units would overflow.
    return float(unit * np.std((positions - positions[0]) / unit, ddof=1))


def as_bootstrap(
    modes: Any, resampled: Resampled, level: float, axis: Axis, clock: Clock
) -> Bootstrap:
    """Report resamples in the data's units and type."""

    def placed(positions: Floats) -> Any:
        return clock.objects(axis.inverse(positions))

    matched, n_fitted = axis.inverse(resampled.matched), len(resampled.counts)
    seen, times = np.unique(resampled.counts, return_counts=True)
    return Bootstrap(
        modes=modes,
        standard_error=clock.durations(np.array([_deviation(column) for column in matched.T])),
        low=placed(resampled.low),
        high=placed(resampled.high),
        recovery=(~np.isnan(matched)).sum(axis=0) / max(n_fitted, 1),
        count_distribution=dict(zip(seen.tolist(), (times / n_fitted).tolist(), strict=True)),
        distribution=clock.objects(matched),
        n_resamples=n_fitted + resampled.n_failed,
        n_failed=resampled.n_failed,
        confidence_level=level,
        antimode_low=placed(resampled.antimode_low),
        antimode_high=placed(resampled.antimode_high),
    )
