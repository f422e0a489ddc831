import os
import time

import dask
import dask.array as da
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

import lpmode


@pytest.fixture
def X(rng):
    X = rng.normal(size=(120, 1200))
    X[:50, ::20] += 6
    X[3, ::7] = np.nan
    return X


@pytest.mark.parametrize("scheduler", ["threads", "synchronous"])
@pytest.mark.parametrize("method", ["auto", "paper"])
def test_local_schedulers_give_the_table_in_memory(X, scheduler, method):
    with dask.config.set(scheduler=scheduler, num_workers=8):
        result = lpmode.screen(da.from_array(X, chunks=(50, 170)), method)
    pd.testing.assert_frame_equal(result.to_frame(), lpmode.screen(X, method).to_frame())
    assert result.fit(20).n_modes == 2


def test_a_cluster_survives_losing_a_worker(X, tmp_path):
    expected, home = lpmode.screen(X).to_frame(), os.getpid()

    def load(chunk, block_id=None):
        if os.getpid() != home:
            (tmp_path / f"worker-{os.getpid()}").touch()
            time.sleep(0.05)
            if block_id == (0, 12) and not (tmp_path / "killed").exists():
                (tmp_path / "killed").touch()
                os._exit(1)
        return chunk

    lazy = da.from_array(X, chunks=(-1, 50)).map_blocks(load, meta=X[:0, :0])
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    with (
        LocalCluster(n_workers=2, threads_per_worker=2, processes=True, **options) as cluster,
        Client(cluster),
    ):
        table = lpmode.screen(lazy).to_frame()
    assert (tmp_path / "killed").exists()
    assert len(list(tmp_path.glob("worker-*"))) >= 2
    pd.testing.assert_frame_equal(table, expected)
