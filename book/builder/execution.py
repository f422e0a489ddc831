"""Run a page's notebook, with the site's look for its figures."""

import os

from book.builder.contents import BUILD, EXECUTED, is_replication, notebook_of
from lpmode.plots import style
from replication.support import runner

_LOOK = {
    "axes.prop_cycle": f"cycler(color={[colour.lstrip('#') for colour in style.CYCLE]})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "figure.constrained_layout.use": True,
    "figure.dpi": 130,
    "figure.figsize": "8, 3.4",
    "legend.frameon": False,
}


def set_look() -> None:
    """For every kernel started from here on, so that no notebook needs a cell for it."""
    BUILD.mkdir(exist_ok=True)
    settings = BUILD / "matplotlibrc"
    settings.write_text("".join(f"{name}: {value}\n" for name, value in _LOOK.items()))
    os.environ["MATPLOTLIBRC"] = str(settings)
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"


def execute(name: str, full: bool) -> runner.Outcome:
    """Unless `full`, a costly study is drawn from the record, which other pages quote too."""
    notebook = notebook_of(name)
    assert notebook is not None
    parameters: dict[str, object] = {}
    if is_replication(name):
        parameters["results_dir"] = str(EXECUTED)
        if "recorded" in runner.parameters_of(notebook):
            parameters["recorded"] = not full
    return runner.execute(notebook, EXECUTED / f"{name}.ipynb", parameters)
