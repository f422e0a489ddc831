"""Make a page of the site from a replication notebook."""

from pathlib import Path

import nbformat
from nbformat.v4 import new_markdown_cell, new_notebook

from replication.support import report, runner

_SIZES = ("seed", *runner.QUICK)
_WIDGET = "application/vnd.jupyter.widget-view+json"


def _sizes(results: dict) -> str:
    settings = results["settings"]
    return ", ".join(f"`{name} = {settings[name]}`" for name in _SIZES if name in settings)


def _executed_cells(name: str, executed: Path, full: bool) -> list:
    title, *cells = nbformat.read(executed / f"{name}.ipynb", 4).cells
    for cell in cells:
        if cell.cell_type == "code":
            cell.metadata["tags"] = ["remove-input" if cell.outputs else "remove-cell"]
    size = "the full size" if full else "a quick size, so its random figures are rough"
    note = (
        f"```{{note}}\nThis page ran at {size}: {_sizes(report.load(name, executed))}. "
        f"Its code is `replication/{name}.ipynb`.\n```"
    )
    return [title, new_markdown_cell(note), *cells]


def _recorded_cells(name: str, reason: str) -> list:
    results = report.load(name)
    missing = reason.removeprefix("DataUnavailableError: ").partition(" ")[0].rpartition("/")[2]
    note = (
        f"```{{warning}}\nThis page was not run, because `{missing}` could not be had when the "
        f"site was built. Below are the **recorded results** of a full run: {_sizes(results)}.\n```"
    )
    entries = [{"paper": "–", "verdict": "not in the paper"} | e for e in results["entries"]]
    table = report.side_by_side(entries).rename(columns={"ours": "ours (recorded)"})
    title = nbformat.read(runner.FOLDER / f"{name}.ipynb", 4).cells[0]
    html = f'<div class="recorded">{table.to_html(index=False, border=0)}</div>'
    return [title, new_markdown_cell(note), new_markdown_cell(html)]


def drop_progress_bars(page: Path) -> None:
    """A widget left in a page would have it load scripts from a CDN."""
    notebook = nbformat.read(page, 4)
    notebook.metadata.pop("widgets", None)
    for cell in notebook.cells:
        if "outputs" in cell:
            cell.outputs = [o for o in cell.outputs if _WIDGET not in o.get("data", {})]
    nbformat.write(notebook, page)


def write_replication_page(
    name: str, outcome: runner.Outcome, executed: Path, source: Path, *, full: bool
) -> None:
    if outcome.state == runner.RAN:
        cells = _executed_cells(name, executed, full)
    else:
        cells = _recorded_cells(name, outcome.reason)
    page = new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
    nbformat.write(page, source / f"{name}.ipynb")
