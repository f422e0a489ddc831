"""Evaluate the reference distribution G."""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.jit import Floats, kernel
from lpmode.kernels.numerics import fastmath
from lpmode.kernels.numerics.special import gamma_cdf, t_cdf

NORMAL, EXPONENTIAL, GAMMA, LOGNORMAL, STUDENT, UNIFORM, TABULATED = range(7)

_ROOT_TWO_PI = math.sqrt(2.0 * math.pi)


class Reference(NamedTuple):
    """G of z = (x - location) / scale, with SciPy's parameters.

    A TABULATED family holds rows of z, G(z), g(z) and g'(z) / g(z) in `table`.
    """

    family: int
    location: float
    scale: float
    shape: float
    table: Floats


@kernel
def _table_position(nodes: Floats, z: float) -> tuple[int, float]:
    low, high = 0, nodes.size - 1
    while high - low > 1:
        middle = (low + high) // 2
        if nodes[middle] <= z:
            low = middle
        else:
            high = middle
    return low, min(max((z - nodes[low]) / (nodes[high] - nodes[low]), 0.0), 1.0)


@kernel
def _table_cdf(table: Floats, z: float) -> float:
    """Hermite interpolation, with the density as the slope."""
    i, t = _table_position(table[0], z)
    rise = table[1, i + 1] - table[1, i]
    width = table[0, i + 1] - table[0, i]
    # Slopes of at most three times the secant keep the curve monotone where g jumps.
    left = min(table[2, i] * width, 3.0 * rise) - rise
    right = min(table[2, i + 1] * width, 3.0 * rise) - rise
    return table[1, i] + t * rise + t * (1.0 - t) * ((1.0 - t) * left - t * right)


@kernel
def to_uniform(reference: Reference, z: Floats, u: Floats) -> None:
    """Write G(z) into u."""
    family, shape = reference.family, reference.shape
    if family == NORMAL:
        for i in range(z.size):
            u[i] = fastmath.normal_cdf(z[i])
    elif family == EXPONENTIAL:
        for i in range(z.size):
            u[i] = 1.0 - fastmath.exp(-z[i])
    elif family == LOGNORMAL:
        for i in range(z.size):
            u[i] = fastmath.normal_cdf(fastmath.log(z[i]) / shape)
    else:
        for i in range(z.size):
            if family == GAMMA:
                u[i] = gamma_cdf(shape, z[i])
            elif family == STUDENT:
                u[i] = t_cdf(shape, z[i])
            elif family == UNIFORM:
                u[i] = z[i]
            else:
                u[i] = _table_cdf(reference.table, z[i])


@kernel
def density_and_score(reference: Reference, z: Floats, density: Floats, score: Floats) -> None:
    """Write g(z) and g'(z) / g(z)."""
    family, shape = reference.family, reference.shape
    if family == NORMAL:
        for i in range(z.size):
            density[i] = fastmath.exp(-0.5 * z[i] * z[i]) / _ROOT_TWO_PI
            score[i] = -z[i]
        return
    for i in range(z.size):
        point = z[i]
        if family == EXPONENTIAL:
            density[i], score[i] = math.exp(-point), -1.0
        elif family == GAMMA:
            density[i] = math.exp((shape - 1.0) * math.log(point) - point - math.lgamma(shape))
            score[i] = (shape - 1.0) / point - 1.0
        elif family == LOGNORMAL:
            normal = math.log(point) / shape
            density[i] = math.exp(-0.5 * normal * normal) / (_ROOT_TWO_PI * shape * point)
            score[i] = -(1.0 + normal / shape) / point
        elif family == STUDENT:
            constant = math.lgamma(0.5 * shape + 0.5) - math.lgamma(0.5 * shape)
            tail = (0.5 * shape + 0.5) * math.log1p(point * point / shape)
            density[i] = math.exp(constant - tail) / math.sqrt(np.pi * shape)
            score[i] = -(shape + 1.0) * point / (shape + point * point)
        elif family == UNIFORM:
            density[i], score[i] = 1.0, 0.0
        else:
            table = reference.table
            k, t = _table_position(table[0], point)
            density[i] = (1.0 - t) * table[2, k] + t * table[2, k + 1]
            score[i] = (1.0 - t) * table[3, k] + t * table[3, k + 1]
