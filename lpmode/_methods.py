"""The two mode finders as operations on blocks of variables, for bootstraps and screens."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lpmode._references import Background, as_background
from lpmode._validation import check_choice, check_count
from lpmode.kernels.auto import driver as auto
from lpmode.kernels.jit import Floats, Ints
from lpmode.kernels.paper import driver as paper
from lpmode.kernels.paper.maxent import quadrature

HIGHEST_ORDER = 40
_CRITERIA = {"aic": paper.AIC, "bic": paper.BIC}
_VALUES_PER_BLOCK = 100_000  # Fits in a core's cache, and takes well under a second.


def variables_per_block(length: int) -> int:
    return min(max(_VALUES_PER_BLOCK // max(length, 1), 1), 1024)


class Counts(NamedTuple):
    """What a method finds in a block. The modes of all variables follow one another."""

    status: Ints
    n: Floats
    n_modes: Ints
    modes: Floats
    columns: dict[str, np.ndarray]

    @staticmethod
    def joined(parts: "list[Counts]") -> "Counts":
        status, n, n_modes, modes = (np.concatenate([part[i] for part in parts]) for i in range(4))
        columns = {key: np.concatenate([p.columns[key] for p in parts]) for key in parts[0].columns}
        return Counts(status, n, n_modes, modes, columns)


def pvalue_of(evidence: Any) -> Any:
    """The upper normal tail; 1 where there is no valley to speak of, and never 0."""
    from scipy.special import ndtr

    return np.where(np.asarray(evidence) > 0, np.maximum(ndtr(-evidence), 1e-300), 1.0)


@dataclass(frozen=True)
class PaperMethod:
    background: Background
    max_order: int
    criterion: str
    estimator: str
    terms: tuple[int, ...] | None

    @staticmethod
    def checked(
        reference: Any = "normal",
        max_order: int = 6,
        criterion: str = "bic",
        estimator: str = "maxent",
        terms: Any = None,
    ) -> "PaperMethod":
        max_order = check_count("max_order", max_order, 1, HIGHEST_ORDER)
        check_choice("criterion", criterion, _CRITERIA)
        check_choice("estimator", estimator, ("l2", "maxent"))
        if terms is not None:
            terms = tuple(check_count("Each term", j, 1, max_order) for j in np.ravel(terms))
        return PaperMethod(as_background(reference), max_order, criterion, estimator, terms)

    def fit_block(self, block: Floats, weights: Floats) -> paper.Fits:
        given = np.zeros(self.max_order)
        given[[order - 1 for order in self.terms or ()]] = 1
        settings = paper.Settings(
            self.background.family,
            self.background.table,
            self.background.support,
            _CRITERIA[self.criterion] if self.terms is None else paper.GIVEN,
            given,
            self.estimator == "maxent",
            quadrature(self.max_order),
        )
        fits = paper.empty_fits(len(block), self.max_order)
        paper.fit_rows(block, weights, settings, fits)
        return fits

    def count(self, block: Floats, weights: Floats) -> Counts:
        fits = self.fit_block(block, weights)
        found = ~np.isnan(fits.modes)
        return Counts(fits.status, fits.n, found.sum(axis=1), fits.modes[found], {})


@dataclass(frozen=True)
class AutoMethod:
    def count(self, block: Floats, weights: Floats) -> Counts:
        if weights.size:
            order = np.argsort(block, axis=1)
            block, weights = np.take_along_axis(block, order, axis=1), weights[order]
        else:  # NumPy sorts several times faster than a kernel can.
            block, weights = np.sort(block, axis=1), np.empty((len(block), 0))
        found = auto.empty_searches(*block.shape)
        auto.search_rows(block, weights, found)
        analysed = np.where(found.n_modes > 0, 1, np.nan)
        columns = {
            "n_point_masses": found.n_point_masses,
            "pvalue": pvalue_of(found.against_one_mode) * analysed,
            "separation": found.separation * analysed,
        }
        modes = found.modes[: found.n_modes.sum()].copy()
        return Counts(found.status, found.n, found.n_modes, modes, columns)


Method = PaperMethod | AutoMethod
