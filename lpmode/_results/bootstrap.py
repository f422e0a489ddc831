"""Standard errors and intervals for modes, by resampling from the fitted density."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from lpmode._input.validation import NO_WEIGHTS, check_count
from lpmode._results.blocks import Counts, variables_per_block
from lpmode._results.densities import Density
from lpmode._results.display import Displayed, plural
from lpmode._runtime.parallel import map_blocks
from lpmode.kernels import status
from lpmode.kernels.jit import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd

    from lpmode._results.base import ModeResult

Outcome = TypeVar("Outcome")

_LARGEST_DRAW = 100_000  # Larger samples are drawn as counts on a fine grid.
_GRID = 16_384


@dataclass(frozen=True, repr=False, eq=False)
class Bootstrap(Displayed):
    """How the modes vary over resamples. Arrays have an entry for each mode.

    Attributes
    ----------
    modes : ndarray
        The modes of the data.
    standard_error, low, high : ndarray
        The standard deviation and the percentile interval of the matched modes; NaN for a
        mode that came back less than twice.
    recovery : ndarray
        The share of resamples in which the mode came back.
    count_distribution : dict
        The share of resamples with each number of modes.
    distribution : ndarray
        The matched modes, a row for each resample, with NaN for no match.
    n_resamples, n_failed : int
        The resamples drawn, and those that could not be fitted and enter no other figure.
    confidence_level : float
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

    def to_frame(self) -> "pd.DataFrame":
        """A row for each mode."""
        import pandas as pd

        columns = ("standard_error", "low", "high", "recovery")
        return pd.DataFrame({"mode": self.modes} | {name: getattr(self, name) for name in columns})

    def summary(self) -> str:
        """The result in plain words."""
        counts = ", ".join(
            f"{plural(count, 'mode')} in {share:.1%}"
            for count, share in self.count_distribution.items()
        )
        failed = f" {self.n_failed:,} could not be fitted." if self.n_failed else ""
        return (
            f"{100 * self.confidence_level:g}% intervals from "
            f"{plural(self.n_resamples, 'resample')}: {counts or 'no modes'}.{failed}"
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


def bootstrap(
    result: "ModeResult", n_resamples: int, level: float, rng: Any, progress: bool | None
) -> Bootstrap:
    if not 0 < level < 1:
        raise ValueError(f"confidence_level must lie between 0 and 1, as 0.95 does, not {level!r}.")
    blocks = resample(
        result._population, result.n, result._method.count, n_resamples, rng, progress
    )
    counts = Counts.joined(list(blocks))
    fitted = np.isin(counts.status, (status.OK, status.CONSTANT))
    matched = match_modes(result.modes, result.antimodes, counts.n_modes, counts.modes)[fitted]
    errors, low, high, recovery = np.full((4, result.n_modes), np.nan)
    for k, (column, tail) in enumerate(zip(matched.T, result._tails(level), strict=True)):
        positions = column[~np.isnan(column)]
        recovery[k] = positions.size / max(column.size, 1)
        if positions.size > 1:
            unit = np.ptp(positions) or 1.0  # Squares of extreme units would overflow.
            errors[k] = unit * np.std((positions - positions[0]) / unit, ddof=1)
            low[k], high[k] = np.quantile(positions, [tail, 1 - tail])
    seen, times = np.unique(counts.n_modes[fitted], return_counts=True)
    shares = dict(zip(seen.tolist(), (times / fitted.sum()).tolist(), strict=True))
    failed = int((~fitted).sum())
    return Bootstrap(
        result.modes, errors, low, high, recovery, shares, matched, fitted.size, failed, level
    )
