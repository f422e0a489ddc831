"""What `find` and `screen` share: the input, the options and the files that they write."""

import os
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import pandas as pd

import lpmode
from lpmode._input.options import Options
from lpmode._runtime.extras import require
from lpmode._runtime.files import replacing
from lpmode.cli.arguments import DESCRIBING_COLUMNS, METHOD_OPTIONS, READING_OPTIONS

TEXT_ENDINGS = (".csv", ".tsv", ".csv.gz", ".tsv.gz")
_LIBRARIES = {".parquet": "pyarrow", ".xlsx": "openpyxl"}
_PICTURE_ENDINGS = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def given(arguments: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def read(arguments: Namespace, wanted: list[str], beside: list[str]) -> pd.DataFrame:
    """The `wanted` columns with those `beside` them, or the whole table if none is wanted."""
    source = sys.stdin.buffer if arguments.file == "-" else arguments.file
    options = given(arguments, READING_OPTIONS)
    options["columns"] = [*wanted, *beside] if wanted else []
    return lpmode.read_table(source, **options)


def _check_output(target: Path, source: str, endings: tuple[str, ...]) -> None:
    if not target.name.lower().endswith(endings):
        raise ValueError(f"{target} must end in one of {', '.join(endings)}.")
    if not (target.parent.is_dir() and os.access(target.parent, os.W_OK)):
        raise ValueError(f"Cannot write {target}: {target.parent} is not a writable folder.")
    if target.exists() and Path(source).exists() and target.samefile(source):
        raise ValueError(f"{target} is the input file. Choose another name for the output.")


def check_before_work(arguments: Namespace) -> None:
    """Whatever can be refused without reading the file."""
    Options.checked(**given(arguments, METHOD_OPTIONS))
    if arguments.by is not None and arguments.effective_n is not None:
        raise ValueError(
            "effective_n cannot be combined with by, since one sample size cannot describe "
            "several groups."
        )
    if len(set(names := given(arguments, DESCRIBING_COLUMNS).values())) < len(names):
        raise ValueError("One column cannot be both the groups and the weights, or both weights.")
    if arguments.out:
        _check_output(arguments.out, arguments.file, (*TEXT_ENDINGS, *_LIBRARIES))
        if library := _LIBRARIES.get(arguments.out.suffix.lower()):
            require(library, "files")
    if arguments.plot:
        _check_output(arguments.plot, arguments.file, _PICTURE_ENDINGS)
        require("matplotlib", "plot").use("agg")


def save_picture(figure: Any, target: Path) -> None:
    with replacing(target) as draft:
        figure.savefig(draft, dpi=200)
