"""The options of the automatic method, checked once for `find_modes` and `screen` alike."""

import numbers
from dataclasses import dataclass
from typing import Any

import numpy as np

from lpmode._input.scales import Scale, as_scale
from lpmode._input.times import seconds_in
from lpmode._input.validation import check_count
from lpmode.kernels.jit import Floats

_DIGITS_ON_A_CIRCLE = 11


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool | np.timedelta64)


def _length(name: str, value: Any, zero_allowed: bool) -> float | None:
    if value is None:
        return None
    length = float(value) if _is_number(value) else seconds_in(value)
    if length is None or not 0 <= length < np.inf or not (length or zero_allowed):
        raise ValueError(
            f"{name} must be a positive number or, for times, a duration such as '24h', "
            f"not {value!r}."
        )
    return length or None


def wrapped(x: Floats, period: float) -> Floats:
    """Values in [0, period). Rounding keeps ties whole: 24.1 % 24 is not quite 0.1."""
    with np.errstate(invalid="ignore"):
        turned = np.round(x % period, _DIGITS_ON_A_CIRCLE - int(np.floor(np.log10(period))))
    at_origin = turned >= period * (1 - 10.0**-_DIGITS_ON_A_CIRCLE)
    return np.where(np.isinf(x), x, np.where(at_origin, 0.0, turned))


@dataclass(frozen=True)
class Options:
    """`period` and `resolution` are in seconds if `in_seconds` names them."""

    scale: Scale | None = None
    period: float | None = None
    n_modes: int | None = None
    resolution: float | None = None
    min_mass: float | None = None
    effective_n: float | None = None
    in_seconds: tuple[str, ...] = ()

    @staticmethod
    def checked(
        *,
        scale: Any = None,
        period: Any = None,
        n_modes: Any = None,
        resolution: Any = None,
        min_mass: Any = None,
        effective_n: Any = None,
    ) -> "Options":
        if min_mass is not None and not (_is_number(min_mass) and 0 <= min_mass < 1):
            raise ValueError(
                f"min_mass must be a share from 0 to below 1, as 0.05 is for 5%, not {min_mass!r}."
            )
        if effective_n is not None and not (_is_number(effective_n) and 2 <= effective_n < np.inf):
            raise ValueError(f"effective_n must be a number of at least 2, not {effective_n!r}.")
        lengths = {"period": period, "resolution": resolution}
        options = Options(
            as_scale(scale),
            _length("period", period, zero_allowed=False),
            None if n_modes is None else check_count("n_modes", n_modes, 1),
            _length("resolution", resolution, zero_allowed=True),
            float(min_mass) if min_mass else None,
            None if effective_n is None else float(effective_n),
            tuple(name for name, value in lengths.items() if seconds_in(value)),
        )
        options._refuse_conflicts()
        return options

    def _refuse_conflicts(self) -> None:
        if self.scale and self.period:
            raise ValueError(
                "scale= and period= cannot be combined: a scale would stretch the two ends of the "
                "circle differently. Leave one of them out."
            )
        if self.scale and "resolution" in self.in_seconds:
            raise ValueError(
                "With scale, resolution is a distance on that scale and so a plain number: "
                "on the log scale, np.log(2) merges peaks within a factor of 2."
            )
        if self.n_modes and self.min_mass and self.n_modes * self.min_mass > 1:
            raise ValueError(
                f"n_modes={self.n_modes} modes cannot each hold min_mass={self.min_mass:g} of the "
                "data. Lower one of them."
            )

    def check_kind(self, kind: str) -> None:
        """Refuse options that do not suit data of "numbers", "durations" or "timestamps"."""
        if kind == "numbers":
            if self.in_seconds:
                raise ValueError(
                    f"{self.in_seconds[0]} is a duration, but the data are plain numbers. "
                    "Give it as a number in the data's units."
                )
            return
        if self.scale and kind == "timestamps":
            raise ValueError(
                "Timestamps have no zero, so they take no scale. Subtract a starting time first."
            )
        for name in ("period", "resolution"):
            if getattr(self, name) and name not in self.in_seconds and not self.scale:
                raise ValueError(
                    f"The data are {kind}, so {name} must be a duration, such as '24h' or "
                    "pandas.Timedelta(minutes=30)."
                )

    def forward(self, x: Floats) -> Floats:
        """From the data's units to the analysed scale, for an array of any shape."""
        if self.period:
            return wrapped(x, self.period)
        return self.scale.forward(x) if self.scale else x

    def inverse(self, y: Floats) -> Floats:
        """From the analysed scale to the data's units. It keeps the order."""
        return self.scale.inverse(y) if self.scale else y
