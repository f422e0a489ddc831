import numpy as np
import pytest

from tests.screen.helpers import frame


def by_trying_every_cut(x):
    fewest, ratios = max(3, 0.05 * x.size), []
    for cut in np.unique(x)[:-1]:
        low, high = x[x <= cut], x[x > cut]
        if min(low.size, high.size) >= fewest:
            within = (low.size * low.var() + high.size * high.var()) / x.size
            ratios.append(x.var() / within - 1)
    return np.sqrt(max(ratios))


def test_it_is_that_of_the_best_split(rng):
    X = np.column_stack(
        [rng.normal(size=150), rng.poisson(4, 150), rng.normal(np.tile([0, 0, 4], 50)) + 1e6]
    )
    expected = [by_trying_every_cut(x) for x in X.T]
    assert frame(X)["bimodality_index"].tolist() == pytest.approx(expected, rel=1e-6)


def test_shoulders_rank_above_noise_and_wild_values(rng):
    X = rng.normal(size=(1000, 30))
    X[:250, :10] += 2.7
    X[0, 10:20] = 15
    assert set(frame(X)["bimodality_index"].nlargest(10).index) == set(range(10))
