"""Intervals for the modes and cuts of the automatic method."""

from typing import Any

import numpy as np

from lpmode._auto.analysis import Analysis
from lpmode._auto.method import AutoMethod
from lpmode._results.bootstrap import Resampled, percentile_intervals
from lpmode._results.bootstrap import resample as draw


def resample(
    analysis: Analysis, n_resamples: int, level: float, rng: Any, progress: bool | None
) -> Resampled:
    from scipy.special import ndtr, stdtrit

    # Student's allowance for a spread that was estimated from the peak's own few values.
    held = np.maximum(analysis.masses * analysis.effective_n, 3)
    tails = ndtr(stdtrit(held - 1, (1 - level) / 2) * np.sqrt(held / (held - 1)))
    count = AutoMethod(analysis.settings).count
    blocks = draw(analysis.population(), analysis.effective_n, count, n_resamples, rng, progress)
    return percentile_intervals(analysis.modes, analysis.antimodes, blocks, level, tails)
