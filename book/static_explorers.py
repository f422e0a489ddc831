"""Record the live explorers over a grid of settings, for a site that has no kernel.

`assets/explorers.js` shows the recorded picture that matches its controls.
"""

import json
import re
from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from lpmode import simulation, widgets


class Control(NamedTuple):
    name: str
    label: str
    options: list[tuple[str, Any]]
    kind: str = "select"  # or "slider", "play", "list"
    start: int = 0
    needs: tuple[int, int] | None = None  # shown only while that control has that option


def _named(*values: Any) -> list[tuple[str, Any]]:
    return [(str(value), value) for value in values]


def _live(explorer: Any, name: str, **more: Any) -> Control:
    """A dropdown with the label and options of the live one."""
    widget = explorer.controls[name]
    options = [o if isinstance(o, tuple) else (o, o) for o in widget.options]
    return Control(name, widget.description, options, start=widget.index, **more)


def _picture(explorer: Any, state: dict[str, Any], changed: str = "") -> str:
    with explorer._quietly():
        for name, value in state.items():
            explorer.controls[name].value = value
    explorer._respond(changed)
    return explorer._message.value + explorer._picture.value


def _record(controls: list[Control], draw: Callable[[dict], str]) -> dict:
    """Pictures are lists of pieces, so that a panel that recurs is stored once."""
    pieces: dict[str, int] = {}
    pictures = {}
    for choice in product(*(range(len(control.options)) for control in controls)):
        shown = [c.needs is None or choice[c.needs[0]] == c.needs[1] for c in controls]
        key = ",".join(
            str(i) if is_shown else "" for i, is_shown in zip(choice, shown, strict=True)
        )
        if key not in pictures:
            html = draw({c.name: c.options[i][1] for c, i in zip(controls, choice, strict=True)})
            parts = re.split(r"(<svg.*?</svg>)", html)
            pictures[key] = [pieces.setdefault(part, len(pieces)) for part in parts]
    described = [c._asdict() | {"options": [label for label, _ in c.options]} for c in controls]
    return {"controls": described, "pieces": list(pieces), "pictures": pictures}


def _variable() -> dict:
    explorer, paper = widgets.VariableExplorer(), (1, 1)
    controls = [
        _live(explorer, "data"),
        _live(explorer, "method")._replace(start=1),
        Control("reference", "G", _named("normal", "exponential", "lognormal", "t"), needs=paper),
        Control("max_order", "Order", _named(2, 4, 6, 8, 10), "slider", 2, paper),
        _live(explorer, "criterion", needs=paper),
        _live(explorer, "estimator", needs=paper),
    ]
    return _record(controls, lambda state: _picture(explorer, state))


def _simulation() -> dict:
    explorer, own = widgets.SimulationExplorer(), (0, len(simulation.DISTRIBUTIONS))
    controls = [
        _live(explorer, "distribution"),
        Control("share", "Second group's share", _named(0.1, 0.3, 0.5), "slider", 1, own),
        Control("distance", "Distance", _named(2, 3, 4, 6), "slider", 1, own),
        Control("n", "n", _named(100, 250, 1000), "slider", 1),
        Control("draw", "Draw", _named(1, 2, 3), "slider"),
    ]

    def draw(state: dict) -> str:
        # The first draw runs the batch; the others keep its rates, as "Draw again" does.
        first = state.pop("draw") == 1
        if first:
            explorer._seed = 0
        return _picture(explorer, state, "batch" if first else "again")

    return _record(controls, draw)


def _time() -> dict:
    explorer = widgets.TimeExplorer()
    year = explorer.controls["year"]
    years = Control(
        "year", "Year", _named(*range(year.min, year.max + 1)), "play", year.value - year.min
    )
    controls = [years, _live(explorer, "method"), _live(explorer, "panel")]
    return _record(controls, lambda state: _picture(explorer, state))


def _screen() -> dict:
    explorer = widgets.ScreenExplorer()
    variables = _live(explorer, "variable", kind="list")._replace(label="Variable")
    recorded = _record([variables], lambda state: _picture(explorer, state, "variable"))
    place = {position: index for index, (_, position) in enumerate(variables.options)}
    orders = {name: [place[p] for p in order] for name, order in explorer._orders.items()}
    return recorded | {"orders": orders}


def write(folder: Path) -> None:
    # Scripts, not JSON files, so that the site also works when opened from disk.
    for name, record in {
        "variable": _variable,
        "simulation": _simulation,
        "time": _time,
        "screen": _screen,
    }.items():
        data = json.dumps(record(), separators=(",", ":"))
        (folder / f"explorer-{name}.js").write_text(f'showExplorer("{name}",{data});\n')
