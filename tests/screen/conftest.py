import numpy as np
import pytest

from lpmode._input.matrices import base, sparse


@pytest.fixture
def counts(rng):
    """Mostly zeros, in variables that store from a few values to nearly all."""
    values = rng.poisson(np.where(rng.random((300, 12)) < 0.4, 30, 6))
    return (values * (rng.random(values.shape) < np.geomspace(0.03, 1, 12))).astype(np.float32)


@pytest.fixture
def little_memory(monkeypatch):
    """Lazy matrices then take several passes, over several tiles."""
    monkeypatch.setattr(base, "PANEL_BYTES", 5000)
    monkeypatch.setattr(sparse, "_VALUES_PER_TILE", 100)
