"""The paper's algorithm, slow and obvious, with no code from lpmode."""

from types import SimpleNamespace

import numpy as np
from scipy import optimize, special


def basis(u, orders):
    orders = np.asarray(orders, int)
    return np.sqrt(2 * orders + 1) * special.eval_sh_legendre(orders, np.asarray(u)[:, None])


def select(means, n, criterion):
    """As printed: sort the squares, and maximise the penalised sum."""
    order = np.argsort(-(means**2))
    penalty = 2 if criterion == "aic" else np.log(n)
    totals = np.append(0, np.cumsum(means[order] ** 2 - penalty / n))
    return np.sort(order[: totals.argmax()]) + 1


def maxent(orders, target):
    nodes, weights = np.polynomial.legendre.leggauss(300)
    features, weights = basis((nodes + 1) / 2, orders), weights / 2

    def miss(theta):
        mass = weights * np.exp(features @ theta)
        return mass @ features / mass.sum() - target

    def dual(theta):
        return special.logsumexp(features @ theta, b=weights) - theta @ target

    theta = target
    if len(orders):
        theta = optimize.root(miss, optimize.minimize(dual, 0 * target).x, tol=1e-13).x
    return theta, -np.log(weights @ np.exp(features @ theta))


def maxima(y):
    padded = np.concatenate([[-np.inf], y, [-np.inf]])
    return np.flatnonzero((y > padded[:-2]) & (y >= padded[2:]) & (y > 0))


def fit(x, reference, max_order=6, criterion="bic", estimator="maxent"):
    means = basis(reference.cdf(x), range(1, max_order + 1)).mean(axis=0)
    selected = select(means, len(x), criterion)
    theta, intercept = means[selected - 1], 1
    if estimator == "maxent":
        theta, intercept = maxent(selected, theta)

    def d(u):
        series = intercept + basis(u, selected) @ theta
        return np.exp(series) if estimator == "maxent" else np.maximum(series, 0)

    grid = np.linspace(x.min(), x.max(), 40_001)
    f = reference.pdf(grid) * d(reference.cdf(grid))
    peaks = maxima(f)
    fences = np.concatenate([[0], peaks, [grid.size - 1]])
    jumps = [f[peak] - f[fences[k] : fences[k + 2] + 1].min() for k, peak in enumerate(peaks)]
    kept = np.argsort(jumps)[::-1][: len(maxima(d(np.linspace(0, 1, 40_001))))]
    modes = grid[np.sort(peaks[kept])]
    return SimpleNamespace(lp_means=means, selected=selected, coefficients=theta, modes=modes)
