"""The methods of a simulation: each counts the modes of a batch of samples."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lpmode import baselines
from lpmode._auto.method import AutoMethod
from lpmode._input.validation import NO_WEIGHTS
from lpmode._paper.method import PaperMethod
from lpmode.kernels.jit import Floats
from lpmode.simulation._distributions import Distribution


class Batch:
    """Samples, a row each, with the fits that several methods share."""

    def __init__(self, distribution: Distribution, samples: Floats) -> None:
        self.distribution, self.samples = distribution, samples

    @cached_property
    def silverman(self) -> list[baselines.KDE]:
        return [baselines.kde(x, "silverman") for x in self.samples]

    @cached_property
    def sheather_jones(self) -> list[baselines.KDE]:
        return [baselines.kde(x, "sj") for x in self.samples]

    @cached_property
    def mixtures(self) -> list[baselines.Mixture]:
        return [baselines.gaussian_mixture(x) for x in self.samples]


@dataclass(frozen=True)
class Counter:
    count: Callable[[Batch], Any]


def paper_method(**options: Any) -> Counter:
    """The paper's algorithm as a method for `run`, with the options of `lpmode.fit`.

    Without `reference`, G is each distribution's own. A sample outside its support counts 0.

    Returns
    -------
    object
        A value for a dict in the `methods` of `run`.
    """
    PaperMethod.checked(**options)

    def count(batch: Batch) -> Any:
        method = PaperMethod.checked(**{"reference": batch.distribution.reference, **options})
        return method.count(batch.samples, NO_WEIGHTS).n_modes

    return Counter(count)


def one_by_one(function: Callable[[Floats], Any]) -> Counter:
    """Each call gets a copy, so that no method can change the samples of the next."""

    def count(batch: Batch) -> Any:
        answers = (function(x.copy()) for x in batch.samples)
        return np.array([getattr(answer, "n_modes", answer) for answer in answers], float)

    return Counter(count)


COUNTERS = {
    "Silverman": Counter(lambda batch: [kde.n_grid_peaks for kde in batch.silverman]),
    "SJ": Counter(lambda batch: [kde.n_grid_peaks for kde in batch.sheather_jones]),
    "Mixture": Counter(lambda batch: [mixture.n_components for mixture in batch.mixtures]),
    "L2": paper_method(estimator="l2"),
    "MaxEnt": paper_method(estimator="maxent"),
    "Silverman modes": Counter(lambda batch: [kde.n_modes for kde in batch.silverman]),
    "SJ modes": Counter(lambda batch: [kde.n_modes for kde in batch.sheather_jones]),
    "Mixture modes": Counter(lambda batch: [mixture.n_modes for mixture in batch.mixtures]),
    "find_modes": Counter(lambda batch: AutoMethod().count(batch.samples, NO_WEIGHTS).n_modes),
}
METHODS = tuple(COUNTERS)
