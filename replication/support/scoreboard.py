"""Set the saved results beside the paper's, and beside the record."""

import math
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from replication.support import report

_VERDICTS = ["agrees", "differs", "not comparable"]


def judged(name: str, folder: Path = report.RECORD) -> pd.DataFrame:
    return report.side_by_side([e for e in report.load(name, folder)["entries"] if "verdict" in e])


def scoreboard(names: Iterable[str], folder: Path = report.RECORD) -> pd.DataFrame:
    """A row for each number that the paper prints."""
    tables = {name: judged(name, folder) for name in names}
    return pd.concat(tables, names=["notebook"]).reset_index(level=0).reset_index(drop=True)


def totals(board: pd.DataFrame) -> pd.DataFrame:
    counts = pd.crosstab(board["notebook"], board["verdict"].str.partition(" (")[0])
    counts = counts.reindex(index=board["notebook"].unique(), columns=_VERDICTS, fill_value=0)
    counts.loc["all"] = counts.sum()
    return counts.rename_axis(columns=None).reset_index()


def drift(name: str, folder: Path, record: Path = report.RECORD) -> list[str]:
    """Each deterministic result in the record that the run in `folder` does not repeat."""
    if not (record / f"{name}.json").exists():
        return [f"{name} has no record"]
    found = {entry["quantity"]: entry["ours"] for entry in report.load(name, folder)["entries"]}
    problems = []
    for entry in report.load(name, record)["entries"]:
        recorded, now = entry["ours"], found.get(entry["quantity"], "absent")
        numeric = isinstance(recorded, float) and isinstance(now, float)
        same = math.isclose(recorded, now, rel_tol=1e-5) if numeric else recorded == now
        if entry["deterministic"] and not same:
            problems.append(f"{name}: {entry['quantity']} is {now}, but was recorded as {recorded}")
    return problems
