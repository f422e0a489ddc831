"""The steps that the one-variable applications share."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import eval_sh_legendre

import lpmode
from lpmode._input.columns import choose_column
from lpmode._results.bootstrap import match_modes
from lpmode.baselines import Mixture
from lpmode.plots import style
from lpmode.plots.bins import histogram
from replication.support import printed
from replication.support.display import panels, say, show
from replication.support.report import Report

ESTIMATORS = {"L2": "l2", "MaxEnt": "maxent"}
_LOOKS = ((style.BLUE, "-", "o"), (style.ORANGE, "--", "^"), (style.GREEN, "-.", "s"))
_STANDINGS = {
    "original": "These are the paper's data.",
    "subset": "These are a subset of the paper's data, so no figure can be compared with its own.",
    "substitute": "These are a substitute for the paper's data, so no figure can be compared.",
    "simulated": "These data are simulated, so no figure can be compared with the paper's.",
}


def own_table(data_file: str) -> pd.DataFrame:
    table = lpmode.read_table(data_file)
    table.attrs.update(standing="original", credit=f"your file {data_file}.")
    return table


def introduce(table: Any, size: str) -> str:
    """Say whose data these are; return their standing."""
    standing, credit = table.attrs["standing"], table.attrs["credit"]
    own = credit.startswith("your file")
    remark = "The verdicts take them to be the paper's." if own else _STANDINGS[standing]
    say(f"{size}. Source: {credit} {remark}")
    return standing


def load(default: Callable[[], pd.Series], data_file: str, column: str) -> tuple[pd.Series, str]:
    x = choose_column(own_table(data_file), str(column) or None) if data_file else default()
    x = x.dropna().astype(float)
    return x, introduce(x, f"{len(x):,} values")


def fit_both(x: Any, **settings: Any) -> dict[str, lpmode.Fit]:
    return {name: lpmode.fit(x, estimator=key, **settings) for name, key in ESTIMATORS.items()}


def model_numbers(x: pd.Series, fits: dict[str, lpmode.Fit]) -> dict[str, Any]:
    """Our values, under the names of the printed ones."""
    ours: dict[str, Any] = {"n": len(x), "mean": x.mean(), "standard deviation": x.std()}
    for name, fit in fits.items():
        ours |= {
            f"{name} terms": " ".join(map(str, fit.selected)),
            f"{name} intercept": fit.intercept,
        }
        ours |= {
            f"{name} coefficient {j}": c
            for j, c in zip(fit.selected, fit.coefficients, strict=True)
        }
        ours[f"{name} bumps"] = len(fit.bumps)
        ours |= {f"{name} bump {k} (u)": u for k, u in enumerate(fit.reference.cdf(fit.bumps), 1)}
    return ours


def mode_numbers(tables: dict[str, pd.DataFrame]) -> dict[str, Any]:
    """As `model_numbers`, from each method's bootstrap table."""
    suffixes = {"mode": "", "standard_error": " error", "low": " low", "high": " high"}
    ours: dict[str, Any] = {}
    for name, table in tables.items():
        ours[f"{name} modes"] = len(table)
        for k, row in enumerate(table.to_dict("records"), 1):
            ours |= {
                f"{name} mode {k}{end}": row[key] for key, end in suffixes.items() if key in row
            }
    return ours


def mixture_numbers(mixture: Mixture) -> dict[str, Any]:
    ours: dict[str, Any] = {"mixture components": mixture.n_components}
    for k, i in enumerate(np.argsort(mixture.means), 1):
        ours |= {
            f"mixture {part} {k}": getattr(mixture, f"{part}s")[i]
            for part in ("weight", "mean", "variance")
        }
    return ours


def resample_modes(
    fits: dict[str, lpmode.Fit], n_resamples: int, seed: int
) -> dict[str, pd.DataFrame]:
    tables = {}
    for name, fit in fits.items():
        intervals = fit.bootstrap(n_resamples, rng=seed, progress=False)
        say(f"{name}: {intervals.summary()}")
        tables[name] = intervals.to_frame()
    return tables


def resample_baseline(method: Callable, x: Any, n_resamples: int, seed: int) -> pd.DataFrame:
    """Standard errors for a baseline's modes by resampling the data, matched as LPMode's are."""
    modes = method(x).modes
    draws = np.random.default_rng(seed).choice(np.asarray(x), (n_resamples, len(x)))
    found = [method(draw).modes for draw in draws]
    counts = np.array([len(positions) for positions in found])
    matched = match_modes(modes, (modes[1:] + modes[:-1]) / 2, counts, np.concatenate(found))
    spread, recovery = pd.DataFrame(matched).std(), np.isfinite(matched).mean(axis=0)
    return pd.DataFrame({"mode": modes, "standard_error": spread, "recovery": recovery})


def printed_model_check(name: str, fit: lpmode.Fit, standing: str) -> None:
    """Say how far the printed MaxEnt model is from a density with the data's LP means."""
    numbers = printed.numbers(name)
    orders = np.array(numbers["MaxEnt terms"].split(), int)
    theta = numbers[[f"MaxEnt coefficient {j}" for j in orders]].astype(float).to_numpy()
    nodes, weights = np.polynomial.legendre.leggauss(200)
    basis = np.sqrt(2 * orders + 1) * eval_sh_legendre(orders, (nodes[:, None] + 1) / 2)
    mass = np.exp(float(numbers["MaxEnt intercept"]) + basis @ theta) * weights / 2
    text = f"The printed MaxEnt model integrates to {mass.sum():.3f}, not 1"
    if standing == "original" and orders.max() <= fit.lp_means.size:
        miss = abs(mass @ basis - fit.lp_means[orders - 1]).max()
        text += f", and misses the LP means that define it by up to {miss:.3f}"
    say(f"{text}. Ours {'meets' if fit.converged else 'also misses'} its constraints to 1e-8.")


def draw_densities(ax: Any, x: pd.Series, models: dict[str, Any], reference: Any = None) -> None:
    """The histogram, with each model's density and modes."""
    bars = histogram(x.to_numpy(), keep=next(iter(models.values())).modes)
    grid = np.linspace(bars.edges[0], bars.edges[-1], 500)
    ax.stairs(bars.heights, bars.edges, fill=True, color=style.PALE)
    if reference is not None:
        ax.plot(grid, reference.pdf(grid), ":", color=style.INK, label="G")
    for (name, model), (colour, dash, marker) in zip(models.items(), _LOOKS, strict=False):
        modes = model.modes[(model.modes >= grid[0]) & (model.modes <= grid[-1])]
        ax.plot(grid, model.pdf(grid), dash, color=colour)
        ax.plot(modes, model.pdf(modes), marker, color=colour)
        ax.plot([], [], dash, marker=marker, color=colour, label=name)
    ax.set(xlabel=style.plain(x.name), ylabel="density", ylim=0)
    style.legend_above(ax)


def draw_comparisons(ax: Any, fits: dict[str, lpmode.Fit]) -> None:
    u = np.linspace(0, 1, 500)
    ax.axhline(1, linestyle=":", color=style.INK, label="G")
    for (name, fit), (colour, dash, marker) in zip(fits.items(), _LOOKS, strict=False):
        bumps = fit.reference.cdf(fit.bumps)
        ax.plot(u, fit.comparison_density(u), dash, color=colour)
        ax.plot(bumps, fit.comparison_density(bumps), marker, color=colour)
        ax.plot([], [], dash, marker=marker, color=colour, label=name)
    ax.set(xlabel="u = G(x)", ylabel="comparison density d(u)", ylim=0)
    style.legend_above(ax)


def draw_both(x: pd.Series, fits: dict[str, lpmode.Fit]) -> None:
    left, right = panels(1, 2)
    draw_densities(left, x, fits, fits["L2"].reference)
    draw_comparisons(right, fits)


def second_opinion(
    x: pd.Series, standing: str, report: Report, n_resamples: int, seed: int
) -> None:
    """What `find_modes` makes of the same data."""
    found = lpmode.find_modes(x)
    say(found.summary())
    intervals = found.bootstrap(n_resamples, rng=seed, progress=False).to_frame()
    show(intervals.join(found.to_frame()[["mass", "evidence"]]))
    left, right = panels(1, 2)
    found.plot(left)
    found.plot_mode_tree(right)
    ours = {f"find_modes mode {k}": mode for k, mode in enumerate(found.modes, 1)}
    report.note(
        {"find_modes modes": found.n_modes, "find_modes p-value": found.pvalue} | ours, standing
    )
