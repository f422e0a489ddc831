"""A mixture of normals, started from clusters and grown one component at a time."""

import math

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.auto.families import log_likelihood, quantile
from lpmode.kernels.auto.partitions import clusters
from lpmode.kernels.auto.tally import copy_into
from lpmode.kernels.auto.valleys import LOWEST_HEIGHT, turning_cells
from lpmode.kernels.jit import Floats, borrowing, kernel
from lpmode.kernels.numerics import fastmath

MOST_COMPONENTS = 40
WEIGHT, MEAN, VARIANCE = range(3)  # the columns of a mixture, which has a row a component
_PRICE = 0.4  # what a parameter costs, in log n, against twice the log-likelihood
_PEAK_PRICE = 2.0  # what each peak after the first costs besides
_OWN_WIDTHS = 4.4  # the head start of components with their own variances
_UNEQUAL_WIDTHS = 1.7  # the cost of a unit of log variance away from the mean
_UNEQUAL_WEIGHTS = 1.0  # the cost of a unit of log weight below an equal share
_NARROWEST = 0.2  # the least variance of a component, in squared widths of its cells
_CLUSTER_PRICE = 0.8  # what a cluster costs, in log n, in the search for a start
_MANY = 4  # from this many components, one variance for all is tried as well
_SHARPER = 0.7  # which starts at this share of the clusters' usual variance
_SIMILAR = 2.5  # if Bartlett's statistic is below this many log n a component
_NOTABLE = 10.0  # a component is added where a run of cells exceeds the model by this deviance
_ROUND_N = 120.0  # EM takes four steps for each root of n over this


@borrowing
def fill_parts(cells: Cells, mixture: Floats, parts: Floats, shares: Floats) -> float:
    """Write each component's density and each cell's probability; return their sum."""
    x = cells.centres
    for i in range(x.size):
        shares[i] = 0.0
    for k in range(mixture.shape[0]):
        mean, curvature = mixture[k, MEAN], -0.5 / mixture[k, VARIANCE]
        height = mixture[k, WEIGHT] / math.sqrt(2.0 * math.pi * mixture[k, VARIANCE])
        part = parts[k]
        for i in range(x.size):
            part[i] = height * fastmath.exp(max(curvature * (x[i] - mean) * (x[i] - mean), -200.0))
        for i in range(x.size):
            shares[i] += part[i] * cells.widths[i]
    total = 0.0
    for i in range(x.size):
        total += shares[i]
    return total


@borrowing
def _maximise(cells: Cells, mixture: Floats, parts: Floats, pull: Floats, tied: bool) -> None:
    x, widths = cells.centres, cells.widths
    pooled = held = 0.0
    for k in range(mixture.shape[0]):
        mean = mixture[k, MEAN]
        count = first = second = blur = 0.0
        for i in range(x.size):
            owned = pull[i] * parts[k, i]
            count += owned
            first += owned * (x[i] - mean)
            second += owned * (x[i] - mean) ** 2
            blur += owned * widths[i] ** 2
        count = max(count, 1e-100)
        # No component may be narrower than the cells that it lies in can show.
        variance = max(second / count - (first / count) ** 2, _NARROWEST * blur / count, 1e-200)
        mixture[k, WEIGHT], mixture[k, MEAN] = count / cells.n, mean + first / count
        mixture[k, VARIANCE] = variance
        pooled, held = pooled + variance * count, held + count
    if tied:
        for k in range(mixture.shape[0]):
            mixture[k, VARIANCE] = pooled / held


@borrowing
def _price(n: float, mixture: Floats, tied: bool) -> float:
    """Chance mostly makes small, tight clumps, so components that are unlike the rest cost more."""
    size, usual = mixture.shape[0], 0.0
    each = _PRICE * math.log(max(n, 20.0)) + 1e-5 * n
    price = each * 2 * size if tied else each * (3 * size - 1) - _OWN_WIDTHS
    for k in range(size):
        usual += math.log(mixture[k, VARIANCE]) / size
    for k in range(size):
        price += _UNEQUAL_WIDTHS * abs(math.log(mixture[k, VARIANCE]) - usual)
        price -= _UNEQUAL_WEIGHTS * math.log(size * max(mixture[k, WEIGHT], 0.5 / n))
    return price


@kernel
def refine(cells: Cells, mixture: Floats, tied: bool, rounds: int, shares: Floats) -> float:
    """Run EM in place and write the cells' probabilities; return the penalised score."""
    size = mixture.shape[0]
    parts = np.empty((size + 1, shares.size))
    pull = parts[size]
    fit, total = -np.inf, 1.0
    for turn in range(4 * rounds + 1):
        total = fill_parts(cells, mixture, parts, shares)
        if turn % 4 == 0:
            previous = fit
            fit = log_likelihood(cells.counts, shares) - 2.0 * cells.n * math.log(total)
            if turn == 4 * rounds or fit - previous < 0.2:
                break
        for i in range(shares.size):
            pull[i] = cells.counts[i] * cells.widths[i] / max(shares[i], 1e-290)
        _maximise(cells, mixture, parts, pull, tied)
    for i in range(shares.size):
        shares[i] /= total
        pull[i] = max(shares[i] / cells.widths[i], LOWEST_HEIGHT)
    peaks = turning_cells(pull).size // 2
    return fit - _price(cells.n, mixture, tied) - _PEAK_PRICE * (peaks - 1)


@kernel
def _resized(mixture: Floats, size: int) -> Floats:
    resized = np.empty((size, 3))
    for k in range(min(size, mixture.shape[0])):
        copy_into(resized[k], mixture[k])
    return resized


@kernel
def worst_excess(cells: Cells, shares: Floats) -> tuple[float, int, int, float]:
    """The run of cells that most exceeds the model: its deviance, bounds and surplus share."""
    size = shares.size
    sums = np.empty((3, size + 1))
    seen, due, deviance = sums[0], sums[1], sums[2]
    seen[0] = due[0] = 0.0
    for i in range(size):
        seen[i + 1] = seen[i] + cells.counts[i]
        due[i + 1] = due[i] + cells.n * shares[i]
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
                worst = (deviance[i], i, i + length, surplus / cells.n)
        length *= 2
    return worst


@kernel
def _with_bump(cells: Cells, mixture: Floats, start: int, stop: int, share: float) -> Floats:
    size = mixture.shape[0]
    grown = _resized(mixture, size + 1)
    left, right = cells.edges[start], cells.edges[stop]
    share = min(max(1.3 * share, 0.5 / cells.n), 0.7)
    for k in range(size):
        grown[k, WEIGHT] *= 1.0 - share
    grown[size, WEIGHT], grown[size, MEAN] = share, 0.5 * (left + right)
    grown[size, VARIANCE] = (0.4 * (right - left)) ** 2
    return grown


@kernel
def evenly_spread(cells: Cells, size: int) -> Floats:
    """Components of equal weight, side by side."""
    mixture = np.empty((size, 3))
    for k in range(size):
        width = quantile(cells, (k + 0.75) / size) - quantile(cells, (k + 0.25) / size)
        mixture[k, WEIGHT], mixture[k, MEAN] = 1.0 / size, quantile(cells, (k + 0.5) / size)
        mixture[k, VARIANCE] = max((0.74 * width) ** 2, 1e-200)
    return mixture


@kernel
def _from_clusters(cells: Cells, variance: float) -> Floats:
    """A component for each cluster. This finds many peaks at once, where growing would stall."""
    starts = clusters(cells, _CLUSTER_PRICE * math.log(max(cells.n, 20.0)), variance)
    mixture = np.empty((MOST_COMPONENTS, 3))
    stop, size = cells.counts.size, 0
    while stop:
        start = starts[stop] if size + 1 < MOST_COMPONENTS else 0
        count = first = second = 0.0
        for i in range(start, stop):
            offset, held = cells.centres[i] - cells.centres[start], cells.counts[i] + 1e-12
            count, first = count + held, first + held * offset
            second += held * (offset * offset + 0.25 * cells.widths[i] ** 2)
        mixture[size, WEIGHT] = count / cells.n
        mixture[size, MEAN] = cells.centres[start] + first / count
        mixture[size, VARIANCE] = max(second / count - (first / count) ** 2, 1e-200)
        stop, size = start, size + 1
    return _resized(mixture, size)


@borrowing
def _has_similar_variances(cells: Cells, mixture: Floats) -> bool:
    """Bartlett's statistic, which overstates the differences of overlapping components."""
    pooled = logs = held = 0.0
    for k in range(mixture.shape[0]):
        pooled += mixture[k, WEIGHT] * mixture[k, VARIANCE]
        logs += mixture[k, WEIGHT] * math.log(mixture[k, VARIANCE])
        held += mixture[k, WEIGHT]
    statistic = cells.n * (held * math.log(pooled / held) - logs)
    return statistic < _SIMILAR * math.log(cells.n) * (mixture.shape[0] - 1)


@kernel
def _try(cells: Cells, mixture: Floats, shares: Floats, best: Floats, best_shares: Floats) -> float:
    """Fit `mixture`, and a copy with one variance. Keep whichever beats `best`: score and size."""
    size = mixture.shape[0]
    # The same error in a parameter costs more likelihood in a larger sample.
    rounds = int(min(max(math.sqrt(cells.n / _ROUND_N), 1.0), 6.0))
    top = refine(cells, mixture, False, rounds, shares)
    if top > best[0] + 1e-4:
        best[0], best[1] = top, size
        copy_into(best_shares, shares)
    if size >= _MANY and _has_similar_variances(cells, mixture):
        tied_shares = np.empty(shares.size)
        tied = refine(cells, _resized(mixture, size), True, rounds, tied_shares)
        top = max(top, tied)
        if tied > best[0] + 1e-4:
            best[0], best[1] = tied, size
            copy_into(best_shares, tied_shares)
    return top


@kernel
def fit_mixture(
    cells: Cells, rival: float, settled: bool, best_shares: Floats
) -> tuple[float, int]:
    """Write the cells' probabilities under the best mixture; return its score and size.

    `rival` is the score to beat: the search goes on only while that looks possible.
    If the matter is all but `settled`, only a pair is tried.
    """
    shares, other, best = np.empty(best_shares.size), np.empty(best_shares.size), np.zeros(2)
    best[0] = -np.inf
    mixture, score, variance = np.empty((0, 3)), -np.inf, 0.0
    # Many clusters are sought again with one variance, which is sharper.
    for _ in range(0 if settled else 2):
        clustered = _from_clusters(cells, variance)
        if clustered.shape[0] < 2:
            break
        typical = 0.0
        for k in range(clustered.shape[0]):
            typical += clustered[k, WEIGHT] * math.log(clustered[k, VARIANCE])
        if variance:
            refine(cells, clustered, True, 1, other)
        trial = _try(cells, clustered, other, best, best_shares)
        if trial > score + 1e-4:
            mixture, score = clustered, trial
            copy_into(shares, other)
        if clustered.shape[0] <= _MANY:
            break
        variance = _SHARPER * math.exp(typical)
    if mixture.shape[0] != 2:
        pair = evenly_spread(cells, 2)
        trial = _try(cells, pair, other, best, best_shares)
        if trial > score + 1e-4:
            mixture, score = pair, trial
            copy_into(shares, other)
    if settled:
        return best[0], int(best[1])
    perfect = 0.0
    for i in range(shares.size):
        perfect += 2.0 * cells.counts[i] * fastmath.log(cells.counts[i] / cells.n)
    stale = 0
    for size in range(mixture.shape[0] + 1, min(MOST_COMPONENTS, (shares.size + 1) // 2) + 1):
        excess, start, stop, surplus = worst_excess(cells, shares)
        attainable = perfect - _PRICE * 3 * (size - 1) * math.log(cells.n)
        if excess < _NOTABLE or stale > 2 or attainable < max(best[0], rival):
            break
        mixture = _with_bump(cells, mixture, start, stop, surplus)
        stale = 0 if _try(cells, mixture, shares, best, best_shares) >= best[0] else stale + 1
    return best[0], int(best[1])
