"""What one notebook found: shown beside the paper's numbers, and saved for the scoreboard."""

import json
import os
import platform
import shutil
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lpmode._runtime.files import replacing
from lpmode._runtime.text import number
from replication.support import printed, rules
from replication.support.claims.finding import UNCHECKED, Finding

OUTPUT = Path(__file__).parents[1] / "output"
RECORD = Path(__file__).parents[1] / "results"
_PACKAGES = ("lpmode", "numba", "numpy", "scipy", "pandas", "scikit-learn", "diptest", "KDEpy")


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return float(f"{value:.10g}") if np.isfinite(value) else None
    return value


def _one_a_line(items: list[dict]) -> str:
    """JSON whose diffs are easy to read."""
    return "[\n" + ",\n".join(map(json.dumps, items)) + "\n]"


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
        self._record = load(name, RECORD) if recorded else None
        self._given = settings
        self.settings = settings | self._record["settings"] if self._record else settings
        self._claims: dict[str, dict] = {}
        self._entries: list[dict] = []
        self._tables: dict[str, pd.DataFrame] = {}

    def _add(self, quantity: str, ours: Any, standing: str, **more: Any) -> None:
        self._entries = [entry for entry in self._entries if entry["quantity"] != quantity]
        self._entries.append({"quantity": quantity, "ours": ours, "standing": standing, **more})

    @property
    def _small(self) -> bool:
        return any(self.settings.get(name, size) < size for name, size in printed.SIZES.items())

    def check_settings(self) -> None:
        """Refuse to draw the record beside results that have other data or settings."""
        for name, value in self._given.items():
            if value != self.settings[name]:
                raise ValueError(
                    f"The record was made with {name} = {self.settings[name]!r}, not {value!r}. "
                    "Set recorded to False to run with your own."
                )

    def compare(self, ours: dict[str, Any], standing: str, *, only: str = "") -> pd.DataFrame:
        """Judge every printed number whose name matches the pattern `only`."""
        table, paper = printed.applications(), printed.numbers(self._name)
        table = table[(table["application"] == self._name) & table["quantity"].str.contains(only)]
        for _, quantity, text, kind, role in table.itertuples(index=False):
            value, varies = _plain(ours.get(quantity)), kind in rules.RANDOM_KINDS
            if role == "inferred":
                verdict, text = rules.INFERRED, f"{text} (inferred)"
            elif standing != "original":
                verdict = f"{rules.NOT_COMPARABLE} ({standing})"
            elif varies and self._small:
                verdict = rules.TOO_SMALL
            else:
                verdict = rules.verdict(kind, quantity, value, paper)
            fixed = not varies and standing != "simulated"
            self._add(
                quantity,
                value,
                standing,
                paper=text,
                verdict=verdict,
                role=role,
                deterministic=fixed,
            )
        return side_by_side(self._entries[len(self._entries) - len(table) :])

    def compare_cells(self, cells: pd.DataFrame) -> None:
        """Keep the verdicts of `rules.beside_simulation`."""
        add = partial(self._add, standing="original", deterministic=False)
        for cell in cells.itertuples():
            name = f"{cell.distribution}, n = {cell.n}, {cell.method}"
            role = "extreme cell" if cell.printed in (0, 100) else "cell"
            add(
                name,
                _plain(cell.correct),
                paper=f"{cell.printed:g}",
                verdict=cell.verdict,
                role=role,
            )
            add(
                f"{name}, deviation",
                float(f"{cell.sd:.5g}"),
                paper=f"{cell.printed_sd} (impossible)" if cell.impossible else cell.printed_sd,
                verdict=cell.sd_verdict,
                role="deviation" if float(cell.printed_sd) else "zero deviation",
            )

    def claim(self, key: str, finding: Finding, standing: str = "original") -> pd.DataFrame:
        """Keep the verdict on one of `printed.claims`, and return it as a row of that table."""
        if standing != "original":
            evidence = f"We did not find the paper's data. On {standing} data, {finding.evidence}"
            finding = Finding(UNCHECKED, evidence)
        elif self._small:
            finding = finding._replace(verdict=rules.TOO_SMALL)
        row = printed.claims().loc[[key]].assign(**finding._asdict())
        self._claims[key] = finding._asdict()
        return row

    def note(self, ours: dict[str, Any], standing: str) -> None:
        """Keep deterministic results that the paper does not have, so that drift shows.

        Those of `find_modes` do not belong here: the record is of the paper's method.
        """
        for quantity, value in ours.items():
            self._add(quantity, _plain(value), standing, deterministic=standing != "simulated")

    def keep(self, name: str, table: pd.DataFrame) -> None:
        self._tables[name] = table

    def table(self, name: str, compute: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        """A costly table, which has no index: the record's if it has one, else computed now."""
        reuse = self._record and (RECORD / f"{self._name}-{name}.csv").exists()
        table = load_table(self._name, name, RECORD) if reuse else compute()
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
        claims = [{"key": key} | finding for key, finding in self._claims.items()]
        lists = f'"claims": {_one_a_line(claims)},\n"entries": {_one_a_line(self._entries)}'
        with replacing(self._folder / f"{self._name}.json") as draft:
            draft.write_text(f"{json.dumps(about)[:-1]},\n{lists}}}\n")


def load(name: str, folder: Path = RECORD) -> dict:
    return json.loads((folder / f"{name}.json").read_text())


def load_table(name: str, table: str, folder: Path = RECORD) -> pd.DataFrame:
    return pd.read_csv(folder / f"{name}-{table}.csv")


def record(name: str, folder: Path) -> None:
    """Make the results that a notebook saved in `folder` the recorded ones."""
    tables = [f"{name}-{table}.csv" for table in load(name, folder)["tables"]]
    for file in (f"{name}.json", *tables):
        shutil.copy(folder / file, RECORD)
