"""The flexible candidate for G: a mixture of normals, grown one component at a time."""

import math

import numpy as np

from lpmode.kernels.auto.histogram import Histogram, copy_into, log_likelihood, quantile
from lpmode.kernels.jit import Floats, kernel
from lpmode.kernels.numerics import fastmath

MOST_COMPONENTS = 40
_WEIGHT, _MEAN, _VARIANCE = range(3)  # the columns of a mixture, which has a row a component
# NumPy scalars, because numba compiles a function afresh for each Python constant it is given.
_FREE, _TIED = np.bool_(False), np.bool_(True)  # the components' variances
_TRIAL_ROUNDS, _ROUNDS = np.int64(2), np.int64(10)  # of four EM steps


@kernel
def _fill_parts(histogram: Histogram, mixture: Floats, parts: Floats, shares: Floats) -> float:
    """Write each component's density and each cell's probability; return their sum."""
    x = histogram.centres
    for i in range(x.size):
        shares[i] = 0.0
    for k in range(mixture.shape[0]):
        mean, curvature = mixture[k, _MEAN], -0.5 / mixture[k, _VARIANCE]
        height = mixture[k, _WEIGHT] / math.sqrt(2.0 * math.pi * mixture[k, _VARIANCE])
        for i in range(x.size):
            part = height * fastmath.exp(max(curvature * (x[i] - mean) ** 2, -200.0))
            parts[k, i] = part
            shares[i] += part * histogram.widths[i]
    total = 0.0
    for i in range(x.size):
        total += shares[i]
    return total


@kernel
def _maximise(
    histogram: Histogram, mixture: Floats, parts: Floats, pull: Floats, tied: np.bool_
) -> None:
    x, widths = histogram.centres, histogram.widths
    pooled = 0.0
    for k in range(mixture.shape[0]):
        mean = mixture[k, _MEAN]
        count = first = second = blur = 0.0
        for i in range(x.size):
            owned = pull[i] * parts[k, i]
            count += owned
            first += owned * (x[i] - mean)
            second += owned * (x[i] - mean) ** 2
            blur += owned * widths[i] ** 2
        count = max(count, 1e-100)
        # No component may be narrower than the cells that it lies in can show.
        variance = max(second / count - (first / count) ** 2, 0.25 * blur / count, 1e-200)
        mixture[k, _WEIGHT], mixture[k, _MEAN] = count / histogram.n, mean + first / count
        mixture[k, _VARIANCE] = variance
        pooled += variance * count / histogram.n
    if tied:
        for k in range(mixture.shape[0]):
            mixture[k, _VARIANCE] = pooled


@kernel
def _narrowness(histogram: Histogram, part: Floats) -> float:
    """The extra cost of a component that spans few of the data: chance has many places for one."""
    top = 1e-290
    spanned = 0.0
    for i in range(part.size):
        top = max(top, part[i])
        spanned += histogram.counts[i] * part[i]
    return 3.0 * max(fastmath.log(0.06 * histogram.n * top / max(spanned, 0.5 * top)), 0.0)


@kernel
def _refine(
    histogram: Histogram, mixture: Floats, tied: np.bool_, rounds: np.int64, shares: Floats
) -> float:
    """Run EM in place and write the cells' probabilities; return the penalised score."""
    size = mixture.shape[0]
    parts = np.empty((size + 1, shares.size))
    pull = parts[size]
    fit = -np.inf
    for turn in range(4 * rounds + 1):
        total = _fill_parts(histogram, mixture, parts, shares)
        if turn % 4 == 0:
            previous = fit
            fit = log_likelihood(histogram, shares) - 2.0 * histogram.n * math.log(total)
            if turn == 4 * rounds or (turn > 4 and fit - previous < 0.02 * histogram.penalty):
                break
        for i in range(shares.size):
            pull[i] = histogram.counts[i] * histogram.widths[i] / max(shares[i], 1e-290)
        _maximise(histogram, mixture, parts, pull, tied)
    for k in range(size):
        fit -= _narrowness(histogram, parts[k])
    for i in range(shares.size):
        shares[i] /= total
    # A little below the count of parameters: overlapping components do not use theirs in full.
    return fit - histogram.penalty * (2 * size - 0.25 if tied else 3 * size - 2)


@kernel
def _resized(mixture: Floats, size: int) -> Floats:
    resized = np.empty((size, 3))
    for k in range(min(size, mixture.shape[0])):
        copy_into(resized[k], mixture[k])
    return resized


@kernel
def _worst_excess(histogram: Histogram, shares: Floats) -> tuple[float, int, int, float]:
    """The run of cells that most exceeds the model: its deviance, bounds and surplus share."""
    size = shares.size
    sums = np.empty((3, size + 1))
    seen, due, deviance = sums[0], sums[1], sums[2]
    seen[0] = due[0] = 0.0
    for i in range(size):
        seen[i + 1] = seen[i] + histogram.counts[i]
        due[i + 1] = due[i] + histogram.n * shares[i]
    worst = (0.0, 0, 1, 0.0)
    length = 1
    while length <= max(size // 3, 1):
        seen_after, due_after = seen[length:], due[length:]
        for i in range(size + 1 - length):
            count, expected = seen_after[i] - seen[i], max(due_after[i] - due[i], 1e-9)
            gain = 2.0 * (count * fastmath.log(count / expected) - count + expected)
            deviance[i] = gain if count > expected else 0.0
        for i in range(size + 1 - length):
            if deviance[i] > worst[0] * (1.0 + 1e-5):
                surplus = seen_after[i] - seen[i] - due_after[i] + due[i]
                worst = (deviance[i], i, i + length, surplus / histogram.n)
        length *= 2
    return worst


@kernel
def _with_bump(
    histogram: Histogram, mixture: Floats, start: int, stop: int, share: float
) -> Floats:
    size = mixture.shape[0]
    grown = _resized(mixture, size + 1)
    left = histogram.centres[start] - 0.5 * histogram.widths[start]
    right = histogram.centres[stop - 1] + 0.5 * histogram.widths[stop - 1]
    share = min(max(1.3 * share, 0.5 / histogram.n), 0.7)
    for k in range(size):
        grown[k, _WEIGHT] *= 1.0 - share
    grown[size, _WEIGHT], grown[size, _MEAN] = share, 0.5 * (left + right)
    grown[size, _VARIANCE] = (0.4 * (right - left)) ** 2
    return grown


@kernel
def _with_split(mixture: Floats, place: float) -> Floats:
    """Halve the component that has the most to do with `place`."""
    size = mixture.shape[0]
    chosen, highest = 0, -np.inf
    for k in range(size):
        distance = (place - mixture[k, _MEAN]) ** 2 / mixture[k, _VARIANCE]
        claim = math.log(mixture[k, _WEIGHT]) - 0.5 * distance
        if claim > highest:
            chosen, highest = k, claim
    grown = _resized(mixture, size + 1)
    weight, mean, variance = mixture[chosen, 0], mixture[chosen, 1], mixture[chosen, 2]
    for k, side in ((chosen, -0.8), (size, 0.8)):
        grown[k, _WEIGHT], grown[k, _MEAN] = 0.5 * weight, mean + side * math.sqrt(variance)
        grown[k, _VARIANCE] = 0.36 * variance
    return grown


@kernel
def _evenly_spread(histogram: Histogram, size: int) -> Floats:
    """Components of equal weight, side by side."""
    mixture = np.empty((size, 3))
    for k in range(size):
        width = quantile(histogram, (k + 0.75) / size) - quantile(histogram, (k + 0.25) / size)
        mixture[k, _WEIGHT], mixture[k, _MEAN] = 1.0 / size, quantile(histogram, (k + 0.5) / size)
        mixture[k, _VARIANCE] = max((0.74 * width) ** 2, 1e-200)
    return mixture


@kernel
def _has_similar_variances(histogram: Histogram, mixture: Floats) -> bool:
    """Bartlett's statistic, which overstates the differences of overlapping components."""
    pooled = logs = 0.0
    for k in range(mixture.shape[0]):
        pooled += mixture[k, _WEIGHT] * mixture[k, _VARIANCE]
        logs += mixture[k, _WEIGHT] * math.log(mixture[k, _VARIANCE])
    statistic = histogram.n * (math.log(pooled) - logs)
    return statistic < 8.0 * histogram.penalty * (mixture.shape[0] - 1)


@kernel
def _grow(histogram: Histogram, mixture: Floats, shares: Floats) -> Floats:
    """The most promising of three starts with one more component."""
    size = mixture.shape[0] + 1
    _, start, stop, surplus = _worst_excess(histogram, shares)
    bumped = _with_bump(histogram, mixture, start, stop, surplus)
    split = _with_split(mixture, bumped[size - 1, _MEAN])
    best, best_score = split, -np.inf
    for candidate in (split, bumped, _evenly_spread(histogram, size)):
        score = _refine(histogram, candidate, _FREE, _TRIAL_ROUNDS, shares)
        if score > best_score + 1e-4:
            best, best_score = candidate, score
    return best


@kernel
def fit_mixture(histogram: Histogram, rival: float, best_shares: Floats) -> tuple[float, int]:
    """Write the cells' probabilities under the best mixture; return its score and size.

    `rival` is the score to beat: the search goes on only while that looks possible.
    """
    shares, tied_shares = np.empty(best_shares.size), np.empty(best_shares.size)
    mixture = _evenly_spread(histogram, min(shares.size, 1))
    score = _refine(histogram, mixture, _FREE, _TRIAL_ROUNDS, shares)
    perfect = 0.0
    for i in range(shares.size):
        perfect += 2.0 * histogram.counts[i] * fastmath.log(histogram.counts[i] / histogram.n)
    best, best_size, stale = -np.inf, 0, 0
    for size in range(2, min(MOST_COMPONENTS, (shares.size + 1) // 2) + 1):
        if size > 2:
            glaring = _worst_excess(histogram, shares)[0] > 2.5 * histogram.penalty
            # A right model falls short of a perfect one by about 1 a cell.
            attainable = perfect - 0.5 * shares.size - 2 * size * histogram.penalty
            if stale > (4 if glaring else 1) or attainable < max(best, rival):
                break
        previous = score
        mixture = _grow(histogram, mixture, shares)
        score = top = _refine(histogram, mixture, _FREE, _ROUNDS, shares)
        if score > best:
            best, best_size = score, size
            copy_into(best_shares, shares)
        if _has_similar_variances(histogram, mixture):
            tied = _refine(histogram, _resized(mixture, size), _TIED, _ROUNDS, tied_shares)
            top = max(top, tied)
            if tied > best:
                best, best_size = tied, size
                copy_into(best_shares, tied_shares)
        stale = 0 if top >= best and top > previous - histogram.penalty else stale + 1
    return best, best_size
