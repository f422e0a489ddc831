"""The data that an explorer offers: the user's own, the examples, and uploaded files."""

import io
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import ipywidgets as w

import lpmode
from lpmode.widgets._base import control


@dataclass
class Source:
    """Data that are loaded on first use, with the settings to open them on."""

    load: Callable[[], Any]
    expression: str = ""  # the code that gives them
    settings: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def data(self) -> Any:
        return self.load()


class Sources:
    """A dropdown of named sources, and a button that adds a file to it."""

    def __init__(self, sources: dict[str, Source]) -> None:
        self._sources = sources
        self._opened: Source | None = None
        self.controls = {
            "data": control(w.Dropdown, "Data", "250px", options=list(sources)),
            "upload": w.FileUpload(description="Upload a file"),
        }

    @property
    def chosen(self) -> Source:
        return self._sources[self.controls["data"].value]

    def _take_upload(self) -> None:
        chooser, upload = self.controls.values()
        (file,) = upload.value
        upload.value = ()  # So that the same file can be sent again.
        name, table = file["name"], lpmode.read_table(io.BytesIO(file["content"]))
        self._sources[name] = Source(lambda: table, f"lpmode.read_table({name!r})")
        chooser.options = list(self._sources)
        chooser.value = name

    def open(self) -> bool:
        """Load the chosen or uploaded data. Returns whether they differ from the last."""
        if self.controls["upload"].value:
            self._take_upload()
        before, self._opened = self._opened, None
        _ = self.chosen.data
        self._opened = self.chosen
        return self._opened is not before
