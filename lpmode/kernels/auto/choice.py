"""Choose a model of the cells by penalised likelihood: G, G with LP terms, a mixture or steps."""

import math
from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto import families, request
from lpmode.kernels.auto.cells import Cells
from lpmode.kernels.auto.correction import correct
from lpmode.kernels.auto.families import log_likelihood
from lpmode.kernels.auto.mixtures import fit_mixture, worst_excess
from lpmode.kernels.auto.partitions import fit_steps
from lpmode.kernels.auto.tally import copy_into
from lpmode.kernels.auto.valleys import LOWEST_HEIGHT, turning_cells
from lpmode.kernels.jit import Floats, kernel
from lpmode.kernels.numerics import fastmath

NAMES = ("G alone", "G with LP terms", "normal mixture", "steps")
PLAIN, CORRECTED, MIXTURE, STEPS = range(4)
_G_PRICE = 0.8  # what a parameter of G costs, in log n, against twice the log-likelihood
_TERM_PRICE = 1.1  # what an LP term costs
_JUMP_PRICE = 2.5  # what a jump of the steps costs
_ORDERS = 6  # the highest order of an LP term
_FLAT_BONUS = 2.0  # the head start of the uniform, which chance most easily dents
_SHALLOW = 0.28  # G's only rival is a pair of normals if the dip times the root of n is below this
_SETTLED = 10.0  # and no run of cells exceeds G by this deviance


class Model(NamedTuple):
    kind: int  # an index into NAMES
    components: int
    shares: Floats  # each cell's probability
    family: int
    reference: Floats  # each cell's probability under G


@kernel
def _has_one_peak(cells: Cells, shares: Floats) -> bool:
    """A family's fit to a U shape turns upside down."""
    heights = np.empty(shares.size)
    for i in range(shares.size):
        heights[i] = max(shares[i] / cells.widths[i], LOWEST_HEIGHT)
    return turning_cells(heights).size == 3


@kernel
def choose_model(cells: Cells, dip: float, without: int) -> Model:
    """`dip` is the dip times the root of n."""
    size = cells.counts.size
    work = np.empty((4, size))
    reference, shares, trial, log_widths = work[0], work[1], work[2], work[3]
    for i in range(size):
        log_widths[i] = fastmath.log(cells.widths[i])
    # BIC's price, except that in huge samples a gain below the error of the cells buys nothing.
    price = math.log(max(cells.n, 20.0)) + 1e-5 * cells.n
    best, family = -np.inf, 0
    for candidate in range(len(families.PARAMETERS) if size > 2 else 1):
        score = families.fit_family(cells, log_widths, candidate, trial)
        score -= _G_PRICE * price * families.PARAMETERS[candidate]
        score += _FLAT_BONUS if candidate == families.UNIFORM else 0.0
        if score > best + 1e-4 and _has_one_peak(cells, trial):
            best, family = score, candidate
            copy_into(reference, trial)
    kind, components = PLAIN, 1
    copy_into(shares, reference)
    if size < 3:  # There is nothing to smooth.
        for i in range(size):
            shares[i] = max(cells.counts[i] / cells.n, 1e-30)
        return Model(kind, components, shares, family, reference)
    if not without & request.TERMS:
        gain = correct(cells, reference, _ORDERS, _TERM_PRICE * price, trial)
        if gain > 1e-4:
            best, kind = best + gain, CORRECTED
            copy_into(shares, trial)
    settled = dip < _SHALLOW and not without & request.SETTLING
    settled = settled and worst_excess(cells, shares)[0] < _SETTLED
    if not settled and not without & request.STEPS:
        jumps = fit_steps(cells, _JUMP_PRICE * price, trial)
        score = log_likelihood(cells.counts, trial) - _JUMP_PRICE * price * jumps
        if jumps and score > best + 1e-4:
            best, kind = score, STEPS
            copy_into(shares, trial)
    if size > 3 and not without & request.MIXTURES:
        score, found = fit_mixture(cells, best, settled, trial)
        if score > best + 1e-4:
            kind, components = MIXTURE, found
            copy_into(shares, trial)
    return Model(kind, components, shares, family, reference)
