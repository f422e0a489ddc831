"""Write files whole or not at all, and tables that spreadsheets will not run."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a path to write to, which becomes `target` only if the block succeeds."""
    target = Path(os.path.realpath(target))
    if target.exists() and not target.is_file():
        raise ValueError(f"{target} is not a regular file, so it cannot be replaced.")
    draft = target.with_name(f".{uuid.uuid4().hex[:8]}-{target.name}")
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def inert(name: object) -> object:
    """An apostrophe makes a spreadsheet show a would-be formula as text."""
    risky = isinstance(name, str) and name.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{name}" if risky else name


def write_screen(frame: "pd.DataFrame", target: Path) -> None:
    # Brackets keep a list that starts with a minus sign from being read as a formula.
    table = frame.assign(modes=[str(modes.tolist()) for modes in frame["modes"]])
    table.index = table.index.map(inert)
    with replacing(target) as draft:
        separator = "\t" if ".tsv" in target.suffixes else ","
        table.to_csv(draft, sep=separator, index_label="variable")
