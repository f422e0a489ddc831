"""Turn what users pass into clean arrays, or say what is wrong with it."""

import numbers
import sys
from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import Any, NamedTuple, NoReturn

import numpy as np

from lpmode.kernels.jit import Floats

NO_WEIGHTS = np.empty(0)
COUNTS, SAMPLING, SHARES = "counts", "sampling", "shares"  # What weights can mean.


class NotNumericError(ValueError):
    """Some values are neither numbers nor missing."""


class Sample(NamedTuple):
    """Finite values of positive weight. Empty `weights` mean that each value counts once.

    A histogram has `edges`: its values are the centres of its bins, whose weights may be 0.
    """

    values: Floats
    weights: Floats
    n_missing: int
    name: str | None
    weighting: str = COUNTS
    edges: Floats | None = None

    @property
    def n(self) -> float:
        """The number of observations or, where the weights are not counts, of rows."""
        counted = self.weights.size and self.weighting == COUNTS
        n = float(self.weights.sum()) if counted else self.values.size
        return round(n) if abs(n - round(n)) <= 1e-12 * n else n


def check_choice(name: str, value: object, allowed: Collection[str]) -> None:
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}.")


def check_count(name: str, value: Any, least: int, most: float = np.inf) -> int:
    whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
    if not whole or not least <= value <= most:
        limits = f"of at least {least}" if most == np.inf else f"from {least} to {most}"
        raise ValueError(f"{name} must be a whole number {limits}, not {value!r}.")
    return int(value)


def _as_float(value: Any, what: str) -> float:
    if isinstance(value, numbers.Real | Decimal | np.bool_):
        return float(value)
    pandas = sys.modules.get("pandas")
    if value is None or value is np.ma.masked or (pandas is not None and value is pandas.NA):
        return np.nan
    kind = "text" if isinstance(value, str | bytes) else f"a {type(value).__name__}"
    raise NotNumericError(
        f"{what} holds {kind}, {str(value)[:40]!r}, where a number should be. Convert it to "
        "numbers first, for example with pandas.to_numeric, or read it with lpmode.read_table."
    )


def as_floats(values: Any, what: str = "x") -> Floats:
    """A float array of the same shape, with NaN for None, pandas.NA and masked entries."""
    if hasattr(values, "toarray"):
        values = values.toarray()
    if np.ma.isMaskedArray(values):
        hidden = np.ma.getmaskarray(values)
        return np.where(hidden, np.nan, as_floats(values.filled(0), what))
    if isinstance(values, Iterable) and not hasattr(values, "__getitem__"):
        values = list(values)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{what} has rows of different lengths; pad them with NaN.") from error
    if array.dtype.kind in "biuf":
        return array.astype(np.float64, copy=False)
    if array.dtype.kind in "mM":
        raise NotNumericError(f"{what} holds dates or durations. Convert them to numbers first.")
    items = np.asarray(values, dtype=object).ravel()  # NumPy has made text of any numbers.
    return np.array([_as_float(item, what) for item in items], float).reshape(array.shape)


def as_nonnegative(weights: Any, length: int, what: str) -> Floats:
    sizes = as_floats(weights, what)
    if sizes.shape not in ((length,), (length, 1)):
        raise ValueError(
            f"{what} must have one entry for each of the {length} observations, "
            f"not the shape {sizes.shape}."
        )
    if not (np.isfinite(sizes).all() and (sizes >= 0).all()):
        raise ValueError(f"{what} must be finite and not negative; use 0 to leave a value out.")
    if not sizes.any():
        raise ValueError("All weights are zero, so there is nothing to fit.")
    return sizes.ravel()


def as_weights(weights: Any, length: int) -> Floats:
    """Weights that are counts."""
    counts = as_nonnegative(weights, length, "weights")
    if np.count_nonzero(counts) > 1 and counts.sum() < 2:
        raise ValueError(
            f"The weights sum to {counts.sum():.3g}, but they are counts: their sum is the sample "
            "size. Multiply shares by the number of observations. find_modes and screen take "
            "survey or importance weights as sampling_weights=."
        )
    return counts


def refuse_missing(count: int, what: str) -> None:
    if count:
        raise ValueError(
            f"{what} has {count} missing (NaN) value{'s' * (count > 1)} and nan_policy is "
            "'raise'. Pass nan_policy='omit' to leave missing values out."
        )


def _refuse_shape(shape: tuple[int, ...]) -> NoReturn:
    raise ValueError(
        f"x must be one-dimensional (1-D), but has the shape {shape}. Pass one column "
        "of values, or use lpmode.screen to analyse every column."
    )


def as_column(x: Any) -> Any:
    """The only column of a table or matrix, with its name and type. Anything flat passes."""
    if isinstance(x, Iterable) and not hasattr(x, "__getitem__") and not hasattr(x, "shape"):
        return list(x)
    shape = tuple(getattr(x, "shape", ()))
    if len(shape) > 1 and shape[1:] != (1,):
        _refuse_shape(shape)  # The shape is the error, whatever the cells hold.
    if hasattr(x, "toarray"):
        return x.toarray()
    if len(shape) < 2:
        return x
    if hasattr(x, "iloc"):
        return x.iloc[:, 0]
    if hasattr(x, "column_names"):
        return x.column(0)
    return x.to_series() if hasattr(x, "get_column") else x


def one_dimensional(values: Floats) -> Floats:
    if values.ndim != 1 and values.shape[1:] != (1,):
        _refuse_shape(values.shape)
    if not values.size:
        raise ValueError("x is empty. Pass at least one value.")
    return np.asarray(values).ravel()


def name_of(x: Any, column: Any) -> str | None:
    name = x.column_names[0] if hasattr(x, "column_names") else getattr(column, "name", None)
    return None if name is None else str(name) or None


def as_sample(x: Any, weights: Any, nan_policy: str) -> Sample:
    """Numbers with optional counts. The result may share memory with `x`."""
    check_choice("nan_policy", nan_policy, ("omit", "raise"))
    column = as_column(x)
    values = one_dimensional(as_floats(column))
    counts = NO_WEIGHTS if weights is None else as_weights(weights, values.size)
    return clean_sample(values, counts, COUNTS, nan_policy, name_of(x, column))


def clean_sample(
    values: Floats, counts: Floats, weighting: str, nan_policy: str, name: str | None
) -> Sample:
    """Leave out what is missing or has no weight, and refuse what is infinite."""
    n_missing = 0
    if counts.size:
        values, counts = values[counts > 0], counts[counts > 0]
    finite = np.isfinite(values)
    if not finite.all():
        if infinite := int(np.isinf(values).sum()):
            raise ValueError(
                f"x has {infinite} infinite value{'s' * (infinite > 1)}. Remove them, or set "
                "them to NaN to have them left out."
            )
        n_missing = int(values.size - finite.sum())
        if nan_policy == "raise":
            refuse_missing(n_missing, "x")
        if n_missing == values.size:
            raise ValueError("Every value of x is missing (NaN). Pass at least one number.")
        values, counts = values[finite], counts[finite] if counts.size else counts
        if counts.size and weighting == COUNTS and counts.sum() <= 1 and np.ptp(values):
            raise ValueError("The weights of the values that are not missing sum to 1 or less.")
    return Sample(values, counts, n_missing, name, weighting)


def check_range(low: float, high: float) -> None:
    if float(high) - float(low) == np.inf:
        raise ValueError("The range of x overflows a float. Divide x by a constant first.")
