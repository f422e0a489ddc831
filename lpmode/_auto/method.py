"""The automatic method as an operation on a block of variables."""

from dataclasses import dataclass, field

import numpy as np

from lpmode._auto.analysis import Settings, pvalue_of
from lpmode._results.blocks import Counts
from lpmode.kernels.auto import driver as auto
from lpmode.kernels.jit import Floats, sized


@dataclass(frozen=True)
class AutoMethod:
    settings: Settings = field(default_factory=Settings)

    def count(self, block: Floats, weights: Floats) -> Counts:
        if weights.size:
            weights = np.broadcast_to(weights, block.shape)
            block = np.where(weights > 0, block, np.nan)
            if not self.settings.counted:
                weights = weights * (weights.sum(axis=1) / (weights**2).sum(axis=1))[:, None]
            order = np.argsort(block, axis=1)
            block, weights = (np.take_along_axis(a, order, axis=1) for a in (block, weights))
        else:  # NumPy sorts several times faster than a kernel can.
            block, weights = np.sort(block, axis=1), np.empty((len(block), 0))
        found = auto.empty_searches(*block.shape)
        sized(auto.search_rows, 0.1 * len(block) + 1e-5 * block.size)(block, weights, found)
        analysed = np.where(found.n_modes > 0, 1, np.nan)
        columns = {
            "n_point_masses": found.n_point_masses,
            "pvalue": pvalue_of(found.against_one_mode) * analysed,
            "separation": found.separation * analysed,
            "bimodality_index": np.full(len(block), np.nan),
        }
        modes, antimodes, masses = found.peaks[:, : found.n_modes.sum()].copy()
        return Counts(found.status, found.n, found.n_modes, modes, columns, antimodes, masses)
