"""The result of `find_modes` in plain words."""

from typing import Any

import numpy as np

from lpmode._results.display import number, plural, pvalue_text

_LEVEL = 0.05  # Of the summary's wording, and of nothing else.


def _verdict(result: Any) -> str:
    if np.isnan(result.pvalue):
        return "Shares have no sample size, so there is no test; effective_n gives them one."
    p = pvalue_text(result.pvalue)
    if result.pvalue > _LEVEL:
        if result.n_modes == 1:
            return f"There is no evidence of a second ({p})."
        return f"That is the best estimate, but it is not proven: one mode is not ruled out ({p})."
    if result.n_modes == 1:
        return f"That is the best estimate, but the test disagrees and points to more ({p})."
    proven = 2
    while proven < result.n_modes and result.pvalue_at_most(proven) <= _LEVEL:
        proven += 1
    if proven < result.n_modes:
        return (
            f"The data rule out one mode ({p}), but prove only {proven}: "
            f"for more, {pvalue_text(result.pvalue_at_most(proven))}."
        )
    return f"The data rule out one mode ({p})."


def summarise(result: Any) -> str:
    if result.status == "constant":
        return str(result._opening())
    sentences = [result._opening(), _verdict(result), *result.notes]
    for mode, share in zip(result._modes, result.point_mass, strict=True):
        if share:
            where = number(mode, np.ptp(result._sample.values))
            sentences.append(f"The mode at {where} is a point mass of {share:.1%}.")
    if result.n_outliers:
        sentences.append(f"Set aside: {plural(result.n_outliers, 'wild value')}.")
    return " ".join([*sentences, f"Model: {result.reference_name} G with {result._terms_text()}."])
