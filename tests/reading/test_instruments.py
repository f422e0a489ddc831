"""Flow cytometry and AnnData files, written by their own libraries."""

import gzip
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import lpmode
from tests.reading.files import read, saved

EVENTS = np.arange(12.0).reshape(4, 3)


def fcs(**keywords):
    flowio = pytest.importorskip("flowio")
    names = ["FSC-A", "FL1-A", "FL2-A"], ["", "CD4", "CD8"]
    return saved(lambda file: flowio.create_fcs(file, EVENTS.ravel().tolist(), *names, keywords))


def test_fcs_columns_answer_to_markers_and_detectors():
    table = read(fcs())
    assert list(table) == ["FSC-A", "CD4", "CD8"]
    np.testing.assert_array_equal(table, EVENTS)
    assert read(fcs(), columns="FL2-A")["FL2-A"].tolist() == [2, 5, 8, 11]


def test_fcs_gain_is_undone_and_spillover_is_reported():
    with pytest.warns(lpmode.ReadWarning, match="spillover"):
        table = read(fcs(p2g="2", spillover="2,FL1-A,FL2-A,1,0.2,0,1"))
    assert table["CD4"].tolist() == [0.5, 2, 3.5, 5]


def test_damaged_fcs():
    with pytest.raises(ValueError, match="as FCS"):
        read(fcs()[:-20])


@pytest.mark.parametrize(
    ("start", "module", "extra"),
    [(b"FCS3.1    ", "flowio", "fcs"), (b"\x89HDF\r\n\x1a\n", "anndata", "h5ad")],
)
def test_a_missing_library_names_its_extra(start, module, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"\[{extra}\]"):
        read(start)


@pytest.mark.parametrize("store", [np.array, sparse.csr_matrix, sparse.csc_matrix])
def test_h5ad(store, write_h5ad):
    obs = pd.DataFrame({"kind": pd.Categorical(list("TTBB"))}, list("wxyz"))
    path = write_h5ad(store(EVENTS), obs, ["g1", "g2", "g3"], doubled=store(2 * EVENTS))
    table = lpmode.read_table(path)
    np.testing.assert_array_equal(table, EVENTS)
    assert (list(table.index), list(table)) == (list("wxyz"), ["g1", "g2", "g3"])
    picked = read(gzip.compress(path.read_bytes()), columns=["kind", "g3", "g1"], layer="doubled")
    assert picked.loc["x"].tolist() == ["T", 10, 6]
    assert lpmode.read_table(path, columns=["g3", "g1"]).loc["x"].tolist() == [5, 3]
    with pytest.raises(ValueError, match=r"option layer to one of \['doubled'\]"):
        lpmode.read_table(path, layer="raw")
