"""One variable's result as a table or as JSON."""

from typing import Any

import numpy as np
import pandas as pd

from lpmode._auto.result import FoundModes
from lpmode._results.bootstrap import Bootstrap

_SCALARS = (
    "n", "n_missing", "n_modes", "pvalue", "status", "separation", "n_outliers", "resolution",
    "effective_n",
)  # fmt: skip
_ARRAYS = ("modes", "antimodes", "masses", "evidence", "point_mass", "prominence", "tops", "notes")


def _plain(value: Any) -> Any:
    """Durations become seconds, timestamps ISO 8601 text, and what is not finite becomes null."""
    if isinstance(value, str):
        return value
    if np.ndim(value) or isinstance(value, tuple):
        return [_plain(item) for item in value]
    if pd.isna(value):
        return None
    if isinstance(value, np.datetime64 | pd.Timestamp):
        return pd.Timestamp(value).isoformat()
    if isinstance(value, np.timedelta64 | pd.Timedelta):
        return pd.Timedelta(value).total_seconds()
    return np.asarray(value).item() if np.isfinite(value) else None


def as_json(result: FoundModes, intervals: Bootstrap | None) -> dict[str, Any]:
    report = {key: _plain(getattr(result, key)) for key in (*_SCALARS, *_ARRAYS)}
    for key in ("low", "high", "antimode_low", "antimode_high"):
        count = len(result.antimodes) if key.startswith("antimode") else result.n_modes
        report[key] = _plain(getattr(intervals, key)) if intervals else [None] * count
    return report | {"type": result._clock.gives}


def _cuts_above(result: FoundModes) -> np.ndarray:
    """For each mode, the position of the cut above it; past the end for the last on a line."""
    cuts = np.searchsorted(result._antimodes, result._modes)
    return cuts % result.n_modes if result._axis.period else np.arange(result.n_modes)


def as_table(result: FoundModes, intervals: Bootstrap | None) -> pd.DataFrame:
    """A row for each mode, with the cuts on either side."""
    frame, cuts, above = result.to_frame(), pd.Series(result.antimodes), _cuts_above(result)
    table = frame[["mode"]]
    if intervals:
        table = table.assign(low=intervals.low, high=intervals.high)
    return table.assign(
        cut_below=cuts.reindex(np.roll(above, 1)).array,
        cut_above=cuts.reindex(above).array,
        **{name: frame[name] for name in ("mass", "evidence", "prominence", "point_mass")},
    )
