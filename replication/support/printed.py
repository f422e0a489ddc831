"""The numbers that the paper prints, and the rule by which ours agree with them."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_FOLDER = Path(__file__).parents[1] / "paper"
AGREES, DIFFERS = "agrees", "differs"

# One rule for each kind of number, the same in every application.
RULES = {
    "exact": "Counts, years and kept orders: equal.",
    "rounded": "Coefficients and estimates: within one unit of the last printed digit.",
    "position": "Modes: within a tenth of the data's standard deviation.",
    "limit": "Ends of intervals: as modes.",
    "quantile": "Modes of d on [0, 1]: within 0.03, a tenth of a uniform's standard deviation.",
    "error": "Standard errors and deviations: within a factor of 1.5.",
    "share": "Per cent of genes: within 2.5 points.",
    "accuracy": "Per cent classified right: within 2.5 points, about two standard errors.",
    "cell": "Simulation cells: within two standard errors of the difference of two shares.",
}
RANDOM_KINDS = ("limit", "error", "accuracy", "cell")  # These vary with the seed and the size.


def applications() -> pd.DataFrame:
    """`printed` stays text, to keep its digits."""
    return pd.read_csv(_FOLDER / "applications.csv", dtype=str)


def numbers(application: str) -> pd.Series:
    return applications().query("application == @application").set_index("quantity")["printed"]


def simulation() -> pd.DataFrame:
    return pd.read_csv(_FOLDER / "simulation.csv")


def verdict(kind: str, printed: str, ours: Any, spread: float) -> str:
    """`ours` is None where we found no such thing; `spread` is the data's standard deviation."""
    if ours is None:
        return DIFFERS
    if kind == "exact":
        return AGREES if str(ours) == printed else DIFFERS
    if kind == "error":
        return AGREES if 1 / 1.5 <= ours / float(printed) <= 1.5 else DIFFERS
    allowed = {
        "rounded": 10.0 ** -len(printed.partition(".")[2]),
        "position": spread / 10,
        "limit": spread / 10,
        "quantile": 0.03,
        "share": 2.5,
        "accuracy": 2.5,
    }[kind]
    return AGREES if abs(ours - float(printed)) <= allowed else DIFFERS


def beside_simulation(table: pd.DataFrame) -> pd.DataFrame:
    """The cells of `lpmode.simulation.run` that the paper has too, with its value and a verdict."""
    cells = table.merge(simulation())
    ours, theirs = cells["replications"], 1000
    pooled = (cells["correct"] * ours + cells["printed"] * theirs) / (ours + theirs)
    error = np.sqrt(pooled * (100 - pooled) * (1 / ours + 1 / theirs))
    close = (cells["correct"] - cells["printed"]).abs() <= 2 * error
    return cells.assign(verdict=np.where(close, AGREES, DIFFERS))
