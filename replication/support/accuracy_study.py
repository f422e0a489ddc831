"""Measure the count, the test, false discoveries and intervals on shapes whose modes are known."""

import json
import zlib
from functools import partial
from pathlib import Path

import diptest
import numpy as np
import pandas as pd
from scipy import stats

import lpmode
from lpmode import simulation
from lpmode.simulation import Distribution

_ENTRIES = json.loads((Path(__file__).parent / "shapes.json").read_text())
SHAPES = {
    entry["name"]: Distribution(
        entry["name"],
        [(p["weight"], getattr(stats, p["family"])(*p["args"])) for p in entry["parts"]],
    )
    for entry in _ENTRIES
}
FACTS = pd.DataFrame(_ENTRIES).set_index("name")[["group", "n_modes"]]
SIZES = (250, 1000)
METHODS = {
    "find_modes": "find_modes",
    "paper": "MaxEnt",
    "KDE": "Silverman modes",
    "mixture": "Mixture modes",
}
CLEAR_PAIRS = ("separated pair", "far pair", "lognormal pair")  # equal groups, a deep valley
UNEQUAL_PAIRS = ("D5 unequal pair", "rare group")
WELL_SEPARATED = (*CLEAR_PAIRS, *UNEQUAL_PAIRS, "four peaks", "five peaks")


def names(group: str, unimodal: bool) -> list[str]:
    return list(FACTS.index[(FACTS["group"] == group) & ((FACTS["n_modes"] == 1) == unimodal)])


def draw(name: str, n_samples: int, n: int, seed: int) -> np.ndarray:
    return SHAPES[name].sample((n_samples, n), [seed, zlib.crc32(name.encode()), n])


def _pvalues(samples: np.ndarray) -> dict[str, np.ndarray]:
    ours = lpmode.screen(samples, axis=1, progress=False).to_frame()["pvalue"].to_numpy()
    return {"find_modes": ours, "dip test": np.array([diptest.diptest(x)[1] for x in samples])}


def right_counts(n_samples: int, seed: int) -> pd.DataFrame:
    """Per cent right, a row for each shape and size. The peers skip the development shapes."""
    run = partial(simulation.run, n_samples, sizes=SIZES, rng=seed, progress=False)
    table = pd.concat(
        run(
            distributions={name: SHAPES[name] for name in members.index},
            methods=["find_modes"] if group == "development" else METHODS,
        )
        for group, members in FACTS.groupby("group", sort=False)
    )
    table = table.pivot_table("correct", ["distribution", "n"], "method", sort=False)
    return FACTS.join(table.reset_index("n")).rename_axis("shape").reset_index()


def rejections(n_samples: int, seed: int) -> pd.DataFrame:
    """Per cent of p-values at or below 0.05. Rounding is to a fifth of the interquartile range."""
    rows = []
    for name, group, n_modes in FACTS.itertuples():
        for n in (78, *SIZES) if n_modes == 1 else SIZES:
            exact = draw(name, n_samples, n, seed)
            step = stats.iqr(exact) / 5
            versions = (
                {False: exact, True: np.round(exact / step)} if n_modes == 1 else {False: exact}
            )
            for rounded, samples in versions.items():
                rates = {test: 100 * np.mean(p <= 0.05) for test, p in _pvalues(samples).items()}
                rows.append(
                    {"shape": name, "group": group, "n_modes": n_modes, "n": n, "rounded": rounded}
                    | rates
                )
    return pd.DataFrame(rows)


def discoveries(n_variables: int, pairs: tuple[str, ...], seed: int) -> pd.DataFrame:
    """At q = 0.1 and n = 250, with 5% of the variables from `pairs` and the rest unimodal."""
    nulls = names("benchmark", unimodal=True)
    real = [draw(name, round(0.05 * n_variables / len(pairs)), 250, seed) for name in pairs]
    samples = np.vstack(
        [*real, *(draw(s, round(0.95 * n_variables / len(nulls)), 250, seed) for s in nulls)]
    )
    is_real = np.arange(len(samples)) < sum(map(len, real))
    rows = []
    for test, pvalues in _pvalues(samples).items():
        found = stats.false_discovery_control(pvalues) <= 0.1
        false = 100 * (found & ~is_real).sum() / max(found.sum(), 1)
        rows.append((test, false, 100 * found[is_real].mean()))
    return pd.DataFrame(rows, columns=["test", "false discoveries (%)", "bimodal found (%)"])


def tail_rates(n_variables: int, seed: int) -> pd.DataFrame:
    """How often unimodal samples of 250 give small p-values, as a multiple of the level."""
    rows = []
    for name in ("D1 normal", "uniform", "shelf", "peak on a floor"):
        pvalues = lpmode.screen(
            draw(name, n_variables, 250, seed), axis=1, progress=False
        ).to_frame()["pvalue"]
        rows.append(
            {"shape": name}
            | {f"p ≤ {p:g}": (pvalues <= p).mean() / p for p in (0.05, 0.01, 1e-3, 1e-4)}
        )
    return pd.DataFrame(rows)


def coverage(n_samples: int, seed: int, shapes: tuple[str, ...] = WELL_SEPARATED) -> pd.DataFrame:
    """Per cent of true modes inside the 95% interval of the nearest mode; a missed mode fails.

    The last column is the same over the samples whose count is right.
    """
    rows = []
    for name in shapes:
        truth = SHAPES[name].modes
        for n in SIZES:
            covered, right = [], []
            for index, x in enumerate(draw(name, n_samples, n, seed)):
                intervals = lpmode.find_modes(x).bootstrap(250, rng=[seed, index], progress=False)
                nearest = abs(truth[:, None] - intervals.modes).argmin(axis=1)
                covered.append(
                    (intervals.low[nearest] <= truth) & (truth <= intervals.high[nearest])
                )
                right.append(intervals.modes.size == truth.size)
            shares = 100 * np.mean(covered, axis=1)
            rows.append((name, n, shares.mean(), pd.Series(shares[right]).mean()))
    return pd.DataFrame(rows, columns=["shape", "n", "covered (%)", "with the right count (%)"])
