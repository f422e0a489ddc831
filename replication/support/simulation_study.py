"""The tables, pictures and claims of the simulation notebook."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from IPython.display import HTML, display
from matplotlib.patches import Rectangle

from lpmode import simulation
from lpmode._results.display import plural
from lpmode.plots import style
from replication.support import printed
from replication.support.application import ESTIMATORS
from replication.support.display import panels

_FAIR = {"Silverman": "Silverman modes", "SJ": "SJ modes", "Mixture": "Mixture modes"}
_SETTINGS: dict[str, dict[str, Any]] = {
    f"{criterion.upper()}, order {order}": {"criterion": criterion, "max_order": order}
    for criterion in ("bic", "aic")
    for order in range(4, 9)
} | {
    f"G {name}": {"reference": name} for name in ("normal", "t", "uniform", "exponential", "gamma")
}
_PROTOCOL = "BIC, order 6"
_POSITIVE_ONLY = ("G exponential", "G gamma")


def as_list(value: Any) -> list:
    """Papermill's -p passes a list as text, such as "D1,D2" or "[250, 500]"."""
    if isinstance(value, str):
        items = [item.strip(" '\"") for item in value.strip("[]()").split(",")]
        return [int(item) if item.isdigit() else item for item in items]
    return list(value) if isinstance(value, list | tuple) else [value]


def fair_methods(methods: list[str]) -> list[str]:
    return [*(_FAIR.get(method, method) for method in methods), "find_modes"]


def draw_densities() -> None:
    for ax, truth in zip(panels(2, 4, 1.8).flat, simulation.DISTRIBUTIONS.values(), strict=True):
        x = np.linspace(*truth._range(0.004), 400)
        ax.fill_between(x, truth.pdf(x), color=style.PALE)
        ax.plot(x, truth.pdf(x))
        ax.plot(truth.modes, truth.pdf(truth.modes), "o", color=style.VERMILION, markersize=4)
        ax.set(title=f"{truth.name}: {plural(truth.n_modes, 'mode')}", yticks=[], ylim=0)


def show_in_papers_layout(table: pd.DataFrame, cells: pd.DataFrame) -> None:
    def written(cell: Any) -> str:
        ours = f"{cell.correct:.1f}&nbsp;±&nbsp;{cell.error:.1f}&nbsp;({cell.sd:.2f})"
        if pd.isna(cell.printed):
            return ours
        mark = "✓" if cell.verdict == printed.AGREES else "✗"
        return f"{ours}<br><i>{cell.printed:g}&nbsp;({cell.printed_sd:g})</i>&nbsp;{mark}"

    table = table.merge(cells, how="left")
    table["text"] = [written(cell) for cell in table.itertuples()]
    layout = table.pivot_table("text", ["distribution", "n"], "method", "first", sort=False)
    layout = layout.rename_axis(columns=None).reset_index().rename(columns={"distribution": ""})
    display(HTML(layout.to_html(index=False, escape=False, border=0, classes="dense")))


def sensitivity(replications: int, sizes: list, distributions: list, seed: int) -> pd.DataFrame:
    """Per cent correct for each estimator, setting and distribution, averaged over the sizes."""
    methods = {
        f"{name}|{setting}": simulation.paper_method(estimator=estimator, **options)
        for name, estimator in ESTIMATORS.items()
        for setting, options in _SETTINGS.items()
    }
    ours = simulation.run(
        replications,
        sizes=sizes,
        distributions=distributions,
        methods=methods,
        rng=seed,
        progress=False,
    )
    ours[["method", "setting"]] = ours["method"].str.split("|", expand=True)
    negative = ours["distribution"].map(
        lambda name: simulation.DISTRIBUTIONS[name].reference == "normal"
    )
    ours = ours[~(negative & ours["setting"].isin(_POSITIVE_ONLY))]
    theirs = printed.simulation().merge(ours[["distribution", "n", "method"]].drop_duplicates())
    both = pd.concat(
        [theirs.rename(columns={"printed": "correct"}).assign(setting="printed"), ours]
    )
    return (
        both.groupby(["method", "setting", "distribution"], sort=False)["correct"]
        .mean()
        .reset_index()
    )


def draw_sensitivity(moved: pd.DataFrame) -> None:
    settings = ["printed", *_SETTINGS]
    for ax, name in zip(panels(2, 1, 3.0, sharex=True), ESTIMATORS, strict=True):
        grid = moved[moved["method"] == name].pivot_table("correct", "distribution", "setting")
        grid = grid.reindex(columns=settings)
        ax.imshow(grid, cmap="Blues", vmin=0, vmax=115, aspect="auto")
        for (row, column), value in np.ndenumerate(grid):
            text, colour = (
                "–" if np.isnan(value) else f"{value:.0f}",
                "w" if value > 70 else style.INK,
            )
            ax.text(column, row, text, ha="center", va="center", color=colour, fontsize="small")
        ax.vlines([0.5, 5.5, 10.5], -0.5, len(grid) - 0.5, color="w", linewidth=4)
        corner = (settings.index(_PROTOCOL) - 0.5, -0.5)
        ax.add_patch(
            Rectangle(corner, 1, len(grid), fill=False, edgecolor=style.ORANGE, linewidth=2.5)
        )
        ax.set_xticks(range(len(settings)), settings, rotation=45, ha="right")
        ax.set_yticks(range(len(grid)), grid.index)
        ax.set_title(name)


def claims(table: pd.DataFrame, cells: pd.DataFrame) -> Iterator[str]:
    """A sentence for each claim that the run has the cells to judge."""
    agree = (cells["verdict"] == printed.AGREES).groupby(cells["method"], sort=False)
    shares = ", ".join(f"{method} {part.sum()} of {part.size}" for method, part in agree)
    yield f"The cells that agree with the printed table: {shares or 'none were run'}."
    if not {*simulation.METHODS} <= {*table["method"]} or table["distribution"].nunique() < 8:
        return

    def rate(method: str, *names: str, scoring: str = "correct_true") -> float:
        rows = table[
            (table["method"] == method) & (table["distribution"].isin(names) | (not names))
        ]
        return rows[scoring].mean()

    def holds(condition: bool) -> str:
        return "Holds" if condition else "Does not hold"

    ours, kde, mixture = (
        rate(m, "D2", "D3") for m in ("MaxEnt", "Silverman modes", "Mixture modes")
    )
    yield (
        f"{holds(ours > max(kde, mixture))}: LPMode withstands skew and long tails best. On "
        f"D2 and D3 MaxEnt is right {ours:.0f}% of the time, KDE {kde:.0f}% and the mixture "
        f"{mixture:.0f}%."
    )
    components, modes = rate("Mixture", "D3"), rate("Mixture modes", "D3")
    yield (
        f"{holds(modes < 50)}: mixtures break down on long tails. On D3 they have one "
        f"component {components:.0f}% of the time, but one mode {modes:.0f}% of the time."
    )
    yield (
        "Cannot hold: LPMode detects the two modes of D6. It has one, though MaxEnt reports "
        f"two in {rate('MaxEnt', 'D6', scoring='correct'):.0f}% of samples."
    )
    three = {m: rate(m, "D8") for m in ("MaxEnt", *_FAIR.values())}
    best = max(three[m] for m in _FAIR.values())
    yield (
        f"{holds(three['MaxEnt'] > best)}: LPMode is best at three modes. On D8 it is right "
        f"{three['MaxEnt']:.0f}% of the time, and the best rival {best:.0f}%."
    )
    overall = {m: rate(m) for m in (*ESTIMATORS, *_FAIR.values())}
    leader = max(overall, key=lambda m: overall[m])
    figures = ", ".join(f"{m.removesuffix(' modes')} {value:.0f}%" for m, value in overall.items())
    yield (
        f"{holds(leader in ESTIMATORS)}: LPMode is the most reliable of the five on these "
        f"densities, given a G that suits each. The fair means are {figures}; "
        f"find_modes has {rate('find_modes'):.0f}%."
    )
