"""`screen`: the modes of every variable of a matrix."""

import warnings
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from lpmode._auto.find import find_in_sample
from lpmode._auto.method import AutoMethod
from lpmode._input.matrices import Matrix, is_instance
from lpmode._input.options import Options
from lpmode._input.validation import (
    NO_WEIGHTS,
    as_sample,
    as_weights,
    check_choice,
    check_count,
    refuse_missing,
)
from lpmode._paper.fit import Fit
from lpmode._paper.method import PaperMethod
from lpmode._results.base import ModeResult
from lpmode._results.blocks import Counts, Method, variables_per_block
from lpmode._results.display import Displayed, plural
from lpmode._runtime.parallel import map_blocks
from lpmode._runtime.warnings import BadVariableWarning
from lpmode.kernels import status
from lpmode.kernels.jit import Floats

if TYPE_CHECKING:
    import pandas as pd

_ROWS_SHOWN = 10


@dataclass(frozen=True)
class Job:
    """What to do with each variable. It travels to Dask's workers."""

    method: Method
    weights: Floats
    nan_policy: str

    def run(self, matrix: Matrix, variables: range) -> Counts:
        block, text = matrix.block(variables)
        weights = self.weights
        if weights.size and not weights.all():
            block, weights = np.ascontiguousarray(block[:, weights > 0]), weights[weights > 0]
        missing = np.count_nonzero(np.isnan(block), axis=1) * ~text
        if self.nan_policy == "raise" and missing.any():
            first = int(missing.argmax())
            refuse_missing(int(missing[first]), f"The variable {matrix.names[variables[first]]!r}")
        counts = self.method.count(block, weights)
        counts.status[text] = status.NOT_NUMERIC
        counts.columns["n_missing"] = missing
        return counts


def _qvalues(pvalues: Floats, tested: np.ndarray) -> Floats:
    """Benjamini and Hochberg's adjustment. Untested variables change no other's value."""
    qvalues = pvalues.copy()
    order = np.flatnonzero(tested)[np.argsort(pvalues[tested])]
    scaled = pvalues[order] * order.size / np.arange(1, order.size + 1)
    qvalues[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return qvalues


class Screen(Displayed):
    """The result of `screen`. It refers to the matrix, and does not copy it."""

    def __init__(self, matrix: Matrix, job: Job, counts: Counts) -> None:
        self._matrix, self._job, self._counts = matrix, job, counts
        if "pvalue" in counts.columns:
            tested = counts.status == status.OK
            counts.columns["qvalue"] = _qvalues(counts.columns["pvalue"], tested)

    def __len__(self) -> int:
        return self._matrix.count

    @cached_property
    def _names(self) -> "pd.Index":
        import pandas as pd

        names = self._matrix.names
        return names if isinstance(names, pd.Index) else pd.Index(names)

    def _frame(self, rows: np.ndarray) -> "pd.DataFrame":
        import pandas as pd

        counts = self._counts
        stops, flat = np.cumsum(counts.n_modes), counts.modes.copy()
        bounds = zip((stops - counts.n_modes)[rows].tolist(), stops[rows].tolist(), strict=True)
        modes = np.fromiter((flat[start:stop] for start, stop in bounds), object, rows.size)
        n = counts.n[rows]
        columns = {
            "n": n.astype(np.int64) if (n == n.round()).all() else n,
            "n_modes": counts.n_modes[rows],
            "modes": modes,
        }
        for name in ("pvalue", "qvalue", "separation", "n_point_masses", "n_missing"):
            if name in counts.columns:
                columns[name] = counts.columns[name][rows]
        columns["status"] = np.array(status.NAMES, object)[counts.status[rows]]
        return pd.DataFrame(columns, index=self._names[rows])

    def to_frame(self) -> "pd.DataFrame":
        """A row for each variable, in the matrix's order and under its name.

        The columns are `n`, `n_modes`, `modes`, `n_missing` and `status`. The automatic method
        adds `pvalue`, `qvalue` (Benjamini-Hochberg), `separation` and `n_point_masses`.
        A variable that could not be analysed has no modes, and its `status` says why.
        """
        return self._frame(np.arange(len(self)))

    def _strongest(self, count: int) -> "pd.DataFrame":
        """The rows to show first, without the columns that would crowd a screen."""
        columns, n_modes = self._counts.columns, self._counts.n_modes
        keys = (-columns["separation"], columns["pvalue"]) if "pvalue" in columns else (-n_modes,)
        frame = self._frame(np.lexsort(keys)[:count])
        return frame.drop(columns=["n_missing", "n_point_masses"], errors="ignore")

    def _shown(self) -> "pd.DataFrame":
        return self._strongest(_ROWS_SHOWN)

    def fit(self, name: Any = None, *, position: int | None = None) -> ModeResult:
        """The full result for one variable, by its name or else by its position."""
        names = self._names
        if position is None:
            try:
                position = names.get_loc(name)
            except KeyError:
                raise KeyError(f"No variable is named {name!r}.") from None
            if not isinstance(position, int | np.integer):
                raise KeyError(f"Several variables are named {name!r}. Pass position= instead.")
        position = check_count("position", position, 0, len(self) - 1)
        values = self._matrix.raw(position)
        method, weights = self._job.method, self._job.weights if self._job.weights.size else None
        sample = as_sample(values, weights, "omit")._replace(name=str(names[position]))
        if isinstance(method, PaperMethod):
            return Fit(sample, method)
        return find_in_sample(sample, Options())

    def _troubles(self) -> str:
        times = np.bincount(self._counts.status)
        return ", ".join(
            f"{n:,} {status.NAMES[code]}" for code, n in enumerate(times) if n and code
        )

    def summary(self) -> str:
        """The result in plain words."""
        counts = self._counts
        one, two, more = np.bincount(np.minimum(counts.n_modes, 3), minlength=4)[1:]
        text = (
            f"{plural(len(self), 'variable')}: {one:,} with one mode, {two:,} with two and "
            f"{more:,} with more."
        )
        if "qvalue" in counts.columns:
            proven = (counts.columns["qvalue"] <= 0.1).sum()
            text += (
                f" More than one mode is proven for {proven:,}, at a false discovery rate of 10%."
            )
        if troubles := self._troubles():
            text += f" Not analysed in full: {troubles}."
        return text


def screen(
    X: Any,
    method: str = "auto",
    *,
    axis: int = 0,
    weights: Any = None,
    nan_policy: str = "omit",
    progress: bool | None = None,
    **options: Any,
) -> Screen:
    """Find the modes of every variable of a matrix, block by block on all cores.

    A variable that is constant, all missing, infinite or not numeric gets a status, and the
    rest go on; one `BadVariableWarning` counts them all. Ctrl-C stops the work.

    Parameters
    ----------
    X : array, DataFrame, sparse matrix or Dask array
        NumPy arrays may be masked or memory-mapped; frames may be pandas or polars. A Dask
        array runs on the active scheduler or cluster.
    method : {"auto", "paper"}
        Run `find_modes` or `fit` on each variable.
    axis : {0, 1}
        The axis along which the observations run: 0 if each column is a variable.
    weights : array_like, optional
        How many times each observation was seen.
    nan_policy : {"omit", "raise"}
        Leave each variable's missing values out and count them, or refuse them.
    progress : bool, optional
        Always or never show a progress bar. By default long work does.
    **options
        For the paper's method: `reference`, `max_order`, `criterion`, `estimator` and `terms`.

    Examples
    --------
    >>> import numpy as np, lpmode
    >>> X = np.random.default_rng(0).normal(size=(400, 3))
    >>> X[:200, 2] += 6
    >>> lpmode.screen(X).to_frame()["qvalue"].lt(0.01).tolist()
    [False, False, True]
    """
    check_choice("method", method, ("auto", "paper"))
    check_choice("nan_policy", nan_policy, ("omit", "raise"))
    if unknown := options.keys() - {"reference", "max_order", "criterion", "estimator", "terms"}:
        raise TypeError(f"screen() has no option {min(unknown)!r}.")
    if method == "auto" and options:
        raise ValueError(
            f"{min(options)} is an option of method='paper'; 'auto' chooses for itself."
        )
    matrix = Matrix(X, check_count("axis", axis, -2, 1) % 2)
    job = Job(
        AutoMethod() if method == "auto" else PaperMethod.checked(**options),
        NO_WEIGHTS if weights is None else as_weights(weights, matrix.length),
        nan_policy,
    )
    if is_instance(X, "dask.array", "Array"):
        from lpmode._screen.dask import run_on_dask

        parts = run_on_dask(matrix.data, job, progress)
    else:
        size = variables_per_block(matrix.length)
        work = partial(job.run, matrix)
        parts = list(map_blocks(work, matrix.count, size, unit=" variables", progress=progress))
    result = Screen(matrix, job, Counts.joined(parts))
    if troubles := result._troubles():
        message = f"Some variables could not be analysed in full: {troubles}. See `status`."
        warnings.warn(message, BadVariableWarning, stacklevel=2)
    return result
