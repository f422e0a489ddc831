"""What one notebook found: shown beside the paper's numbers, and saved for the scoreboard."""

import json
import os
import platform
import shutil
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lpmode._results.display import number
from lpmode._runtime.files import replacing
from replication.support import printed

OUTPUT = Path(__file__).parents[1] / "output"
RECORD = Path(__file__).parents[1] / "results"
_PACKAGES = ("lpmode", "numba", "numpy", "scipy", "pandas", "scikit-learn", "diptest", "KDEpy")


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return float(f"{value:.10g}") if np.isfinite(value) else None
    return value


def written(value: Any) -> str:
    return "none" if value is None else number(value) if isinstance(value, float) else str(value)


def side_by_side(entries: list[dict]) -> pd.DataFrame:
    rows = [(e["quantity"], e["paper"], written(e["ours"]), e["verdict"]) for e in entries]
    return pd.DataFrame(rows, columns=["quantity", "paper", "ours", "verdict"])


class Report:
    """`settings` are the notebook's parameters, the seed among them.

    With `recorded`, the costly tables and the settings are those of the full run on record.
    """

    def __init__(
        self, name: str, results_dir: str, recorded: bool = False, **settings: Any
    ) -> None:
        self._name, self._folder = name, Path(results_dir or OUTPUT)
        self._record = load(name) if recorded else None
        self.settings = self._record["settings"] if self._record else settings
        self._entries: list[dict] = []
        self._tables: dict[str, pd.DataFrame] = {}

    def _add(self, quantity: str, ours: Any, standing: str, **more: Any) -> None:
        self._entries = [entry for entry in self._entries if entry["quantity"] != quantity]
        self._entries.append({"quantity": quantity, "ours": ours, "standing": standing, **more})

    def compare(
        self, ours: dict[str, Any], standing: str, spread: float = np.nan, *, only: str = ""
    ) -> pd.DataFrame:
        """Judge every printed number whose name matches the pattern `only`."""
        table = printed.applications()
        table = table[(table["application"] == self._name) & table["quantity"].str.contains(only)]
        for _, quantity, paper, kind in table.itertuples(index=False):
            value, verdict = _plain(ours.get(quantity)), f"not comparable ({standing})"
            if standing == "original":
                verdict = printed.verdict(kind, paper, value, spread)
            fixed = kind not in printed.RANDOM_KINDS and standing != "simulated"
            self._add(quantity, value, standing, paper=paper, verdict=verdict, deterministic=fixed)
        return side_by_side(self._entries[len(self._entries) - len(table) :])

    def compare_cells(self, cells: pd.DataFrame) -> None:
        for cell in cells.itertuples():
            self._add(
                f"{cell.distribution}, n = {cell.n}, {cell.method}",
                _plain(cell.correct),
                "original",
                paper=f"{cell.printed:g}",
                verdict=cell.verdict,
                deterministic=False,
            )

    def note(self, ours: dict[str, Any], standing: str) -> None:
        """Keep deterministic results that the paper does not have, so that drift shows."""
        for quantity, value in ours.items():
            self._add(quantity, _plain(value), standing, deterministic=standing != "simulated")

    def keep(self, name: str, table: pd.DataFrame) -> None:
        self._tables[name] = table

    def table(self, name: str, compute: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        """A costly table, read from the record or computed now, and kept. It has no index."""
        table = load_table(self._name, name) if self._record else compute()
        self.keep(name, table)
        return table

    def save(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        for name, table in self._tables.items():
            with replacing(self._folder / f"{self._name}-{name}.csv") as draft:
                table.to_csv(draft, index=False, float_format="%.5g")
        about = {
            "settings": self.settings,
            "versions": {"python": platform.python_version()} | {p: version(p) for p in _PACKAGES},
            "machine": f"{platform.machine()}, {os.cpu_count()} cores",
            "tables": list(self._tables),
        }
        if self._record:
            about |= {key: self._record[key] for key in ("versions", "machine")}
            about["recorded"] = True
        entries = ",\n".join(json.dumps(entry) for entry in self._entries)  # a line each, for diffs
        with replacing(self._folder / f"{self._name}.json") as draft:
            draft.write_text(f'{json.dumps(about)[:-1]},\n"entries": [\n{entries}\n]}}\n')


def load(name: str, folder: Path = RECORD) -> dict:
    return json.loads((folder / f"{name}.json").read_text())


def load_table(name: str, table: str, folder: Path = RECORD) -> pd.DataFrame:
    return pd.read_csv(folder / f"{name}-{table}.csv")


def record(name: str, folder: Path) -> None:
    """Make the results that a notebook saved in `folder` the recorded ones."""
    tables = [f"{name}-{table}.csv" for table in load(name, folder)["tables"]]
    for file in (f"{name}.json", *tables):
        shutil.copy(folder / file, RECORD)


def judge_targets(rows: list[tuple], large_enough: bool) -> pd.DataFrame:
    """Each row is a measure, its value, "≥" or "≤", the bound and, if any, the peers' values."""
    judged = []
    for measure, value, sign, bound, *peers in rows:
        met = value >= bound if sign == "≥" else value <= bound
        verdict = ("met" if met else "MISSED") if large_enough else "too small a run"
        judged.append((measure, f"{value:.3g}", f"{sign} {bound:g}", verdict, *peers))
    return pd.DataFrame(
        judged, columns=["measure", "ours", "target", "verdict", "peers"][: len(judged[0])]
    )
