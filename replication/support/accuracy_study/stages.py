"""What each stage of `find_modes` buys: the same data, with one stage switched off at a time."""

import time

import numpy as np
import pandas as pd

from lpmode._auto.method import AutoMethod, Settings
from lpmode._input.validation import NO_WEIGHTS
from lpmode.kernels.auto.request import STAGES
from replication.support.accuracy_study.cases import CASES
from replication.support.accuracy_study.counts import SIZES, real_column
from replication.support.accuracy_study.shapes import (
    FACTS,
    FOLDER,
    draw,
    generator,
    per_cent,
    tabulate,
)

# Blocks of samples, each with the fewest and the most modes that are right.
Trials = list[tuple[np.ndarray, int, int]]


def _shapes(group: str, n_samples: int, seed: int) -> Trials:
    truths = FACTS["n_modes"][FACTS["group"] == group]
    return [
        (draw(name, n_samples, n, seed), k, k) for name, k in truths.items() for n in SIZES[group]
    ]


def _awkward(n_samples: int, seed: int) -> Trials:
    """The recorded cases, and three more that only one stage can handle."""
    rng = generator(seed, "stages")
    blocks = [(np.array([c.draw(rng) for _ in range(n_samples)]), c.n_modes) for c in CASES]
    normal = rng.normal(size=(n_samples, 1000))
    blurred = np.repeat(normal[:, :200], 5, axis=1) + rng.normal(0, 1e-6, normal.shape)
    wild = np.column_stack([normal + np.repeat([0, 4], 500), np.full(n_samples, 1e6)])
    blocks += [(blurred, 1), (wild, 2), (normal.clip(None, 1.6), 2)]
    return [(block, k, k) for block, k in blocks]


def switched_off(n_samples: int, seed: int) -> pd.DataFrame:
    """Per cent right in each set of data, and the processor time for all of them."""
    labels = pd.read_csv(FOLDER / "real-columns.csv").head(n_samples)
    sets = {
        "real columns": [
            (real_column(row.package, row.item, row.column)[None], row.fewest, row.most)
            for row in labels.itertuples()
        ],
        "awkward records": _awkward(n_samples // 4 + 1, seed),
        "benchmark shapes": _shapes("benchmark", n_samples // 2 + 1, seed),
        "outside shapes": _shapes("outside", n_samples // 2 + 1, seed),
    }

    def measure(stage: str, without: int) -> list[dict]:
        method, started = AutoMethod(Settings(without=without)), time.thread_time()
        row: dict = {"switched off": stage}
        for name, trials in sets.items():
            right = []
            for block, fewest, most in trials:
                found = method.search(block, NO_WEIGHTS)[0].n_modes
                right.append(per_cent((found >= fewest) & (found <= most)))
            row[name] = np.mean(right)
        return [row | {"seconds": time.thread_time() - started}]

    # The last stage places the modes, and has no say in their number.
    return tabulate(measure, [("nothing", 0), *((s, 1 << i) for i, s in enumerate(STAGES[:-1]))])
