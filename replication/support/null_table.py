"""Simulate the null distribution of the test of `find_modes`, and write its table.

Run `python -m replication.support.null_table` after any change to the method; it takes minutes.

A valley is made by chance most easily where the density is level, since any slope works against
one of its walls. So the one-peaked densities that are hardest on the test are built of level
stretches: alone, beside or around a peak, in steps, or with soft edges. No single one is worst at
every sample size, so the table holds, for each size and level, the largest critical value of all.
"""

import json
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

import numpy as np
from scipy import stats

from lpmode._auto.method import AutoMethod
from lpmode._auto.pvalues import against_one_mode
from lpmode._input.validation import NO_WEIGHTS
from lpmode._runtime.parallel import map_blocks
from lpmode.simulation import Distribution

SIZES = (5, 10, 20, 30, 60, 120, 250, 1000, 4000)
LEVELS = (0.3, 0.1, 0.05, 0.01, 0.002)
# In large samples the method recognises these shapes, and they stop being hard. A slighter step
# would be as hard there as they are here, so critical values are not let fall beyond this size.
_RECOGNISED_FROM = 250
_SEED = 20170101

_flat, _normal = stats.uniform, stats.norm
NULLS: dict[str, list] = {
    "uniform": [(1, _flat())],
    "spike at the end of a shelf": [(0.7, _flat()), (0.3, _flat(0, 0.02))],
    "spike amid a shelf": [(0.8, _flat(-1, 2)), (0.2, _normal(0, 0.03))],
    "one step": [(0.75, _flat()), (0.25, _flat(0, 0.25))],
    "wide shelf": [(0.45, _normal()), (0.55, _flat(0, 9))],
    "low shelf": [(0.8, _normal()), (0.2, _flat(0, 8))],
    "slope on a floor": [(0.55, stats.expon()), (0.45, _flat(0, 8))],
    "trapezoid": [(1, stats.trapezoid(0.2, 0.8))],
    "block with normal tails": [(1, _normal(centre, 1)) for centre in (0, 1.5, 3, 4.5)],
    "two normals about to part": [(1, _normal(0, 1)), (1, _normal(2, 1))],
}


def samples_for(n: int) -> int:
    return 10_000 if n <= _RECOGNISED_FROM else 2_000_000 // n


def statistics(draw: Callable, n: int, samples: int, seed: list[int]) -> np.ndarray:
    """A row for the statistic against one mode, and one for the valleys alone."""

    def work(block: range) -> np.ndarray:
        rng = np.random.default_rng([*seed, block.start])
        found, _ = AutoMethod().search(draw((len(block), n), rng), NO_WEIGHTS)
        return np.array([against_one_mode(found.valley, found.dip), found.valley])

    return np.hstack(list(map_blocks(work, samples, 250)))


def critical_values(n: int) -> np.ndarray:
    worst = np.full((2, len(LEVELS)), -np.inf)
    for index, (name, parts) in enumerate(NULLS.items()):
        drawn = statistics(Distribution(name, parts).sample, n, samples_for(n), [_SEED, n, index])
        own = np.quantile(drawn, 1 - np.array(LEVELS), axis=1, method="higher").T
        worst = np.maximum(worst, own)
    # Where few samples have a valley at all, the milder levels are placed just below the next.
    for level in range(len(LEVELS) - 2, -1, -1):
        after = worst[:, level + 1]
        worst[:, level] = np.clip(worst[:, level], after - 15, after - 0.1)
    return worst


def main() -> None:
    critical = np.array([critical_values(n) for n in SIZES])
    large = SIZES.index(_RECOGNISED_FROM)
    critical[large:] = np.maximum.accumulate(critical[large:])
    one, more = critical.round(2).transpose(1, 0, 2).tolist()
    table = {"sizes": SIZES, "levels": LEVELS, "one": one, "more": more}
    lines = ",\n".join(f' "{name}": {json.dumps(entry)}' for name, entry in table.items())
    Path(str(files("lpmode._auto") / "null_table.json")).write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    main()
