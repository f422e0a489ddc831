import datetime
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import lpmode
from lpmode import widgets
from lpmode.plots import svg


def upload(explorer, name, text):
    content, now = memoryview(text.encode()), datetime.datetime.now(datetime.UTC)
    file = {
        "name": name,
        "type": "",
        "size": len(content),
        "content": content,
        "last_modified": now,
    }
    explorer.controls["upload"].value = (file,)


def test_the_line_of_code_gives_the_view():
    explorer = lpmode.explore()
    for name, value in [
        ("data", "stamps"),
        ("method", "paper"),
        ("reference", "t"),
        ("term 1", True),
        ("estimator", "l2"),
    ]:
        explorer.controls[name].value = value
        assert eval(explorer.code).modes.tolist() == explorer.result.modes.tolist()
    assert "terms=[1" in explorer.code
    explorer.controls["max_order"].value = 4
    assert "terms" not in explorer.code


def test_bad_input_shows_a_message_and_the_explorer_goes_on(pair):
    explorer = lpmode.explore(pair)
    explorer.controls["method"].value = "paper"
    explorer.controls["reference"].value = "gamma"
    assert explorer.result is None
    assert "outside the support" in explorer._message.value
    upload(explorer, "empty.csv", "")
    assert "empty" in explorer._message.value
    explorer.controls["reference"].value = "normal"
    assert (explorer.result.n_modes, explorer._message.value) == (2, "")


def test_an_upload_offers_its_columns_and_its_text_stays_text(pair):
    explorer = lpmode.explore()
    upload(
        explorer,
        "mine.csv",
        pd.DataFrame({"flat": range(600), "<img src=x>": pair}).to_csv(index=False),
    )
    explorer.controls["column"].value = "<img src=x>"
    assert explorer.result.n_modes == 2
    assert "<img" not in explorer._picture.value
    charts = re.findall("<svg.*?</svg>", explorer._picture.value)
    assert "<img src=x>" in "".join(ElementTree.fromstring(charts[0]).itertext())


def test_the_simulation_draws_again_and_runs_a_batch():
    explorer = widgets.SimulationExplorer()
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


def test_the_screen_sorts_searches_and_pages(rng):
    X = pd.DataFrame(rng.normal(size=(100, 250))).add_prefix("g")
    X.loc[:49, "g77"] += 12
    explorer = widgets.ScreenExplorer(X, np.arange(100) < 50)
    chooser = explorer.controls["variable"]
    assert (chooser.value, len(chooser.options)) == (77, 100)
    explorer.controls["page"].value = 3
    assert len(chooser.options) == 50
    explorer.controls["search"].value = "G24"
    assert sorted(position for _, position in chooser.options) == [24, *range(240, 250)]
    explorer.controls["search"].value = "(["
    assert "No variable" in explorer._message.value
    assert "3 labels for 100" in widgets.ScreenExplorer(X, [1, 2, 3])._message.value


def test_tiny_ticks_are_written_alike():
    labels = [text for _, text in svg._ticks((0, 1e-12), 5, whole=False)]
    assert labels == ["0", "2e-13", "4e-13", "6e-13", "8e-13", "1e-12"]
