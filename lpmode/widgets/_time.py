"""The explorer of a distribution through time."""

from functools import cache

import ipywidgets as w
import numpy as np
import pandas as pd

import lpmode
from lpmode import datasets
from lpmode.plots import style
from lpmode.plots.svg import Chart
from lpmode.widgets import _charts as charts
from lpmode.widgets._base import Explorer, control, toolbar

_FIXED_FROM = 1960


class TimeExplorer(Explorer):
    """Play GDP per worker from 1959 to 2008, beside the tracks of its modes.

    `result` holds the current year's fit.
    """

    def __init__(self) -> None:
        self._gdp = datasets.gdp()
        self._screen = cache(self._screen_years)
        first, last = (int(year) for year in self._gdp.index[[0, -1]])
        controls = {
            "year": control(w.IntSlider, "Year", "300px", value=1970, min=first, max=last),
            "method": control(
                w.Dropdown, "Method", options=[("the paper's", "paper"), ("automatic", "auto")]
            ),
            "panel": control(
                w.Dropdown,
                "Countries",
                "260px",
                options=[("all", False), (f"fixed since {_FIXED_FROM}", True)],
            ),
        }
        play = w.Play(value=1970, min=first, max=last, interval=400)
        self._link = w.jslink((play, "value"), (controls["year"], "value"))
        super().__init__(controls, toolbar(play, *controls.values()))

    def _screen_years(self, method: str, fixed: bool) -> tuple[lpmode.Screen, pd.Series]:
        gdp = self._gdp
        if fixed:
            gdp = gdp.loc[:, gdp.loc[_FIXED_FROM:].notna().all()]
        options: dict = {"reference": "exponential"} if method == "paper" else {}
        screen = lpmode.screen(gdp, method, axis=1, progress=False, **options)
        return screen, screen.to_frame()["modes"].explode().astype(float)

    def _view(self, changed: str) -> str:
        year = self._value("year")
        screen, modes = self._screen(self._value("method"), self._value("panel"))
        self.result = result = screen.fit(year)
        years, top = self._gdp.index, 1.05 * modes.max()
        tracks = Chart(
            "year", "mode (2005 dollars)", (years[0] - 1, years[-1] + 1), (0, top), whole=True
        )
        tracks.line([year, year], [0, top], style.GREY, None, charts.DASHED, 1)
        tracks.dots(modes.index, modes, style.BLUE, "every year", size=4)
        tracks.dots(np.full(result.n_modes, year), result.modes, style.VERMILION, str(year))
        # Fixed axes, so that the distribution is seen to move.
        density = charts.density_chart(
            result, "GDP per worker (2005 dollars)", (0, 120_000), 1.5e-4
        )
        return charts.paragraph(result.summary()) + charts.row(density, tracks)
