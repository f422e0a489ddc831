import os

import matplotlib
import numpy as np
import pytest
from hypothesis import settings

import lpmode

matplotlib.use("agg")
os.environ["LPMODE_OFFLINE"] = "1"
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    """Let `-k` find a test by its fixtures, as `nox -s anndata` does."""
    item.extra_keyword_matches.update(getattr(item, "fixturenames", ()))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def pair(rng):
    """Two separated groups, with modes at 0 and 6."""
    return rng.normal(np.repeat([0, 6], 300))


@pytest.fixture
def load():
    """Load a data set by name, or skip the test if its file is absent."""

    def load(name):
        try:
            return getattr(lpmode.datasets, name)()
        except lpmode.datasets.DataUnavailableError as error:
            if "LPMODE_OFFLINE" not in str(error):
                raise
            pytest.skip(f"the {name} file is in neither LPMODE_DATA nor the cache")

    return load


@pytest.fixture(autouse=True)
def close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")


@pytest.fixture
def write_h5ad(tmp_path):
    """Write an .h5ad file and return its path, or skip the test if anndata is absent."""
    anndata = pytest.importorskip("anndata")

    def write(matrix, obs, genes, **layers):
        data = anndata.AnnData(matrix, obs, layers=layers)
        data.var_names = genes
        with anndata.settings.override(allow_write_nullable_strings=True):
            data.write_h5ad(tmp_path / "cells.h5ad")
        return tmp_path / "cells.h5ad"

    return write
