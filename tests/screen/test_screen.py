import _thread
import signal
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse, stats

import lpmode
from lpmode._runtime.parallel import map_blocks

METHODS = pytest.mark.parametrize("method", ["auto", "paper"])


@pytest.fixture
def X(rng):
    """Whole numbers, so that every container holds them exactly."""
    X = np.round(50 * rng.normal(size=(150, 1500)))
    X[:60, ::10] += 300
    return X


def frame(X, *args, **options):
    return lpmode.screen(X, *args, **options).to_frame()


@pytest.mark.parametrize(
    ("method", "finder", "options"),
    [("auto", lpmode.find_modes, {}), ("paper", lpmode.fit, {"criterion": "aic", "max_order": 8})],
)
@pytest.mark.parametrize("weighted", [False, True])
def test_screen_equals_a_loop(X, rng, method, finder, options, weighted):
    X[rng.random(X.shape) < 0.05] = np.nan
    options = options | {"weights": rng.integers(0, 3, len(X)) if weighted else None}
    result = lpmode.screen(X, method, **options)
    for j, row in result.to_frame().iloc[::37].iterrows():
        single = finder(X[:, j], **options)
        assert (row.n, row.n_missing, row.status) == (single.n, single.n_missing, single.status)
        assert row.modes == pytest.approx(single.modes)
        assert result.fit(j).modes == pytest.approx(single.modes)
        if method == "auto":
            assert row.pvalue == pytest.approx(single.pvalue, rel=1e-6, abs=0)


def test_qvalues_are_benjamini_hochbergs(X):
    table = frame(X)
    np.testing.assert_allclose(table["qvalue"], stats.false_discovery_control(table["pvalue"]))


@METHODS
@pytest.mark.parametrize(
    "wrap",
    [
        lambda X: X.astype(np.float32),
        lambda X: X.astype(">i2"),
        np.asfortranarray,
        np.ma.masked_array,
        pd.DataFrame,
        lambda X: pd.DataFrame(X).astype("Int32"),
        lambda X: pl.DataFrame(X, orient="row"),
        sparse.csr_matrix,
        sparse.coo_array,
        np.ndarray.tolist,
    ],
)
def test_every_container_and_axis_gives_the_same_table(X, method, wrap):
    X = X[:, :40]
    expected = frame(X, method)
    for data, axis in ((wrap(X), 0), (wrap(X.T), 1)):
        result = lpmode.screen(data, method, axis=axis)
        pd.testing.assert_frame_equal(result.to_frame().reset_index(drop=True), expected)
        assert result.fit(position=10).modes == pytest.approx(expected["modes"][10])


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
def test_names_are_kept_and_escaped(kind, pair):
    result = lpmode.screen(kind({"<b>x": pair, "y": np.arange(600)}))
    assert result.to_frame().index.tolist() == ["<b>x", "y"]
    assert result.fit("<b>x").n_modes == 2
    assert "<b>" not in result._repr_html_()
    with pytest.raises(KeyError, match="No variable is named 'z'"):
        result.fit("z")


@METHODS
def test_bad_variables_get_a_status_and_change_nothing_else(X, method):
    good = pd.DataFrame(X).add_prefix("v")
    bad = good.assign(constant=3, empty=np.nan, infinite=[np.inf, *X[1:, 0]], text=["?", *X[1:, 0]])
    with pytest.warns(lpmode.BadVariableWarning) as caught:
        table = frame(bad, method)
    assert len(caught) == 1
    assert table["status"].tail(4).tolist() == [
        "constant",
        "all missing",
        "infinite",
        "not numeric",
    ]
    assert table["modes"]["constant"].tolist() == [3]
    pd.testing.assert_frame_equal(table.iloc[:-4], frame(good, method), check_exact=False)


def test_a_variable_outside_the_support_gets_a_status(X):
    X = np.column_stack([X[:, 1], abs(X[:, 1])])
    with pytest.warns(lpmode.BadVariableWarning):
        assert frame(X, "paper", reference="exponential")["status"].tolist() == [
            "outside support",
            "ok",
        ]


@pytest.mark.parametrize(
    ("X", "options", "cause"),
    [
        ([1, 2, 3], {}, "2-D"),
        (np.empty((0, 3)), {}, "empty"),
        (np.eye(3), {"method": "dip"}, "method"),
        (np.eye(3), {"axis": 2}, "axis"),
        (np.eye(3), {"max_order": 4}, "method='paper'"),
        (pd.DataFrame({"a": [1, None]}), {"nan_policy": "raise"}, "'a' has 1 missing"),
        (pd.DataFrame({"gene": ["a", "b"], "x": [1, 2]}), {"axis": 1}, "set_index"),
    ],
)
def test_bad_calls_name_their_cause(X, options, cause):
    with pytest.raises(ValueError, match=cause):
        lpmode.screen(X, **options)


@pytest.mark.filterwarnings("ignore::lpmode.BadVariableWarning")
@pytest.mark.parametrize("kind", ["sparse", "mapped"])
def test_big_inputs_are_never_made_dense_or_loaded(kind, tmp_path, rng):
    X = sparse.random_array((5000, 8000), density=0.002, rng=rng, dtype=np.float32, format="csc")
    if kind == "mapped":
        np.save(tmp_path / "X.npy", X.toarray())
        X = np.load(tmp_path / "X.npy", mmap_mode="r")
    lpmode.screen(X[:, :2])
    tracemalloc.start()
    assert len(lpmode.screen(X, progress=False)) == 8000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5000 * 8000 * 4 / 2


def test_users_own_threads_share_one_pool(X):
    expected = frame(X)
    before = threading.active_count()
    with ThreadPoolExecutor(6) as pool:
        tables = list(pool.map(frame, [X] * 6))
    assert threading.active_count() <= before + lpmode._runtime.parallel.thread_count()
    for table in tables:
        pd.testing.assert_frame_equal(table, expected)


def test_progress_goes_to_standard_error(X, capsys):
    lpmode.screen(X, progress=True)
    output = capsys.readouterr()
    assert "/1500" in output.err
    assert not output.out


@pytest.fixture
def ctrl_c_is_heard():
    """A shell starts its background jobs deaf to Ctrl-C."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def test_ctrl_c_stops_the_remaining_blocks(ctrl_c_is_heard):
    started = []

    def work(block):
        started.append(block)
        if block.start == 3:
            _thread.interrupt_main()
        time.sleep(0.01)

    with pytest.raises(KeyboardInterrupt):
        list(map_blocks(work, 5000, 1))
    assert len(started) < 2500
