"""The one-peaked candidates for G: exponential families, cut off at the ends of the data."""

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.auto.tally import ODD
from lpmode.kernels.jit import Floats, borrowing, kernel
from lpmode.kernels.numerics import fastmath
from lpmode.kernels.numerics.newton import match_moments

NAMES = ("uniform", "normal", "lognormal", "flat-topped", "t")
UNIFORM, NORMAL, LOGNORMAL, FLAT_TOPPED, STUDENT = range(5)
PARAMETERS = (0.0, 2.0, 2.0, 2.0, 2.5)


@borrowing
def log_likelihood(counts: Floats, shares: Floats) -> float:
    """Twice the log-likelihood of the counts, given each cell's probability."""
    total = 0.0
    for i in range(counts.size):
        total += counts[i] * fastmath.log(shares[i])
    return 2.0 * total


@borrowing
def quantile(cells: Cells, share: float) -> float:
    wanted = ODD * share * cells.n
    for i in range(cells.counts.size):
        if wanted < cells.counts[i]:
            return cells.edges[i] + cells.widths[i] * wanted / cells.counts[i]
        wanted -= cells.counts[i]
    return cells.centres[-1]


@borrowing
def _fill_features(cells: Cells, family: int, features: Floats) -> None:
    """The log density is a linear function of these."""
    x, widths = cells.centres, cells.widths
    if family == NORMAL:
        for i in range(x.size):
            features[0, i] = x[i]
    elif family == FLAT_TOPPED:
        low, high = quantile(cells, 0.03), quantile(cells, 0.97)
        for i in range(x.size):
            features[0, i] = min(abs(2.0 * (x[i] - low) / (high - low) - 1.0), 10.0) ** 6
    elif family == STUDENT:
        median = quantile(cells, 0.5)
        spread = 1.3 * (quantile(cells, 0.75) - quantile(cells, 0.25))
        for i in range(x.size):
            features[0, i] = fastmath.log(1.0 + ((x[i] - median) / spread) ** 2)
    else:
        # The origin lies just outside the data, by about the spacing of the outermost values.
        before = widths[0] * (0.5 + 2.0 / max(cells.counts[0], 1.0))
        for i in range(x.size):
            features[0, i] = fastmath.log((x[i] - x[0]) + before)


@borrowing
def _standardise(cells: Cells, feature: Floats) -> float:
    mean = variance = 0.0
    for i in range(feature.size):
        mean += cells.counts[i] * feature[i] / cells.n
    for i in range(feature.size):
        variance += cells.counts[i] * (feature[i] - mean) ** 2 / cells.n
    sd = max(np.sqrt(variance), 1e-100)
    for i in range(feature.size):
        feature[i] = (feature[i] - mean) / sd
    return sd


@kernel
def fit_family(cells: Cells, log_widths: Floats, family: int, shares: Floats) -> float:
    """Write the fitted probability of each cell; return twice the log-likelihood."""
    size = 0 if family == UNIFORM else 2 if family in (NORMAL, LOGNORMAL) else 1
    features = np.empty((size, shares.size))
    theta, target = np.zeros(size), np.zeros(size)
    if size:
        _fill_features(cells, family, features)
        sd = _standardise(cells, features[0])
        if size == 2:
            for i in range(shares.size):
                features[1, i] = features[0, i] ** 2
            theta[0] = -sd if family == LOGNORMAL else 0.0
            theta[1], target[1] = -0.5, 1.0
        else:
            theta[0] = -1.0
    match_moments(features, log_widths, target, theta, shares, (0.0, 0.005 / cells.n))
    return log_likelihood(cells.counts, shares)
