"""`lpmode find` and `lpmode screen`."""

import json
import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import lpmode
from lpmode._input.columns import choose_column
from lpmode._results.display import as_text
from lpmode._runtime.extras import require
from lpmode._runtime.files import replacing, write_screen
from lpmode.cli.arguments import READING_OPTIONS

_ROWS_LISTED = 20


def _read(arguments: Namespace) -> pd.DataFrame:
    source = sys.stdin.buffer if arguments.file == "-" else arguments.file
    return lpmode.read_table(source, **{key: getattr(arguments, key) for key in READING_OPTIONS})


def _check_output(target: Path | None, source: str, endings: tuple[str, ...]) -> None:
    """Before the work, not after it."""
    if target is None:
        return
    if not target.name.lower().endswith(endings):
        raise ValueError(f"{target} must end in one of {', '.join(endings)}.")
    if not (target.parent.is_dir() and os.access(target.parent, os.W_OK)):
        raise ValueError(f"Cannot write {target}: {target.parent} is not a writable folder.")
    if target.exists() and Path(source).exists() and target.samefile(source):
        raise ValueError(f"{target} is the input file. Choose another name for the output.")


def _json_ready(values: Any) -> list[float | None]:
    return [float(value) if np.isfinite(value) else None for value in values]


def find(arguments: Namespace) -> None:
    _check_output(arguments.plot, arguments.file, (".png", ".pdf", ".svg", ".jpg", ".jpeg"))
    if arguments.plot:
        require("matplotlib", "plot").use("agg")
    column = choose_column(_read(arguments), arguments.column)
    result = lpmode.find_modes(column)
    intervals = result.bootstrap()
    if arguments.plot:
        with replacing(arguments.plot) as draft:
            result.plot()[0].figure.savefig(draft, dpi=200)
    table = result.to_frame().assign(low=intervals.low, high=intervals.high)
    if not arguments.json:
        table = table[["mode", "low", "high", "mass", "evidence"]]
        print(
            result.summary(), as_text(table).to_string(index=False), intervals.summary(), sep="\n\n"
        )
        return
    report = {"column": str(column.name)}
    report |= {
        key: getattr(result, key) for key in ("n", "n_missing", "n_modes", "pvalue", "status")
    }
    arrays = {
        key: getattr(result, key)
        for key in ("modes", "antimodes", "masses", "evidence", "point_mass")
    }
    arrays |= {"low": intervals.low, "high": intervals.high}
    print(json.dumps(report | {key: _json_ready(values) for key, values in arrays.items()}))


def _mapped(arguments: Namespace) -> np.ndarray | None:
    """A .npy matrix stays on disk, whatever its size."""
    if not arguments.file.endswith(".npy") or arguments.missing:
        return None
    try:
        array = np.load(arguments.file, mmap_mode="r")
    except (ValueError, EOFError):
        return None  # `read_table` says what is wrong.
    return array if np.ndim(array) == 2 else None


def screen(arguments: Namespace) -> None:
    _check_output(arguments.out, arguments.file, (".csv", ".tsv", ".csv.gz", ".tsv.gz"))
    by_rows = arguments.variables == "rows"
    matrix: Any = _mapped(arguments)
    if matrix is None:
        matrix = _read(arguments)
        if by_rows and matrix.shape[1] > 1 and pd.api.types.is_string_dtype(matrix.iloc[:, 0]):
            matrix = matrix.set_index(matrix.columns[0])  # names, some of them repeated
    result = lpmode.screen(matrix, axis=int(by_rows))
    unnamed = isinstance(matrix, np.ndarray) or (
        by_rows and isinstance(matrix.index, pd.RangeIndex)
    )

    def named(frame: pd.DataFrame) -> pd.DataFrame:
        word = "row" if by_rows else "column"
        return frame.rename(index=lambda position: f"{word} {position + 1}") if unnamed else frame

    if arguments.out:
        write_screen(named(result.to_frame()), arguments.out)
    strongest = named(result._strongest(_ROWS_LISTED))
    print(result.summary(), as_text(strongest).to_string(), sep="\n\n")
    if arguments.out:
        print(f"\nThe whole table is in {arguments.out}.")
