"""The result of `find_modes` in plain words."""

from collections.abc import Iterator

import numpy as np

from lpmode._auto.analysis import Analysis
from lpmode._runtime.text import listed, percent, plural, pvalue_text
from lpmode.plots.scene import Scene

# These levels choose the summary's words, and nothing else.
_LEVEL = 0.05
_STRENGTHS = ((0.001, "very strong"), (0.01, "strong"), (_LEVEL, "moderate"))
_MOST_LISTED = 5
_NOTABLY_FEWER = 0.95  # An effective sample size above this share of n is not worth a sentence.


def _pvalue(analysis: Analysis, at_most: int) -> float:
    return float(analysis.pvalues[at_most - 1]) if at_most <= len(analysis.pvalues) else 1.0


def _verdict(analysis: Analysis) -> str:
    if not analysis.settings.tested:
        return "Shares have no sample size, so there is no p-value; pass effective_n to get one."
    count, pvalue = analysis.modes.size, _pvalue(analysis, 1)
    p = pvalue_text(pvalue)
    if pvalue > _LEVEL:
        if count == 1:
            return f"The data give no clear sign of a second peak ({p})."
        return (
            f"That is the best estimate, but the evidence is weak: a single peak could give data "
            f"like these ({p})."
        )
    strength = next(word for level, word in _STRENGTHS if pvalue <= level)
    if count == 1:
        return f"Even so, there is {strength} evidence of more than one peak ({p})."
    verdict = f"The evidence for more than one peak is {strength} ({p})"
    backed = next((k for k in range(2, count) if _pvalue(analysis, k) > _LEVEL), count)
    if backed < count:
        weak = pvalue_text(_pvalue(analysis, backed))
        return f"{verdict}, but for more than {backed} it is weak ({weak})."
    if count > 2:
        last = pvalue_text(_pvalue(analysis, count - 1))
        return f"{verdict}, and the data back all {count} ({last})."
    return f"{verdict}."


def _shape(scene: Scene) -> Iterator[str]:
    if 1 < scene.modes.size <= _MOST_LISTED:
        yield f"The groups divide at {listed(scene.cut_texts)}.".replace("at just", "just")
    for k in np.flatnonzero(np.ptp(scene.tops, axis=1))[:_MOST_LISTED]:
        low, high = (
            scene.near_mode(k, end % scene.period if scene.period else end) for end in scene.tops[k]
        )
        which = "Its top" if scene.modes.size == 1 else f"The top at {scene.mode_texts[k]}"
        yield f"{which} is flat from {low} to {high}, so the peak could be anywhere in between."
    points = np.flatnonzero(scene.point_mass)
    if points.size > _MOST_LISTED:
        share = percent(scene.point_mass.sum())
        yield f"{points.size} modes are point masses: exact values that hold {share} of the data."
    elif points.size:
        places = listed(scene.mode_texts[k] for k in points)
        shares = listed(f"{share:.1%}" for share in scene.point_mass[points])
        if points.size == 1:
            yield f"The mode at {places} is a point mass of {shares}, a pile of identical values."
        else:
            yield f"The modes at {places} are point masses of {shares}: piles of identical values."


def _settings(scene: Scene, analysis: Analysis) -> Iterator[str]:
    settings = analysis.settings
    if scene.ruler.scale_name:
        yield f"Peaks were sought on the {scene.ruler.scale_name} scale."
    if settings.n_modes is not None:
        own = analysis.n_supported
        aside = "" if own == analysis.modes.size else f"; left to itself, the method finds {own}"
        if analysis.modes.size < settings.n_modes:
            yield f"The data cannot be split into the {settings.n_modes} that n_modes asks for."
        else:
            yield f"The count was set by n_modes{aside}."
    if settings.min_mass:
        yield f"Groups under {percent(settings.min_mass)} of the data were not counted."


def _trust(scene: Scene, analysis: Analysis) -> Iterator[str]:
    """What the method made of ties and weights."""
    used = []
    if analysis.resolution and scene.tally.values.size:
        used.append(f"ignores detail finer than {scene.ruler.length_text(analysis.resolution)}")
    sample = scene.sample
    if np.isfinite(scene.n) and not (
        analysis.settings.counted and scene.n > _NOTABLY_FEWER * sample.n
    ):
        used.append(f"counts the data as {plural(round(scene.n), 'independent value')}")
    if used:
        yield f"The analysis {' and '.join(used)}."
    if analysis.n_outliers:
        verb = "was" if analysis.n_outliers == 1 else "were"
        yield f"{plural(analysis.n_outliers, 'value')} far from the rest {verb} set aside."


def summarise(opening: str, scene: Scene, analysis: Analysis, notes: tuple[str, ...]) -> str:
    if analysis.constant:
        return opening
    parts = (_shape(scene), _settings(scene, analysis), notes, _trust(scene, analysis))
    return " ".join(
        [opening, _verdict(analysis), *(sentence for part in parts for sentence in part)]
    )
