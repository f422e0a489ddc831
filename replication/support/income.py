"""The series that the paper derives from the modes of GDP per worker."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator

import lpmode
from lpmode.plots import style
from replication.support.display import panels

CLASSES = ["low", "middle", "high"]


def yearly_modes(gdp: pd.DataFrame, method: str = "paper", **settings: Any) -> pd.DataFrame:
    return lpmode.screen(gdp, method, axis=1, progress=False, **settings).to_frame()


def three_modes_from(counts: pd.Series) -> int | None:
    """The first year of the unbroken run of three or more modes that ends the series."""
    lasting = (counts >= 3)[::-1].cummin()
    return int(lasting[lasting].index.min()) if lasting.any() else None


def classes(yearly: pd.DataFrame) -> pd.DataFrame:
    """The three modes by year; NaN in a year with another count, whose classes are undefined."""
    rows = [modes if len(modes) == 3 else [np.nan] * 3 for modes in yearly["modes"]]
    return pd.DataFrame(rows, index=yearly.index, columns=CLASSES)


def gini(gdp: pd.DataFrame) -> pd.Series:
    """The paper's "Gini": each year's correlation of income with its rank. It is not Gini's."""
    return gdp.corrwith(gdp.rank(axis=1), axis=1)


def label_dollars(ax: Any) -> None:
    """Plain numbers on a logarithmic axis."""
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.tick_params(axis="y", which="minor", labelleft=False)


def draw_tracks(yearly: pd.DataFrame) -> None:
    count, places = panels(1, 2, width_ratios=(2, 3))
    count.plot(yearly["n_modes"], ".-", drawstyle="steps-mid")
    count.set(xlabel="year", ylabel="modes", yticks=range(5), ylim=(0, 4.3))
    places.semilogy(yearly["modes"].explode().astype(float), ".")
    places.set(xlabel="year", ylabel="mode (2005 dollars)")
    label_dollars(places)
    for ax in (count, places):
        ax.axvline(1970, linestyle=":", color=style.INK)


def draw_series(yearly: pd.DataFrame, gdp: pd.DataFrame) -> None:
    modes = classes(yearly)
    series = {f"log of the {name} mode": np.log(modes[name]) for name in CLASSES}
    series["log gap, middle to low"] = np.log(modes["middle"] - modes["low"])
    series["log gap, high to middle"] = np.log(modes["high"] - modes["middle"])
    series['the paper\'s "Gini"'] = gini(gdp)
    for ax, (title, values) in zip(
        panels(2, 3, 2.3, sharex=True).flat, series.items(), strict=True
    ):
        ax.plot(values, ".-")
        ax.set_title(title)
    ax.figure.supxlabel("year", fontsize="medium")
