"""The reference distribution G: what users name, what kernels take, what results show."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lpmode._input.validation import check_choice
from lpmode.kernels.jit import Floats
from lpmode.kernels.paper import reference as kernel

_ABOVE_ZERO = float(np.finfo(float).tiny)
# The kernel's code, SciPy's name and the lowest value allowed.
FAMILIES = {
    "normal": (kernel.NORMAL, "norm", -np.inf),
    "exponential": (kernel.EXPONENTIAL, "expon", 0.0),
    "gamma": (kernel.GAMMA, "gamma", _ABOVE_ZERO),
    "lognormal": (kernel.LOGNORMAL, "lognorm", _ABOVE_ZERO),
    "t": (kernel.STUDENT, "t", -np.inf),
    "uniform": (kernel.UNIFORM, "uniform", -np.inf),
}


class Background(NamedTuple):
    """A family to fit, or the user's `frozen` distribution with its table."""

    name: str
    family: int
    support: tuple[float, float]
    table: Floats
    frozen: Any = None

    def fitted(self, parameters: Floats) -> Any:
        """G as a frozen scipy.stats distribution."""
        if self.frozen is not None:
            return self.frozen
        from scipy import stats  # Slow to import, and a bare fit does not need it.

        location, scale, shape = parameters
        family = getattr(stats, FAMILIES[self.name][1])
        return family(*[shape] * family.numargs, loc=location, scale=scale)

    def quantile_function(self, fitted: Any) -> Callable[[Floats], Any]:
        """For drawing samples. Where SciPy solves an equation for each quantile, interpolate."""
        from scipy.special import ndtr

        if self.frozen is not None:
            return partial(np.interp, xp=self.table[1], fp=self.table[0])
        if self.family not in (kernel.GAMMA, kernel.STUDENT):
            return fitted.ppf
        u = ndtr(np.linspace(-7, 7, 2801))
        return partial(np.interp, xp=u, fp=fitted.ppf(u))

    def outside_support(self, low: float, high: float) -> ValueError:
        start, end = self.support
        allowed = "values above 0" if start == _ABOVE_ZERO else f"values from {start:g} to {end:g}"
        return ValueError(
            f"x runs from {low:g} to {high:g}, outside the support of the {self.name} reference, "
            f"which allows {allowed}. Choose another reference, or remove or shift those values."
        )


def _tabulate(frozen: Any, support: tuple[float, float]) -> Floats:
    """Rows of x, G, g and g'/g at 10,000 nodes, dense wherever G has mass."""
    from scipy.special import ndtr

    coarse = frozen.ppf(ndtr(np.linspace(-6, 6, 161)))
    coarse = np.unique(coarse[np.isfinite(coarse)])
    if coarse.size < 2:
        raise ValueError("The reference distribution has no quantiles. Check its parameters.")
    x = np.unique(np.interp(np.arange(64 * coarse.size - 63) / 64, np.arange(coarse.size), coarse))
    step = np.gradient(x) / 8
    with np.errstate(all="ignore"):
        before, after = np.maximum(x - step, support[0]), np.minimum(x + step, support[1])
        score = (frozen.logpdf(after) - frozen.logpdf(before)) / (after - before)
        table = np.stack([x, frozen.cdf(x), frozen.pdf(x), score])
    return np.nan_to_num(table, nan=0.0, posinf=1e150, neginf=-1e150)


def as_background(reference: Any) -> Background:
    if isinstance(reference, str):
        check_choice("reference", reference, FAMILIES)
        family, _, lowest = FAMILIES[reference]
        return Background(reference, family, (lowest, np.inf), np.empty((4, 0)))
    usable = all(hasattr(reference, method) for method in ("cdf", "logpdf", "ppf", "support"))
    needs_shapes = bool(getattr(reference, "numargs", 0))
    if not usable or needs_shapes:
        raise ValueError(
            f"reference must be one of {', '.join(map(repr, FAMILIES))} or a frozen continuous "
            f"scipy.stats distribution such as scipy.stats.gamma(2, scale=10), not {reference!r}."
        )
    low, high = reference.support()
    if np.ndim(low) or np.isnan(low):
        raise ValueError("The reference distribution needs valid, scalar parameters.")
    support = float(low), float(high)
    name = getattr(getattr(reference, "dist", reference), "name", None) or "distribution"
    table = _tabulate(reference, support)
    return Background(f"given {name}", kernel.TABULATED, support, table, reference)
