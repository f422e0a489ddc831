"""Turn a density given as one height a cell into a smooth curve with the same peaks."""

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.auto.peaks import locate, turning_cells
from lpmode.kernels.jit import Floats

_KNOTS_PER_CELL = 8


def smooth_cells(cells: Cells) -> np.ndarray:
    """Which cells are not point masses."""
    return np.isnan(cells.points)


def curve(cells: Cells, heights: Floats, stepped: bool) -> tuple[Floats, Floats]:
    """Knots and heights through the cells that are not point masses."""
    from scipy.interpolate import PchipInterpolator

    smooth = smooth_cells(cells)
    left, right = cells.edges[:-1][smooth], cells.edges[1:][smooth]
    if not left.size:
        return np.array([0.0, 1.0]), np.ones(2)
    if stepped:
        return np.column_stack([left, right]).ravel(), np.repeat(heights[smooth], 2)
    x, log_heights = (left + right) / 2, np.log(heights[smooth])
    # The end cells' slopes carry on to the edges, unless that would make a new turn.
    ends = np.array([left[0], right[-1]])
    rise = (log_heights[[0, -1]] - log_heights[[1, -2]]) * (ends - x[[0, -1]])
    at_ends = log_heights[[0, -1]] + np.clip(rise / (x[[0, -1]] - x[[1, -2]]), -3, 0.5)
    turns = [cell for cell in turning_cells(heights)[1:-1:2] if smooth[cell]]
    peaks = np.reshape([locate(cells, heights, cell) for cell in turns], (-1, 2))
    peaks = peaks[(peaks[:, 0] > x[0]) & (peaks[:, 0] < x[-1])]
    x, first = np.unique(np.concatenate([peaks[:, 0], x, ends]), return_index=True)
    log_heights = np.concatenate([np.log(peaks[:, 1]), log_heights, at_ends])[first]
    steps = np.arange((x.size - 1) * _KNOTS_PER_CELL + 1) / _KNOTS_PER_CELL
    knots = np.interp(steps, np.arange(x.size), x)
    with np.errstate(all="ignore"):  # PCHIP's harmonic means overflow, harmlessly, on flat runs.
        return knots, np.exp(PchipInterpolator(x, log_heights)(knots))
