import numpy as np
import pytest

import lpmode
from lpmode import widgets


def test_the_simulation_draws_again_and_runs_a_batch():
    explorer = widgets.SimulationExplorer()
    assert explorer.controls["distribution"].label == "D8: three peaks"
    explorer.controls["distribution"].value = "your mixture"
    explorer.controls["distance"].value = 8
    first = explorer.result["sample"]
    explorer.controls["again"].click()
    assert not np.array_equal(first, explorer.result["sample"])
    explorer.controls["batch"].click()
    assert explorer.rates.set_index("method")["correct"]["find_modes"] > 90


def test_time_shows_the_chosen_year():
    explorer = widgets.TimeExplorer()
    explorer.controls["year"].value = 1990
    expected = lpmode.fit(lpmode.datasets.gdp().loc[1990], "exponential")
    assert explorer.result.modes == pytest.approx(expected.modes)
    explorer.controls["panel"].value = True
    assert explorer.result.n == 110
