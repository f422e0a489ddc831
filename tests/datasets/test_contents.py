import pytest

from lpmode import datasets


@pytest.mark.parametrize(
    ("name", "n", "mean", "standing"),
    [
        ("acidity", 155, 5.10510, "original"),
        ("stamps", 485, 0.0860247, "original"),
        ("enzyme", 245, 0.622253, "original"),
        ("asteroids", 26, 2.18154, "original"),
        ("galaxies", 3923, 2.18043, "substitute"),
        ("mammals", 42, 2.56982, "substitute"),
    ],
)
def test_variables(load, name, n, mean, standing):
    x = load(name)
    assert (len(x), x.attrs["standing"]) == (n, standing)
    assert x.mean() == pytest.approx(mean, rel=1e-5)


def test_gdp():
    gdp = datasets.gdp()
    assert (gdp.index.tolist(), gdp.count().sum()) == (list(range(1959, 2009)), 7565)
    assert "Penn World Table" in gdp.attrs["credit"]


def test_laboratories(load):
    table = load("laboratories")
    assert (table.shape, table.index.nunique()) == ((145, 8), 29)


@pytest.mark.parametrize(
    ("name", "shape", "classes", "missing"),
    [
        ("veer", (78, 24_481), [44, 34], 36_458),
        ("vijver", (319, 500), [210, 109], 0),
        ("transbig", (198, 76), [134, 64], 0),
    ],
)
def test_genes(load, name, shape, classes, missing):
    values, labels = load(name)
    assert (values.shape, labels.value_counts().tolist()) == (shape, classes)
    assert values.isna().sum().sum() == missing
    assert values.index.equals(labels.index)


def test_kmers_keep_their_first_row(load):
    table = load("kmers")
    assert table.iloc[0].to_dict() == {"coverage": 1, "count": 398_558_798}
    assert table.set_index("coverage").loc[10:30, "count"].idxmax() in (21, 22)


def test_hashtags(load):
    table = load("hashtags")
    assert (table.shape, table.attrs["standing"]) == ((15_841, 4), "example")
    assert table.loc["AAACCTGAGACAAAGG-1"].tolist() == [49, 626, 24, 12]


def test_camera_traps_are_in_hours(load):
    table = load("camera_traps")
    assert (len(table), (table["species"] == "tiger").sum()) == (1098, 201)
    assert table["hour"].agg(["min", "max"]).tolist() == pytest.approx([0.072, 23.76])
