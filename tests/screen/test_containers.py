import subprocess
import sys

import dask.array as da
import dask.dataframe as dd
import h5py
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr
from scipy import sparse

import lpmode
from tests.screen.helpers import assert_row_is, assert_same, frame, long

NAMES = [f"gene {j}" for j in range(12)]
CELLS = [f"cell {i}" for i in range(300)]
KINDS = np.tile(["b", "a"], 150)


def assert_reads_as(data, counts, **options):
    result, expected = lpmode.screen(data, **options), lpmode.screen(counts)
    assert_same(result.to_frame(long=True).drop(columns="variable"), long(counts))
    np.testing.assert_array_equal(result.predict(), expected.predict())
    chosen = result.to_frame().index[[9, 2]]
    np.testing.assert_array_equal(result.predict(chosen), expected.predict([9, 2]))
    assert result.fit(position=11).modes == pytest.approx(expected.fit(11).modes)
    return result


def dask_sparse(X, chunks):
    return da.from_array(X, chunks=chunks).map_blocks(sparse.csr_matrix)


@pytest.mark.usefixtures("little_memory")
@pytest.mark.parametrize(
    "wrap",
    [
        sparse.csr_array,
        sparse.csc_matrix,
        lambda X: da.from_array(X, chunks=(100, 5)),
        lambda X: dask_sparse(X, (100, 100)),
        lambda X: dask_sparse(X, (170, 7)),
        lambda X: pd.DataFrame(X).astype(pd.SparseDtype(float, 0)),
        xr.DataArray,
    ],
)
def test_arrays_are_read_in_passes_along_either_axis(counts, wrap):
    assert_reads_as(wrap(counts), counts)
    assert_reads_as(wrap(counts.T), counts, axis=1)


@pytest.mark.usefixtures("little_memory")
def test_an_array_in_a_file(counts, tmp_path):
    with h5py.File(tmp_path / "X.h5", "w") as file:
        assert_reads_as(file.create_dataset("tall", data=counts), counts)
        assert_reads_as(file.create_dataset("wide", data=counts.T), counts, axis=1)


TABLES = {
    "pandas": lambda table: table,
    "polars": pl.from_pandas,
    "lazy": lambda table: pl.from_pandas(table).lazy(),
    "arrow": pa.Table.from_pandas,
    "batch": pa.RecordBatch.from_pandas,
    "dask": lambda table: dd.from_pandas(table, npartitions=3, sort=False),
    "dict": lambda table: table.to_dict("list"),
    "xarray": lambda table: table.to_xarray(),
}


@pytest.mark.parametrize("fits_in_memory", [True, False])
@pytest.mark.parametrize("kind", TABLES)
def test_tables_keep_names_and_give_columns_by_name(counts, rng, kind, fits_in_memory, request):
    if not fits_in_memory:
        request.getfixturevalue("little_memory")
    names = [*NAMES[:-1], "^gene.*$"]
    table, times = pd.DataFrame(counts, CELLS, names), rng.integers(0, 3, 300)
    result = assert_reads_as(TABLES[kind](table), counts)
    assert result.to_frame().index.tolist() == names
    if kind not in ("polars", "lazy", "dict"):
        assert result.predict().index.tolist() == CELLS
    described = TABLES[kind](table.assign(kind=KINDS, times=times))
    assert_same(long(described, by="kind", weights="times"), long(counts, by=KINDS, weights=times))
    with pytest.raises(ValueError, match="Did you mean 'kind'"):
        lpmode.screen(described, by="kinds")


@pytest.fixture
def anndata():
    anndata = pytest.importorskip("anndata")
    with anndata.settings.override(allow_write_nullable_strings=True):
        yield anndata


@pytest.mark.usefixtures("little_memory")
@pytest.mark.parametrize("layout", [np.array, sparse.csr_matrix, sparse.csc_matrix])
@pytest.mark.parametrize("backed", [None, "r"])
def test_anndata(anndata, counts, layout, backed, tmp_path):
    obs, var = pd.DataFrame({"kind": KINDS}, CELLS), pd.DataFrame(index=NAMES)
    layers = {"other": layout(counts[::-1, ::-1])}
    anndata.AnnData(layout(counts), obs, var, layers=layers).write_h5ad(tmp_path / "cells.h5ad")
    data = anndata.read_h5ad(tmp_path / "cells.h5ad", backed=backed)
    labels = assert_reads_as(data, counts).predict()
    assert (labels.index.tolist(), labels.columns.tolist()) == (CELLS, NAMES)
    assert_reads_as(data, counts[::-1, ::-1], layer="other")
    assert_reads_as(data[:250], counts[:250])
    assert_same(long(data, by="kind"), long(counts, by=KINDS))
    with pytest.raises(ValueError, match=r"no layer 'raw'\. It has 'other'"):
        lpmode.screen(data, layer="raw")


def test_a_posterior_pools_its_chains_and_draws(rng):
    mu = rng.normal([[0], [8]], size=(2, 100))
    theta = rng.normal(size=(100, 2, 2, 3))
    posterior = xr.Dataset(
        {"mu": (("chain", "draw"), mu), "theta": (("draw", "school", "chain", "k"), theta)},
        {"school": ["Choate", "Lawrence"]},
    )
    result = lpmode.screen(posterior)
    table = result.to_frame()
    assert table.index[[0, 1, -1]].tolist() == ["mu", "theta[Choate, 0]", "theta[Lawrence, 2]"]
    assert_row_is(table.loc["mu"], lpmode.find_modes(mu.ravel()))
    assert_row_is(table.iloc[-2], lpmode.find_modes(theta[:, 1, :, 1].ravel()))
    assert result.predict()["mu"].groupby("chain").mean().tolist() == [0, 1]
    assert_row_is(frame(posterior, by="chain").loc[(1, "mu")], lpmode.find_modes(mu[1]))
    assert frame(posterior["mu"]).index.tolist() == ["mu"]
    assert frame(posterior["theta"].chunk(draw=30)).index.equals(table.index[1:])
    assert frame(posterior["theta"], axis=("draw", "k"))["n"].tolist() == [300] * 4
    with pytest.raises(TypeError, match=r"X\.posterior"):
        lpmode.screen(xr.DataTree.from_dict({"posterior": posterior}))


def test_a_dict_of_unequal_samples(pair, rng):
    samples = {"pair": pair, "few": [1, None, 2, 2.5, 4], "long": rng.normal(size=150_000)}
    with pytest.warns(lpmode.BadVariableWarning, match="1 all missing, 1 not numeric"):
        result = lpmode.screen(samples | {"none": [], "words": ["a", "b"]})
    for name, sample in samples.items():
        assert_row_is(result.to_frame().loc[name], lpmode.find_modes(sample))
    assert result.predict()["few"].head(6).tolist() == [0, -1, 0, 0, 0, -1]
    assert len(lpmode.screen({"a": pair, "b": pair[:99]}, nan_policy="raise")) == 2


@pytest.mark.parametrize("X", [None, 3, {1, 2}, "table.csv", iter([[1, 2]])])
def test_anything_else_is_told_what_is_taken(X):
    with pytest.raises(TypeError, match=r"It takes a NumPy.*AnnData.*dict of samples"):
        lpmode.screen(X)


@pytest.mark.parametrize(
    ("X", "options", "cause"),
    [
        ({}, {}, "empty"),
        (pa.table({}), {}, "empty"),
        (pl.LazyFrame(), {}, "empty"),
        (xr.Dataset(), {}, "empty"),
        ([[1, 2], [3]], {}, "a dict"),
        ({"a": np.eye(2)}, {}, r"X\['a'\] must be a one-dimensional"),
        ({"a": [1, 2], "b": [1]}, {"weights": [1, 1]}, "differ in size"),
        (np.eye(3), {"layer": "counts"}, "for an AnnData"),
        (np.eye(3), {"by": "kind"}, "no named columns"),
        (xr.Dataset({"a": ("x", [1, 2]), "b": ("y", [1])}), {}, "share no dimension"),
        (sparse.eye_array(3, dtype=complex), {}, "complex"),
    ],
)
def test_bad_containers_name_their_cause(X, options, cause):
    with pytest.raises(ValueError, match=cause):
        lpmode.screen(X, **options)


def test_a_matrix_that_changes_between_passes_is_refused(rng):
    def draw(chunk):
        return sparse.random_array(chunk.shape, density=0.3, rng=rng, format="csr")

    X = da.zeros((100, 5), chunks=(50, 5)).map_blocks(draw, meta=sparse.csr_array((0, 0)))
    with pytest.raises(ValueError, match="changed between two reads"):
        lpmode.screen(X)


def test_no_containers_library_is_imported():
    code = (
        "import sys, lpmode; lpmode.screen({'a': [1, 2, 4]});"
        "assert not {'anndata', 'dask', 'h5py', 'polars', 'pyarrow', 'xarray'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
