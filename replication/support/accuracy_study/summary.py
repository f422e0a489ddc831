"""The study's headline figures, each beside the strongest peer."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from replication.support.accuracy_study.counts import LARGE, SMALL
from replication.support.accuracy_study.peers import PROMINENCES
from replication.support.accuracy_study.pvalues import LEVELS

METHODS = ("find_modes", *PROMINENCES, "UniDip", "mixture", "KDE", "fit")
TESTS = ["find_modes", "dip test"]
# The name, the group of shapes and the sizes of each set that the count is reported on.
SETS = {
    "benchmark shapes, n = 30 to 120": ("benchmark", SMALL),
    "benchmark shapes, n = 250 and 1000": ("benchmark", LARGE),
    "outside shapes, n = 200 and 1000": ("outside", (200, 1000)),
    "held-out shapes, n = 30 to 120": ("held out", SMALL),
    "held-out shapes, n = 250 and 1000": ("held out", LARGE),
}
Row = tuple[str, str, float, float, str]


def methods_in(table: pd.DataFrame) -> list[str]:
    return [method for method in METHODS if method in table]


def subset(table: pd.DataFrame, name: str) -> pd.DataFrame:
    group, sizes = SETS[name]
    return table[(table["group"] == group) & table["n"].isin(sizes)]


def real_scores(real: pd.DataFrame) -> pd.DataFrame:
    """Per cent of the real columns: a row for each measure and a column for each method."""
    found = real[methods_in(real)]
    in_range = found.ge(real["fewest"], axis=0) & found.le(real["most"], axis=0)
    scores = {
        "real columns, in range": in_range,
        "real columns with two or more modes, in range": in_range[real["fewest"] > 1],
        "real columns, three or more too high": found.ge(real["most"] + 3, axis=0),
    }
    return pd.DataFrame({name: 100 * hits.mean() for name, hits in scores.items()}).T


def shape_scores(counts: pd.DataFrame) -> pd.DataFrame:
    """Per cent right: a row for each set and a column for each method."""
    return pd.DataFrame({name: subset(counts, name)[methods_in(counts)].mean() for name in SETS}).T


def well_counted(coverage: pd.DataFrame) -> pd.DataFrame:
    """The cells whose count is right often enough for their intervals to be judged."""
    return coverage[coverage["right counts"] >= coverage["samples"] / 4]


def _beside_best(topic: str, measure: str, scores: Any, lowest: bool = False) -> Row:
    others = scores.drop("find_modes").astype(float).sort_values(ascending=lowest, kind="stable")
    return topic, measure, scores["find_modes"], others.iloc[0], others.index[0]


def _count(tables: dict[str, pd.DataFrame]) -> Iterator[Row]:
    for name, scores in real_scores(tables["real"]).iterrows():
        yield _beside_best("count", name, scores, lowest="too high" in name)
    for name, scores in shape_scores(tables["counts"]).iterrows():
        yield _beside_best("count", name, scores)
    cases, circle = tables["cases"], tables["circle"]
    yield _beside_best("count", "recorded data, mean", cases[methods_in(cases)].mean())
    yield _beside_best("count", "recorded data, worst case", cases[methods_in(cases)].min())
    yield _beside_best("count", "shapes on a circle", circle[methods_in(circle)].mean())


def _level(tables: dict[str, pd.DataFrame]) -> Iterator[Row]:
    retest, at_most = tables["level-retest"], tables["level-at-most"].query("retest")
    exact = retest["recording"] == "exact"
    for label in LEVELS:
        for data, rows in ("exact", retest[exact]), ("recorded", retest[~exact]):
            yield "false rejections", f"{label}, worst {data} cell", rows[label].max(), np.nan, ""
    for k, rows in at_most.groupby("n_modes"):
        measure = f"at 5%, worst cell of at most {k} modes"
        yield "false rejections", measure, rows["at 5%"].max(), np.nan, ""
    worst = tables["discoveries"].groupby("test")["false"].max()
    yield _beside_best("false discoveries", "at q = 0.1, worst screen", worst)


def _power(tables: dict[str, pd.DataFrame]) -> Iterator[Row]:
    power = tables["power"]
    for name, (group, _) in SETS.items():
        if group != "outside":
            yield _beside_best("power at 5%", name, subset(power, name)[TESTS].mean())
    worst = power.loc[(power["find_modes"] - power["dip test"]).idxmin()]
    measure = f"least favourable cell: {worst['shape']}, n = {worst['n']}"
    yield _beside_best("power at 5%", measure, worst[TESTS])


def _coverage(tables: dict[str, pd.DataFrame]) -> Iterator[Row]:
    judged = well_counted(tables["coverage"])
    for what in "modes", "cuts":
        yield "95% intervals cover", f"{what}, mean", judged[what].mean(), np.nan, ""
        yield "95% intervals cover", f"{what}, worst cell", judged[what].min(), np.nan, ""


def headlines(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Every figure is a per cent."""
    rows = [row for part in (_count, _level, _power, _coverage) for row in part(tables)]
    return pd.DataFrame(rows, columns=["topic", "measure", "find_modes", "best peer", "peer"])


def limits(tables: dict[str, pd.DataFrame]) -> list[str]:
    """Sentences on where `find_modes` did worst."""

    def cells(rows: pd.DataFrame, other: str) -> str:
        return "; ".join(
            f"{row['shape']} at n = {row['n']} ({row['find_modes']:.0f}% against {row[other]:.0f}%)"
            for _, row in rows.iterrows()
        )

    def furthest_behind(table: pd.DataFrame, other: str) -> pd.DataFrame:
        table = table.assign(gap=table["find_modes"] - table[other]).query("gap < 0")
        return table.sort_values("gap").drop_duplicates("shape").head(3)

    counts = tables["counts"].assign(best=tables["counts"][list(METHODS[1:])].max(axis=1))
    level = tables["level-retest"].sort_values("at 5%").iloc[-1]
    case = tables["cases"].sort_values("find_modes").iloc[0]
    counted, tested = furthest_behind(counts, "best"), furthest_behind(tables["power"], "dip test")
    return [
        f"The count is furthest behind the best peer on {cells(counted, 'best') or 'no shape'}.",
        f"The test is furthest behind the dip test on {cells(tested, 'dip test') or 'no shape'}.",
        f"The test most often rejects wrongly on {level['shape']} ({level['recording']}) at "
        f"n = {level['n']}: {level['at 5%']:.1f}% at the 5% level.",
        f"The hardest recorded case is “{case['case']}”, right in {case['find_modes']:.0f}%.",
    ]
