"""Which observations are analysed together: the groups of `by=`, less those of no weight."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from lpmode._input.matrices import is_instance
from lpmode.kernels.jit import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd


def _aligned(labels: Any, observations: Any) -> Any:
    """A Series that names the same observations in another order is matched by name."""
    if is_instance(labels, "pandas", "Series") and is_instance(observations, "pandas", "Index"):
        index = labels.index
        if index.is_unique and observations.is_unique and len(index) == len(observations):
            order = index.get_indexer(observations)
            return labels.iloc[order] if (order >= 0).all() else labels
    return labels


def _coded(labels: Any, length: int) -> tuple[Ints, "pd.Index"]:
    import pandas as pd

    if isinstance(labels, np.ma.MaskedArray):
        labels = labels.tolist()
    if isinstance(labels, list | tuple):
        labels = pd.Series(labels)  # NumPy would make text of None and NaN among text.
    elif not isinstance(labels, pd.Series | pd.Index | pd.Categorical):
        labels = np.asarray(labels)
    if (shape := labels.shape) != (length,):
        raise ValueError(
            f"by must be the name of one column, or have a label for each of the {length:,} "
            f"observations, but it has the shape {shape}."
        )
    codes, names = pd.factorize(pd.Series(labels), sort=True)
    return codes, pd.Index(names)


def _members(codes: Ints, count: int) -> list[Ints]:
    order = np.argsort(codes, kind="stable")
    return np.split(order, np.searchsorted(codes[order], np.arange(count)))[1:]


class Groups:
    """Without `by` there is one group, and `labels` is None.

    `codes` has each observation's group, or -1 if it has none. `counted` has -1 also where the
    weight is 0. Both are None if every observation is in the one group.
    """

    def __init__(self, by: Any, weights: Floats, observations: Any) -> None:
        self.length, self.count, self.n_unlabelled = len(observations), 1, 0
        self.labels: pd.Index | None = None
        self.codes: Ints | None = None
        self.counted: Ints | None = None
        weighs = weights > 0 if weights.size else np.True_
        if by is not None:
            codes, labels = _coded(_aligned(by, observations), self.length)
            self.n_unlabelled = int(((codes < 0) & weighs).sum())
            present = np.unique(codes[(codes >= 0) & weighs])
            if not present.size:
                raise ValueError("Every label of by is missing, so there is no group to screen.")
            self.labels, self.count = labels[present], present.size
            # Small integers sort several times faster.
            renumbered = np.full(len(labels) + 1, -1, np.min_scalar_type(-self.count - 1))
            renumbered[present] = np.arange(self.count)
            self.codes = renumbered[codes]
            self.counted = np.where(weighs, self.codes, -1)
        elif not weighs.all():
            self.counted = np.where(weighs, np.int8(0), np.int8(-1))

    @cached_property
    def members(self) -> list:
        """For each group, an index to its observations."""
        return [slice(None)] if self.codes is None else _members(self.codes, self.count)

    @cached_property
    def counted_members(self) -> list:
        """For each group, an index to its observations of positive weight."""
        return [slice(None)] if self.counted is None else _members(self.counted, self.count)
