"""Turn the statistics of the test into p-values, by their simulated null distributions.

`null_table.json` is written by `python -m replication.support.null_table`, which gives the reasons.
"""

import json
from functools import cache
from importlib.resources import files

import numpy as np

from lpmode.kernels.jit import Floats

_SMALLEST = 1e-300
_LARGEST = 0.99  # for a model that has a valley at all
_TWO_VALUES = 0.5  # Rounding could give any two values, so they speak neither way.
# Beyond the table, log p goes on falling as it does between the table's last levels, which is
# far slower than the 1/2 of a likelihood ratio.
_TAIL_SLOPE = 0.2
_DIP_WEIGHT = 60.0  # the test adds this times the dip and the root of n to the loss


@cache
def _table() -> dict[str, Floats]:
    text = files("lpmode._auto").joinpath("null_table.json").read_text()
    return {name: np.array(entry, float) for name, entry in json.loads(text).items()}


def _looked_up(name: str, statistic: Floats, n: Floats) -> Floats:
    """Interpolate the critical values in log n, and then log p in the statistic."""
    table, has_valley = _table(), statistic > -np.inf
    statistic = statistic.clip(-1e9, 1e9)
    log_sizes, log_levels = np.log(table["sizes"]), np.log(table["levels"])
    place = np.interp(np.log(np.maximum(n, 1)), log_sizes, np.arange(log_sizes.size))
    row = np.minimum(place.astype(int), log_sizes.size - 2)
    lower, upper = table[name][row], table[name][row + 1]
    critical = lower + (place - row)[:, None] * (upper - lower)
    passed = (statistic[:, None] >= critical).sum(axis=1)
    at, rows = np.clip(passed - 1, 0, log_levels.size - 2), np.arange(statistic.size)
    slope = np.diff(log_levels)[at] / (critical[rows, at + 1] - critical[rows, at])
    inside = log_levels[at] + slope * (statistic - critical[rows, at])
    beyond = log_levels[-1] - _TAIL_SLOPE * (statistic - critical[:, -1])
    pvalues = np.exp(np.minimum(np.where(passed < log_levels.size, inside, beyond), 0))
    weak = np.exp(np.minimum(statistic - critical[:, 0], 0) * _TAIL_SLOPE)
    pvalues = np.where(passed > 0, pvalues, 1 - (1 - table["levels"][0]) * weak)
    return np.where(has_valley, pvalues.clip(_SMALLEST, _LARGEST), 1.0)


def against_one_mode(valleys: Floats, dip: Floats) -> Floats:
    """The dip needs no model, which helps most where samples are small."""
    return valleys + _DIP_WEIGHT * np.nan_to_num(dip)


def pvalue_of_one_mode(valleys: Floats, dip: Floats, n: Floats) -> Floats:
    return np.where(
        np.isnan(dip), _TWO_VALUES, _looked_up("one", against_one_mode(valleys, dip), n)
    )


def pvalue_of_valleys(valleys: Floats, n: float) -> Floats:
    """For at most k modes, from the valleys that must be filled to leave k."""
    return _looked_up("more", valleys, np.full(valleys.size, n))
