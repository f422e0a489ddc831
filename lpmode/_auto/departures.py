"""Where the data depart from the one-peaked reference G, in the paper's LP terms."""

import numpy as np

from lpmode.kernels.auto import correction
from lpmode.kernels.auto.search import Search
from lpmode.kernels.auto.valleys import turning_cells
from lpmode.kernels.jit import Floats

ORDERS = np.arange(1, 17)
_FEWEST_IN_TREE = 5  # Polynomials make peaks on fewer values than this at the ends.


def lp_means(found: Search) -> Floats:
    """The mean of each polynomial in the data, less its mean under G, which cells make inexact."""
    reference = found.model.reference
    u = np.cumsum(reference) - reference / 2
    basis = np.polynomial.legendre.legvander(2 * u - 1, ORDERS[-1])[:, 1:] * np.sqrt(2 * ORDERS + 1)
    return (found.cells.counts / found.cells.n - reference) @ basis * np.sign(found.span) ** ORDERS


def mode_tree(found: Search) -> list[tuple[int, float]]:
    """The modes of G times the MaxEnt comparison density of all terms up to each order."""
    cells, reference = found.cells, found.model.reference
    terms, shares = np.zeros((3, ORDERS.size)), reference.copy()
    basis = correction.basis_and_means(cells, reference, terms[correction.MEAN])
    rows: list[tuple[int, float]] = []
    for order in range(min(ORDERS.size + 1, shares.size)):
        if order:
            terms[correction.KEPT, order - 1] = 1
            correction.fit_terms(cells.n, reference, basis, terms, shares)
        turns = turning_cells(shares / cells.widths)
        held = np.add.reduceat(cells.counts, turns[:-1:2])
        peaks = cells.centres[turns[1::2][held >= min(_FEWEST_IN_TREE, held.max())]]
        rows += [(order, mode) for mode in sorted(found.origin + found.span * peaks)]
    return rows
