"""The one-peaked candidates for G: exponential families, cut off at the ends of the data."""

import math

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.jit import Floats, borrowing, kernel
from lpmode.kernels.numerics import fastmath
from lpmode.kernels.numerics.newton import match_moments

NAMES = ("uniform", "normal", "gamma", "lognormal", "flat-topped", "t", "t", "exponential")
UNIFORM, NORMAL, GAMMA, LOGNORMAL, FLAT_TOPPED, WIDE_T, NARROW_T, EXPONENTIAL = range(8)
COUNT = len(NAMES)
PARAMETERS = (0.0, 2.0, 2.0, 2.0, 2.0, 2.5, 2.5, 1.0)
_FEATURES = (0, 2, 2, 2, 1, 1, 1, 1)


@borrowing
def log_likelihood(counts: Floats, shares: Floats) -> float:
    """Twice the log-likelihood of the counts, given each cell's probability."""
    total = 0.0
    for i in range(counts.size):
        total += counts[i] * fastmath.log(shares[i])
    return 2.0 * total


@borrowing
def quantile(cells: Cells, share: float) -> float:
    wanted = share * cells.n
    for i in range(cells.counts.size):
        if wanted < cells.counts[i]:
            return cells.edges[i] + cells.widths[i] * wanted / cells.counts[i]
        wanted -= cells.counts[i]
    return cells.centres[-1]


@borrowing
def _fill_features(cells: Cells, family: int, features: Floats) -> None:
    """The log density is a linear function of these."""
    x, widths = cells.centres, cells.widths
    if family in (EXPONENTIAL, NORMAL):
        for i in range(x.size):
            features[0, i] = x[i]
    elif family == FLAT_TOPPED:
        low, high = quantile(cells, 0.030371), quantile(cells, 0.970371)
        for i in range(x.size):
            features[0, i] = min(abs(2.0 * (x[i] - low) / (high - low) - 1.0), 10.0) ** 6
    elif family in (NARROW_T, WIDE_T):
        median = quantile(cells, 0.500371)
        spread = quantile(cells, 0.750371) - quantile(cells, 0.250371)
        spread *= 0.55 if family == NARROW_T else 1.3
        for i in range(x.size):
            features[0, i] = fastmath.log(1.0 + ((x[i] - median) / spread) ** 2)
    elif family != UNIFORM:
        # The origin lies just outside the data, by about the spacing of the outermost values.
        before = widths[0] * (0.5 + 2.0 / max(cells.counts[0], 1.0))
        for i in range(x.size):
            features[0, i] = fastmath.log((x[i] - x[0]) + before)
        if family == GAMMA:
            for i in range(x.size):
                features[1, i] = x[i]


@borrowing
def _standardise(cells: Cells, feature: Floats) -> tuple[float, float]:
    mean = variance = 0.0
    for i in range(feature.size):
        mean += cells.counts[i] * feature[i] / cells.n
    for i in range(feature.size):
        variance += cells.counts[i] * (feature[i] - mean) ** 2 / cells.n
    sd = max(np.sqrt(variance), 1e-100)
    for i in range(feature.size):
        feature[i] = (feature[i] - mean) / sd
    return mean, sd


@kernel
def fit_family(cells: Cells, log_widths: Floats, family: int, shares: Floats) -> float:
    """Write the fitted probability of each cell; return twice the log-likelihood."""
    size = _FEATURES[family]
    features = np.empty((size, shares.size))
    theta, target = np.zeros(size), np.zeros(size)
    _fill_features(cells, family, features)
    if size:
        mean, sd = _standardise(cells, features[0])
        if family in (NORMAL, LOGNORMAL):
            for i in range(shares.size):
                features[1, i] = features[0, i] ** 2
            theta[0] = -sd if family == LOGNORMAL else 0.0
            theta[1], target[1] = -0.5, 1.0
        elif family == GAMMA:
            shape = 0.5 + 1.0 / sd**2  # nearly what gives a gamma's log this spread
            rate = shape / math.exp(mean + 0.5 / shape)
            theta[1] = -_standardise(cells, features[1])[1] * rate
            theta[0] = sd * (shape - 1.0)
        else:
            theta[0] = -1.0
    match_moments(features, log_widths, target, theta, shares, (0.0, 0.005 / cells.n))
    return log_likelihood(cells.counts, shares)
