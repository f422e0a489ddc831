import numpy as np
import pandas as pd
import pytest

from lpmode import datasets, widgets


@pytest.fixture
def table(rng):
    values = pd.DataFrame(rng.normal(20, size=(80, 3)), columns=["a", "b", "c"])
    values.loc[:39, "b"] += 12
    return values


def listed(explorer):
    return [label.partition(":")[0] for label, _ in explorer.controls["variable"].options]


def test_it_sorts_searches_and_pages(rng):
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


def test_an_upload_loses_its_identifiers_and_offers_its_classes(table, upload, charts):
    explorer = widgets.ScreenExplorer(table.to_numpy().T, axis=1)
    assert explorer.controls["variable"].value == 1
    labelled = table.assign(id=range(80), kind=np.repeat(["ill", "well"], 40))
    upload(explorer, "mine.csv", labelled.to_csv(index=False))
    assert (listed(explorer)[0], sorted(listed(explorer))) == ("b", ["a", "b", "c"])
    assert {mark["label"] for mark in charts(explorer)[1]["marks"]} == {"ill (40)", "well (40)"}
    explorer.controls["variable"].value = 2
    explorer.controls["scale"].value = "log"
    assert charts(explorer)[0]["x"]["label"] == "c (log scale)"


def test_an_upload_may_have_a_variable_in_each_row(table, upload):
    explorer = widgets.ScreenExplorer(table)
    upload(explorer, "genes.csv", table.T.add_prefix("s").rename_axis("gene").to_csv())
    explorer.controls["axis"].value = 1
    assert (listed(explorer)[0], explorer.result.n, explorer.result.n_modes) == ("b", 80, 2)


def test_a_bad_upload_leaves_no_stale_list(table, upload):
    explorer = widgets.ScreenExplorer(table)
    upload(explorer, "words.csv", "a\nb\nc\n")
    assert "No column holds numbers" in explorer._message.value
    assert (explorer.table, listed(explorer)) == (None, [])
    explorer.controls["data"].value = "your data"
    assert listed(explorer)[0] == "b"


def test_it_opens_on_an_example_or_else_on_bundled_data(table, monkeypatch):
    def absent():
        raise datasets.DataUnavailableError("No network.")

    monkeypatch.setattr(datasets, "hashtags", lambda: table)
    assert listed(widgets.ScreenExplorer())[0] == "b"
    monkeypatch.setattr(datasets, "hashtags", absent)
    explorer = widgets.ScreenExplorer()
    assert (listed(explorer)[0][:3], explorer._message.value) == ("GDP", "")
    explorer.controls["data"].value = "hashtags"
    assert "No network." in explorer._message.value
    assert listed(explorer) == []


def test_a_scale_that_is_taken_off_is_still_named(table):
    scale = widgets.ScreenExplorer(table).controls["scale"]
    scale.label = "log"
    scale.label = "as measured"
    assert (scale.index, scale.label, scale.value) == (0, "as measured", None)
