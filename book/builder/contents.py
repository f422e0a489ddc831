"""Where the site's parts are, and which pages it has."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from replication.support import runner

BOOK = Path(__file__).parent.parent
BUILD = BOOK / "_build"
EXECUTED = BUILD / "executed"  # the notebooks as they ran, and the results that they saved
SOURCE = BUILD / "source"  # what Jupyter Book reads
SITE = BUILD / "html"


def _files_in(entry: Any) -> Iterator[str]:
    if isinstance(entry, dict):
        yield from (entry[key] for key in ("root", "file") if key in entry)
        entry = list(entry.values())
    if isinstance(entry, list):
        for item in entry:
            yield from _files_in(item)


def page_names() -> list[str]:
    """In the order of the table of contents."""
    return list(_files_in(yaml.safe_load((BOOK / "_toc.yml").read_text(encoding="utf-8"))))


def notebook_of(name: str) -> Path | None:
    """None for a page that is written in Markdown."""
    paths = (folder / f"{name}.ipynb" for folder in (BOOK, runner.FOLDER))
    return next(filter(Path.exists, paths), None)


def is_replication(name: str) -> bool:
    return notebook_of(name) == runner.FOLDER / f"{name}.ipynb"
