"""Orthonormal Legendre polynomials on [0, 1]. Index j - 1 of any array holds order j."""

import math

import numpy as np

from lpmode.kernels.jit import Floats, kernel


@kernel
def fill_basis(u: Floats, basis: Floats) -> None:
    """Write order j at u[i] into basis[j - 1, i]."""
    for i in range(u.size):
        basis[0, i] = math.sqrt(3.0) * (2.0 * u[i] - 1.0)
    for j in range(2, basis.shape[0] + 1):
        grow = math.sqrt(4.0 * j * j - 1.0) / j
        keep = (j - 1.0) / j * math.sqrt((2.0 * j + 1.0) / (2.0 * j - 3.0))
        if j == 2:
            for i in range(u.size):
                basis[1, i] = grow * (2.0 * u[i] - 1.0) * basis[0, i] - keep
        else:
            for i in range(u.size):
                basis[j - 1, i] = (
                    grow * (2.0 * u[i] - 1.0) * basis[j - 2, i] - keep * basis[j - 3, i]
                )


@kernel
def fill_series(coefficients: Floats, u: Floats, work: Floats) -> None:
    """Write the series at u into work[0] and its slope into work[1]; rows 2 and 3 are scratch.

    Clenshaw's recurrence, differentiated.
    """
    for row in range(4):
        for i in range(u.size):
            work[row, i] = 0.0
    for j in range(coefficients.size, -1, -1):
        term = coefficients[j - 1] * math.sqrt(2.0 * j + 1.0) if j else 0.0
        grow, keep = (2.0 * j + 1.0) / (j + 1.0), (j + 1.0) / (j + 2.0)
        for i in range(u.size):
            t = 2.0 * u[i] - 1.0
            value, slope = work[0, i], work[1, i]
            work[0, i] = term + grow * t * value - keep * work[2, i]
            work[1, i] = grow * (2.0 * value + t * slope) - keep * work[3, i]
            work[2, i], work[3, i] = value, slope


@kernel
def series(coefficients: Floats, u: Floats) -> Floats:
    """The sum over j of coefficients[j - 1] times order j, at each u."""
    values = np.empty(u.size)
    work = np.empty((4, 256))
    for start in range(0, u.size, 256):
        part = u[start : start + 256]
        fill_series(coefficients, part, work)
        for i in range(part.size):
            values[start + i] = work[0, i]
    return values
