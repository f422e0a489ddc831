"""How often the tests reject when they should not, and when they should.

The highest of hundreds of noisy rates is mostly noise. So a survey of all cells picks the worst,
and those are measured again on many more, fresh samples.
"""

from functools import cache
from itertools import product

import numpy as np
import pandas as pd
from scipy import stats

import lpmode
from replication.support.accuracy_study import peers
from replication.support.accuracy_study.recording import WAYS
from replication.support.accuracy_study.shapes import (
    HARD,
    SHAPES,
    about,
    draw,
    generator,
    names,
    per_cent,
    screened,
    tabulate,
    with_modes,
)

LEVELS = {"at 5%": 0.05, "at 1%": 0.01, "at 0.1%": 0.001}
# Each size, with its number of samples as a multiple of `n_samples`.
LEVEL_SIZES = {20: 2, 50: 2, 200: 1, 1000: 0.5, 5000: 0.25}
POWER_SIZES = {20: 2, 30: 2, 60: 2, 120: 2, 250: 2, 1000: 1, 5000: 0.125}
_DIP_SIZE = 200
_RETEST_FACTOR = 25
CLEAR_PAIRS = ("separated pair", "far pair", "lognormal pair")  # equal groups, a deep valley
UNEQUAL_PAIRS = ("D5 unequal pair", "rare group")


@cache
def _quartiles(name: str) -> np.ndarray:
    return np.percentile(draw(name, 1, 20_000, 0), [25, 50, 75])


def recorded(name: str, exact: np.ndarray, way: str, rng: np.random.Generator) -> np.ndarray:
    low, middle, high = _quartiles(name)
    centre = 0.0 if name == "infinite peak" else middle  # A shift would round its values into one.
    return WAYS[way]((exact - centre) / (high - low), rng)


def _rates(pvalues: np.ndarray) -> dict[str, float]:
    rates = {label: per_cent(pvalues <= level) for label, level in LEVELS.items()}
    return {"samples": len(pvalues)} | rates


def _worst(survey: pd.DataFrame, by: str, label: str, count: int) -> pd.DataFrame:
    """For each value of `by`, the cells whose rate is most surely high."""
    share = survey[label] / 100
    surely = share - np.sqrt(share * (1 - share) / survey["samples"])
    return (
        survey.loc[surely.sort_values(ascending=False, kind="stable").index].groupby(by).head(count)
    )


def level_survey(n_samples: int, seed: int) -> pd.DataFrame:
    """Per cent of p-values at or below each level, for every one-peaked shape, size and way."""

    def measure(name: str, n: int) -> list[dict]:
        rng = generator(seed, "survey", name, n)
        exact = SHAPES[name].sample((int(n_samples * LEVEL_SIZES[n]) + 1, n), rng)
        versions = [recorded(name, exact, way, rng) for way in WAYS]
        pvalues = screened(np.vstack(versions))["pvalue"].to_numpy().reshape(len(WAYS), -1)
        rows = []
        for way, samples, ours in zip(WAYS, versions, pvalues, strict=True):
            dip = peers.dip_pvalues(samples[: n_samples // 4 + 1 if n == _DIP_SIZE else 0])
            extra = {"dip test at 5%": per_cent(dip <= 0.05)}
            rows.append(about(name, n) | {"recording": way} | _rates(ours) | extra)
        return rows

    return tabulate(measure, list(product(with_modes(1, 1), LEVEL_SIZES)))


def level_retest(survey: pd.DataFrame, n_samples: int, seed: int) -> pd.DataFrame:
    """The same for the survey's worst cells under each way, and for the hardest exact shapes."""

    def measure(name: str, n: int, way: str) -> list[dict]:
        rng, size = generator(seed, "retest", name, n, way), int(n_samples * LEVEL_SIZES[n]) + 1
        pvalues = []
        for _ in range(5):  # In parts, to bound the memory.
            exact = SHAPES[name].sample((size * _RETEST_FACTOR // 5, n), rng)
            pvalues.append(screened(recorded(name, exact, way, rng))["pvalue"])
        return [about(name, n) | {"recording": way} | _rates(np.concatenate(pvalues))]

    worst = pd.concat(
        _worst(survey, "recording", label, count)
        for label, count in zip(LEVELS, (2, 1, 1), strict=True)
    )
    cells = set(worst[["shape", "n", "recording"]].itertuples(index=False, name=None))
    cells |= set(product(("uniform", *HARD), LEVEL_SIZES, ["exact"]))
    return tabulate(measure, sorted(cells, key=lambda c: (list(WAYS).index(c[2]), *c[:2])))


def level_at_most(n_samples: int, seed: int) -> pd.DataFrame:
    """The level of `pvalue_at_most(k)` on shapes with k = 2 and 3 modes, in both stages."""

    def measure(name: str, n: int, retest: bool) -> list[dict]:
        row, rng = about(name, n), generator(seed, "at most", name, n, retest)
        samples = SHAPES[name].sample((4 * n_samples if retest else n_samples // 4 + 1, n), rng)
        pvalues = [lpmode.find_modes(x).pvalue_at_most(row["n_modes"]) for x in samples]
        return [row | {"retest": retest} | _rates(np.array(pvalues))]

    survey = tabulate(measure, list(product(with_modes(2, 3), (60, 250, 1000), [False])))
    worst = _worst(survey, "n_modes", "at 5%", 3)
    cells = [(name, n, True) for name, n in zip(worst["shape"], worst["n"], strict=True)]
    return pd.concat([survey, tabulate(measure, cells)], ignore_index=True)


def power(n_samples: int, seed: int) -> pd.DataFrame:
    """Per cent rejected at 5% for each shape with several modes, on the same samples."""

    def measure(name: str, n: int) -> list[dict]:
        samples = draw(name, int(n_samples * POWER_SIZES[n]) + 1, n, seed)
        tests = {"find_modes": screened(samples)["pvalue"], "dip test": peers.dip_pvalues(samples)}
        rates = {test: per_cent(pvalues <= 0.05) for test, pvalues in tests.items()}
        return [about(name, n) | {"samples": len(samples)} | rates]

    return tabulate(measure, list(product(with_modes(2), POWER_SIZES)))


def discoveries(n_samples: int, seed: int) -> pd.DataFrame:
    """Screens at q = 0.1 of 50 `n_samples` variables of 250 values, 5% of them with two modes."""
    usual = names("benchmark", unimodal=True)
    mixes = [
        ("clear pairs", CLEAR_PAIRS, usual, "exact"),
        ("unequal pairs too", CLEAR_PAIRS + UNEQUAL_PAIRS, usual, "exact"),
        ("among flat shapes", CLEAR_PAIRS, ("uniform", "shelf", "peak on a floor", *HARD), "exact"),
        ("heaped", CLEAR_PAIRS, usual, "heaped"),
    ]

    def measure(mix: str, pairs: tuple[str, ...], nulls: tuple[str, ...], way: str) -> list[dict]:
        rng = generator(seed, mix)

        def variables(shapes: tuple[str, ...], share: float) -> np.ndarray:
            each = round(50 * n_samples * share / len(shapes)) or 1
            return np.vstack(
                [recorded(s, SHAPES[s].sample((each, 250), rng), way, rng) for s in shapes]
            )

        real = variables(pairs, 0.05)
        samples = np.vstack([real, variables(nulls, 0.95)])
        tests = {"find_modes": screened(samples)["pvalue"], "dip test": peers.dip_pvalues(samples)}
        rows = []
        for test, pvalues in tests.items():
            found = stats.false_discovery_control(np.nan_to_num(pvalues, nan=1)) <= 0.1
            false = 100 * found[len(real) :].sum() / max(found.sum(), 1)
            rows.append(
                {"mix": mix, "test": test, "false": false, "found": per_cent(found[: len(real)])}
            )
        return rows

    return tabulate(measure, mixes)
