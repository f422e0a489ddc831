"""The simple candidates for G: exponential families, cut off at the ends of the data."""

import numpy as np

from lpmode.kernels.auto.histogram import Histogram, log_likelihood, quantile
from lpmode.kernels.jit import Floats, kernel
from lpmode.kernels.numerics import fastmath
from lpmode.kernels.numerics.newton import match_moments

NAMES = ("uniform", "exponential", "normal", "gamma", "lognormal", "beta", "Laplace", "t", "t")
UNIFORM, EXPONENTIAL, NORMAL, GAMMA, LOGNORMAL, BETA, LAPLACE, NARROW_T, WIDE_T = range(9)
COUNT = len(NAMES)
_FEATURES = (0, 1, 2, 2, 2, 2, 1, 1, 1)
_PARAMETERS = (0.0, 1.0, 2.0, 2.0, 2.0, 2.0, 2.0, 2.5, 2.5)


@kernel
def _fill_features(histogram: Histogram, family: int, features: Floats) -> None:
    """The log density is a linear function of these."""
    x, widths = histogram.centres, histogram.widths
    if family in (EXPONENTIAL, NORMAL):
        for i in range(x.size):
            features[0, i] = x[i]
    elif family >= LAPLACE:
        median = quantile(histogram, 0.5)
        spread = quantile(histogram, 0.75) - quantile(histogram, 0.25)
        spread *= 0.55 if family == NARROW_T else 1.3
        for i in range(x.size):
            z = (x[i] - median) / spread
            features[0, i] = abs(z) if family == LAPLACE else fastmath.log(1.0 + z * z)
    elif family != UNIFORM:
        # The origin lies just outside the data, by about the spacing of the outermost values.
        start = x[0] - widths[0] * (0.5 + 2.0 / max(histogram.counts[0], 1.0))
        end = x[-1] + widths[-1] * (0.5 + 2.0 / max(histogram.counts[-1], 1.0))
        for i in range(x.size):
            features[0, i] = fastmath.log(x[i] - start)
        if family != LOGNORMAL:
            for i in range(x.size):
                features[1, i] = x[i] if family == GAMMA else fastmath.log(end - x[i])


@kernel
def _standardise(histogram: Histogram, feature: Floats) -> tuple[float, float]:
    mean = variance = 0.0
    for i in range(feature.size):
        mean += histogram.counts[i] * feature[i] / histogram.n
    for i in range(feature.size):
        variance += histogram.counts[i] * (feature[i] - mean) ** 2 / histogram.n
    sd = max(np.sqrt(variance), 1e-100)
    for i in range(feature.size):
        feature[i] = (feature[i] - mean) / sd
    return mean, sd


@kernel
def fit_family(histogram: Histogram, family: int, shares: Floats) -> float:
    """Write the fitted probability of each cell; return the penalised score."""
    size = _FEATURES[family]
    features = np.empty((size, shares.size))
    theta, target = np.zeros(size), np.zeros(size)
    _fill_features(histogram, family, features)
    if size:
        _, sd = _standardise(histogram, features[0])
        if family in (NORMAL, LOGNORMAL):
            for i in range(shares.size):
                features[1, i] = features[0, i] ** 2
            theta[0] = -sd if family == LOGNORMAL else 0.0
            theta[1], target[1] = -0.5, 1.0
        elif size == 2:
            _standardise(histogram, features[1])
        else:
            theta[0] = -1.0
    match_moments(features, histogram.log_widths, target, theta, shares, (0.0, 0.005 / histogram.n))
    return log_likelihood(histogram, shares) - histogram.penalty * _PARAMETERS[family]
