"""Every option gives in a screen what it gives in `find_modes`."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import lpmode
from tests.screen.helpers import assert_row_is, assert_same, frame, long

pytestmark = pytest.mark.filterwarnings("ignore::lpmode.ModeCountWarning")

WEIGHTS = np.random.default_rng(1).integers(0, 4, 300)
OPTIONS = [
    {},
    {"weights": WEIGHTS},
    {"sampling_weights": WEIGHTS * np.linspace(100, 300, 300)},
    {"effective_n": 80},
    {"weights": WEIGHTS, "effective_n": 5000},
    {"scale": "log1p"},
    {"scale": (np.sqrt, np.square), "n_modes": 2},
    {"scale": (np.negative, np.negative), "min_mass": 0.1},
    {"period": 31},
    {"period": 31, "n_modes": 3, "weights": WEIGHTS},
    {"resolution": 10},
]


@pytest.mark.parametrize("wrap", [np.array, sparse.csr_array])
@pytest.mark.parametrize("options", OPTIONS, ids=",".join)
def test_a_screen_equals_find_modes(counts, rng, options, wrap):
    X = counts[:, 5::2].astype(float)
    X[:, -1] = rng.gamma(30, np.tile([0.2, 0.2, 0.9], 100))
    X[rng.random(X.shape) < 0.03] = np.nan
    result = lpmode.screen(wrap(X), **options)
    labels = result.predict()
    for j, row in result.to_frame().iterrows():
        single = lpmode.find_modes(X[:, j], **options)
        assert_row_is(row, single)
        assert_row_is(row, result.fit(j))
        np.testing.assert_array_equal(labels[j], single.predict(X[:, j]))


@pytest.mark.parametrize("wrap", [np.array, sparse.csc_array])
@pytest.mark.parametrize("weights", [None, WEIGHTS])
def test_groups_equal_screens_of_their_own(counts, rng, wrap, weights):
    X, kinds = counts[:, 7:], rng.choice(np.array(["t", "b", None]), 300, p=[0.5, 0.4, 0.1])
    result = lpmode.screen(wrap(X), by=kinds, weights=weights)
    table, labels = result.to_frame(), result.predict()
    assert table.index.tolist() == [(kind, j) for kind in "bt" for j in range(5)]
    for kind in "bt":
        own = kinds == kind
        options = {"weights": None if weights is None else weights[own]}
        for j in range(5):
            single = lpmode.find_modes(X[own, j], **options)
            assert_row_is(table.loc[(kind, j)], single)
            assert_row_is(table.loc[(kind, j)], result.fit((kind, j)))
            np.testing.assert_array_equal(labels[j][own], single.predict(X[own, j]))
    assert (labels[pd.isna(kinds)] == -1).all(axis=None)
    assert "with no label" in result.summary()


def test_groups_keep_the_order_of_categories_and_are_matched_by_name(pair):
    X = pd.DataFrame({"x": pair}).rename(index=str)
    kinds = pd.Series(
        np.repeat(["low", "high"], 300), X.index, pd.CategoricalDtype(["no", "low", "high"])
    )
    table = frame(X, by=kinds.sample(frac=1, random_state=0))
    assert table.index.tolist() == [("low", "x"), ("high", "x")]
    assert np.concatenate(table["modes"].tolist()) == pytest.approx([0, 6], abs=0.5)


def test_many_groups(rng):
    X, kinds = rng.poisson(3, (4000, 2)), np.arange(4000) % 200
    assert_same(long(sparse.csr_array(X), by=kinds), long(X, by=kinds))


def test_a_point_mass_keeps_its_exact_value_under_a_scale(rng):
    x = np.minimum(rng.lognormal(size=2000), 5.0)
    assert np.exp(np.log(5.0)) != 5
    assert frame({"x": x}, scale="log")["modes"]["x"][-1] == 5


@pytest.mark.parametrize("scale", ["log", (np.reciprocal, np.reciprocal)])
def test_values_that_the_scale_cannot_take_give_a_status(pair, scale):
    with pytest.warns(lpmode.BadVariableWarning, match="1 infinite, 1 outside support"):
        table = frame({"a": pair, "b": pair + 9, "c": [-np.inf, 1, 2]}, scale=scale)
    assert table["status"].tolist() == ["outside support", "ok", "infinite"]
    assert table["n"].tolist() == [600, 600, 3]


def test_a_forced_count_warns_once(pair, rng):
    with pytest.warns(lpmode.ModeCountWarning, match="fewer in 2 rows") as caught:
        lpmode.screen(np.column_stack([pair, rng.normal(size=(600, 2))]), n_modes=2)
    assert len(caught) == 1


@pytest.fixture
def times(pair):
    waits = pd.Series(pd.to_timedelta(pair + 10, "h")).mask(np.arange(600) == 3)
    start = pd.Timestamp("2024-05-01")
    zoned = (start + waits).dt.tz_localize("Asia/Tokyo")
    return pd.DataFrame({"wait": waits, "when": start + waits, "zoned": zoned})


@pytest.mark.parametrize("wrap", [pd.DataFrame, pl.from_pandas, dict])
@pytest.mark.parametrize("options", [{}, {"period": "24h"}])
def test_times_come_back_as_times(times, wrap, options):
    result = lpmode.screen(wrap(times), **options)
    table, lines = result.to_frame(), result.to_frame(long=True)
    for name, column in times.items():
        single = lpmode.find_modes(column, **options)
        for ours in (
            table["modes"][name],
            lines["mode"][lines["variable"] == name],
            result.fit(name).modes,
        ):
            gaps = pd.Series(list(ours)) - pd.Series(single.modes)
            assert gaps.abs().max(skipna=False) < pd.Timedelta("1s")
        np.testing.assert_array_equal(result.predict()[name], single.predict(column))
    assert table["n_missing"].tolist() == [1, 1, 1]
    assert "wait" in repr(result)


def test_a_long_table_of_one_kind_of_time_has_that_type(times):
    assert long(times[["wait"]])["mode"].dtype.kind == "m"
    assert str(long(times[["zoned"]])["cut_above"].dt.tz) == "Asia/Tokyo"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"period": 24}, "The variable 'wait': The data are durations"),
        ({"period": "24h"}, "The variable 'x': period is a duration"),
        ({"by": [1, 2]}, "a label for each of the 600"),
        ({"by": [None] * 600}, "Every label"),
        ({"by": "x", "axis": 1}, "axis=1"),
        ({"by": "x", "effective_n": 9}, "effective_n cannot be combined with by"),
        ({"method": "paper", "scale": "log"}, "scale is an option of method='auto'"),
        ({"weights": "x", "sampling_weights": "x"}, "not both"),
    ],
)
def test_options_that_do_not_fit_are_refused(times, pair, options, cause):
    with pytest.raises(ValueError, match=cause):
        lpmode.screen(times.assign(x=pair), **options)
