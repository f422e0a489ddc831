"""Write files whole or not at all, and tables that spreadsheets will not run."""

import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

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


def _as_list(values: Any) -> str:
    """Brackets keep a list that starts with a minus sign from being read as a formula."""
    import pandas as pd

    timed = values.dtype.kind in "mM"
    return json.dumps([str(time) for time in pd.Index(values)] if timed else values.tolist())


def write_screen(frame: "pd.DataFrame", target: Path) -> None:
    """A row for each variable, with its arrays as JSON lists."""
    arrays = [name for name in ("modes", "antimodes", "masses") if name in frame]
    table = frame.assign(**{name: [_as_list(cell) for cell in frame[name]] for name in arrays})
    labels = ["group", "variable"][-frame.index.nlevels :]
    separator = "\t" if target.name.lower().removesuffix(".gz").endswith(".tsv") else ","
    with replacing(target) as draft:
        table.rename(index=inert).to_csv(draft, sep=separator, index_label=labels)
