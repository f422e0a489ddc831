"""Correct G by a MaxEnt comparison density, choosing its LP terms."""

import numpy as np

from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.auto.families import log_likelihood
from lpmode.kernels.auto.tally import copy_into
from lpmode.kernels.jit import Floats, kernel
from lpmode.kernels.numerics import fastmath
from lpmode.kernels.numerics.legendre import fill_basis
from lpmode.kernels.numerics.newton import match_moments

MEAN, KEPT, COEFFICIENT = range(3)  # the rows of an array of terms, which has a column an order


@kernel
def basis_and_means(cells: Cells, reference: Floats, means: Floats) -> Floats:
    """The polynomials of G at the cells' centres; their means in the data go into `means`."""
    u = np.empty(reference.size)
    below = 0.0
    for i in range(u.size):
        u[i] = below + 0.5 * reference[i]
        below += reference[i]
    basis = np.empty((means.size, u.size))
    fill_basis(u, basis)
    for j in range(means.size):
        total = 0.0
        for i in range(u.size):
            total += cells.counts[i] * basis[j, i]
        means[j] = total / cells.n
    return basis


@kernel
def fit_terms(n: float, reference: Floats, basis: Floats, terms: Floats, shares: Floats) -> None:
    """Fit the kept terms, and write the cells' probabilities."""
    size = 0
    for j in range(terms.shape[1]):
        size += 1 if terms[KEPT, j] > 0.0 else 0
    features, work = np.empty((size, shares.size)), np.empty((2, size))
    log_base = np.empty(shares.size)
    for i in range(shares.size):
        log_base[i] = fastmath.log(reference[i])
    k = 0
    for j in range(terms.shape[1]):
        if terms[KEPT, j] > 0.0:
            copy_into(features[k], basis[j])
            work[0, k], work[1, k] = terms[MEAN, j], terms[COEFFICIENT, j]
            k += 1
    match_moments(features, log_base, work[0], work[1], shares, (0.0, 0.005 / n))
    k = 0
    for j in range(terms.shape[1]):
        if terms[KEPT, j] > 0.0:
            terms[COEFFICIENT, j] = work[1, k]
            k += 1


@kernel
def correct(cells: Cells, reference: Floats, orders: int, price: float, shares: Floats) -> float:
    """Add terms while the model misses an LP mean by more than chance.

    Writes the cells' probabilities, and returns the gain over G less the price of the terms.
    """
    copy_into(shares, reference)
    terms = np.zeros((3, orders))
    basis = basis_and_means(cells, reference, terms[MEAN])
    cost = 0.0
    for _ in range(4):
        before = cost
        for j in range(min(orders, shares.size - 1)):
            first = second = 0.0
            for i in range(shares.size):
                first += shares[i] * basis[j, i]
                second += shares[i] * basis[j, i] ** 2
            miss = cells.n * (terms[MEAN, j] - first) ** 2
            if terms[KEPT, j] == 0.0 and miss > price * max(second - first * first, 1e-6):
                terms[KEPT, j] = 1.0
                cost += price
        if cost == before:
            break
        fit_terms(cells.n, reference, basis, terms, shares)
    if cost == 0.0:
        return 0.0
    return log_likelihood(cells.counts, shares) - log_likelihood(cells.counts, reference) - cost
