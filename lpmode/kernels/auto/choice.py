"""Choose G and its LP terms together, by penalised likelihood."""

from typing import NamedTuple

import numpy as np

from lpmode.kernels.auto import families
from lpmode.kernels.auto.correction import KEPT, MAX_ORDER, MEAN, basis_and_means, correct
from lpmode.kernels.auto.histogram import Histogram, copy_into
from lpmode.kernels.auto.mixtures import fit_mixture
from lpmode.kernels.auto.steps import fit_steps
from lpmode.kernels.jit import Floats, kernel

NAMES = (*families.NAMES, "normal mixture", "steps")
MIXTURE, STEPS = families.COUNT, families.COUNT + 1


class Model(NamedTuple):
    candidate: int  # an index into NAMES
    components: int
    reference: Floats  # each cell's probability under G
    shares: Floats  # and under the corrected model
    terms: Floats
    simplest: Floats  # each cell's probability under the best simple family


@kernel
def choose_model(histogram: Histogram) -> Model:
    size = histogram.counts.size
    references, scores = np.empty((STEPS + 1, size)), np.empty(STEPS + 1)
    terms, shares = np.zeros((3, MAX_ORDER)), np.empty(size)
    if size < 3:  # Nothing to smooth.
        for i in range(size):
            shares[i] = max(histogram.counts[i], 1e-30) / max(histogram.n, 1e-30)
        return Model(int(STEPS), min(size, 1), shares, shares, terms, shares)

    first = second = 0
    for family in range(families.COUNT):
        scores[family] = families.fit_family(histogram, family, references[family])
        if scores[family] > scores[first] + 1e-4:
            first, second = family, first
        elif second == first or scores[family] > scores[second] + 1e-4:
            second = family
    scores[STEPS] = fit_steps(histogram, references[STEPS])
    rival = max(scores[first], scores[STEPS])
    scores[MIXTURE], components = fit_mixture(histogram, rival, references[MIXTURE])

    chosen, best = STEPS, scores[STEPS]
    copy_into(shares, references[STEPS])
    basis_and_means(histogram, shares, terms[MEAN])
    trial_terms, trial_shares = np.empty((3, MAX_ORDER)), np.empty(size)
    for candidate in range(STEPS):
        shortlisted = candidate in (first, second) or candidate in (families.NORMAL, MIXTURE)
        if not (shortlisted and scores[candidate] > -np.inf):
            continue
        gain = correct(histogram, references[candidate], trial_terms, trial_shares)
        if scores[candidate] + max(gain, 0.0) > best + 1e-4:
            chosen, best = candidate, scores[candidate] + max(gain, 0.0)
            copy_into(shares, trial_shares if gain > 0.0 else references[candidate])
            for j in range(MAX_ORDER):
                terms[MEAN, j] = trial_terms[MEAN, j]
                terms[KEPT, j] = trial_terms[KEPT, j] if gain > 0.0 else 0.0
    components = components if chosen == MIXTURE else 1
    return Model(chosen, components, references[chosen], shares, terms, references[first])
