"""The automatic method as an operation on a block of variables."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from lpmode._results.blocks import Counts
from lpmode.kernels.auto import driver as auto
from lpmode.kernels.jit import Floats, sized


def pvalue_of(evidence: Any) -> Any:
    """The upper normal tail; 1 where there is no valley to speak of, and never 0."""
    from scipy.special import ndtr

    return np.where(np.asarray(evidence) > 0, np.maximum(ndtr(-evidence), 1e-300), 1.0)


@dataclass(frozen=True)
class AutoMethod:
    def count(self, block: Floats, weights: Floats) -> Counts:
        if weights.size:
            order = np.argsort(block, axis=1)
            block, weights = np.take_along_axis(block, order, axis=1), weights[order]
        else:  # NumPy sorts several times faster than a kernel can.
            block, weights = np.sort(block, axis=1), np.empty((len(block), 0))
        found = auto.empty_searches(*block.shape)
        sized(auto.search_rows, 0.1 * len(block) + 1e-5 * block.size)(block, weights, found)
        analysed = np.where(found.n_modes > 0, 1, np.nan)
        columns = {
            "n_point_masses": found.n_point_masses,
            "pvalue": pvalue_of(found.against_one_mode) * analysed,
            "separation": found.separation * analysed,
        }
        modes = found.modes[: found.n_modes.sum()].copy()
        return Counts(found.status, found.n, found.n_modes, modes, columns)
