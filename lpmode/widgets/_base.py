"""What every explorer does: redraw when a control moves, and survive bad input."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import ipywidgets as w

from lpmode._results.display import NO_MATH
from lpmode.plots import style

_BOX = "padding:6px 10px;margin:4px 0;line-height:1.4;border-left:4px solid"


def control(kind: type, description: str, width: str = "210px", **options: Any) -> Any:
    layout = w.Layout(width=width, max_width="96%")
    return kind(
        description=description, style={"description_width": "initial"}, layout=layout, **options
    )


def toolbar(*children: w.Widget) -> w.Box:
    return w.Box(
        children, layout=w.Layout(flex_flow="row wrap", align_items="center", grid_gap="2px 10px")
    )


class Explorer(w.VBox):
    """Subclasses give `_view`, which computes `result` and returns it as HTML."""

    def __init__(self, controls: dict[str, Any], *toolbars: w.Widget) -> None:
        self.controls = controls
        self.result: Any = None
        self._message, self._picture = w.HTML(), w.HTML()
        self._picture.add_class("lpmode-picture")
        self._adjusting = False
        super().__init__([*toolbars, self._message, self._picture])
        self.add_class(f"lpmode-{type(self).__name__}")
        for name, widget in controls.items():
            if isinstance(widget, w.Button):
                widget.on_click(lambda _, name=name: self._respond(name))
            else:
                widget.observe(lambda _, name=name: self._respond(name), "value")
        self._respond("")

    def _view(self, changed: str) -> str:
        raise NotImplementedError

    def _value(self, name: str) -> Any:
        return self.controls[name].value

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Controls that `_view` moves itself must not set off another redraw."""
        self._adjusting = True
        try:
            yield
        finally:
            self._adjusting = False

    def _respond(self, changed: str) -> None:
        if self._adjusting:
            return
        problems = []
        with self._quietly(), warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                view = self._view(changed)
            except (ValueError, ImportError) as error:
                self.result, view = None, ""
                problems.append(error)
        notes = dict.fromkeys(str(note) for note in [*problems, *(c.message for c in caught)])
        self._message.value = "".join(
            f'<div role="alert" class="{NO_MATH}" style="{_BOX} {style.VERMILION}">'
            f"{escape(note)}</div>"
            for note in notes
        )
        self._picture.value = view and (
            f'<div class="{NO_MATH}" '
            f'style="background:#fff;color:{style.INK};padding:6px;line-height:1.4">{view}</div>'
        )
