"""Whatever `find_modes` takes as one variable, to a clean sample and its clock."""

from typing import Any

import numpy as np

from lpmode._input.options import Options, wrapped
from lpmode._input.times import Clock, as_times
from lpmode._input.validation import (
    Sample,
    as_column,
    check_choice,
    clean_sample,
    name_of,
    one_dimensional,
)
from lpmode._input.weights import as_weighting, histogram_weighting
from lpmode.kernels.jit import Floats


def _is_histogram(x: Any) -> bool:
    return (
        isinstance(x, tuple | list)
        and len(x) == 2
        and all(isinstance(part, tuple | list) or getattr(part, "shape", ()) for part in x)
        and max(len(x[0]), len(x[1])) > 1  # Two rows of one value are a column.
    )


def _as_numbers(x: Any, options: Options, what: str) -> tuple[Floats, Clock]:
    times = as_times(x, what)
    clock = Clock() if times is None else Clock.of(times, options.period)
    options.check_kind(clock.kind)
    return clock.numbers(x, what), clock


def _round_the_circle(counts: Floats, edges: Floats, period: float) -> tuple[Floats, Floats]:
    """The same bins from 0 to `period`. One that straddles the origin is shared out."""
    if edges[-1] - edges[0] > period * (1 + 1e-9):
        raise ValueError(
            f"The histogram spans {edges[-1] - edges[0]:g}, which is more than period={period:g}."
        )
    turned = np.union1d(wrapped(edges, period), [0, period])
    centres = edges[0] + ((turned[1:] + turned[:-1]) / 2 - edges[0]) % period
    source = np.searchsorted(edges[1:], centres)
    parts = np.diff(turned) / np.append(np.diff(edges), np.inf)[source]
    return np.append(counts, 0)[source] * np.round(parts, 8), turned


def _histogram(heights: Any, edges: Any, options: Options) -> tuple[Sample, Clock]:
    if len(edges) != len(heights) + 1:
        raise ValueError(
            f"x is a pair of sequences of lengths {len(heights)} and {len(edges)}, but x must be "
            "one-dimensional (1-D), or a histogram (counts, edges) with one more edge than counts. "
            "For values with their counts, pass find_modes(values, weights=counts); for "
            "several variables, use lpmode.screen."
        )
    edges, clock = _as_numbers(edges, options, "edges")
    if clock.kind == "timestamps" and options.period:
        raise ValueError("With period, give the edges as durations since the cycle's start.")
    if edges.ndim != 1 or not (np.isfinite(edges).all() and (np.diff(edges) > 0).all()):
        raise ValueError(
            "The histogram's edges must be finite and rise from each to the next. Give an "
            "open-ended bin an end."
        )
    counts, kind = histogram_weighting(heights, np.diff(edges), options.effective_n)
    if options.period:
        counts, edges = _round_the_circle(counts, edges, options.period)
    centres = edges[:-1] + np.diff(edges) / 2
    return Sample(centres, counts.copy(), 0, None, kind, edges.copy()), clock


def as_variable(
    x: Any, weights: Any, sampling_weights: Any, nan_policy: str, options: Options
) -> tuple[Sample, Clock]:
    """The sample is in the data's units, with times as seconds, and may share memory with x."""
    check_choice("nan_policy", nan_policy, ("omit", "raise"))
    if _is_histogram(x):
        if weights is not None or sampling_weights is not None:
            raise ValueError(
                "A histogram (counts, edges) carries its own weights, so it takes no others. "
                "If its counts are weighted, give the sample size as effective_n=."
            )
        return _histogram(x[0], x[1], options)
    column = as_column(x)
    values, clock = _as_numbers(column, options, "x")
    values = one_dimensional(values)
    weighting = as_weighting(weights, sampling_weights, values.size, options.effective_n, values)
    return clean_sample(values, *weighting, nan_policy, name_of(x, column)), clock
