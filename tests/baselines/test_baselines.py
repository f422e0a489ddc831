from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

from lpmode import baselines
from tests.baselines.samples import samples


@pytest.mark.parametrize(
    ("name", "silverman", "sheather_jones", "components", "equal", "bic"),
    [
        ("acidity", 0.3419578, 0.1779295, 2, True, -392.07),
        ("enzyme", 0.1862574, 0.04465492, 2, False, -136.79),
        ("stamps", 0.003909682, 0.001205108, 3, False, 2983.79),
    ],
)
def test_real_data_give_rs_values(load, name, silverman, sheather_jones, components, equal, bic):
    x = load(name)
    assert baselines.silverman_bandwidth(x) == pytest.approx(silverman, rel=1e-6)
    assert baselines.sheather_jones_bandwidth(x) == pytest.approx(sheather_jones, rel=0.01)
    mixture = baselines.gaussian_mixture(x)
    assert (mixture.n_components, mixture.equal_variances) == (components, equal)
    assert mixture.bic == pytest.approx(bic, abs=0.01)


def test_simulated_samples_give_rs_counts():
    recorded = pd.read_csv(Path(__file__).parent / "r_counts.csv")
    same_peaks = []
    for (name, x), r in zip(samples(), recorded.itertuples(), strict=True):
        rule, solved, mixture = (
            baselines.kde(x),
            baselines.kde(x, "sj"),
            baselines.gaussian_mixture(x),
        )
        assert (rule.bandwidth, solved.bandwidth) == pytest.approx((r.silverman, r.sj), rel=0.01)
        assert mixture.n_components == r.components
        if name != "D3":  # Its empty tails hold round-off, which differs between FFTs.
            same_peaks += [
                rule.n_grid_peaks == r.silverman_peaks,
                solved.n_grid_peaks == r.sj_peaks,
            ]
    assert np.mean(same_peaks) > 0.95


def test_modes_are_the_peaks_of_the_densities(rng):
    x = np.append(rng.standard_t(3, 300), 60)
    grid = np.linspace(-30, 70, 100_001)
    kde, mixture = baselines.kde(x), baselines.gaussian_mixture(x)
    exact = stats.gaussian_kde(x, kde.bandwidth / x.std(ddof=1)).logpdf(grid)
    np.testing.assert_allclose(kde.pdf(grid), np.exp(exact), atol=1e-12)
    assert kde.modes == pytest.approx(grid[signal.find_peaks(exact)[0]], abs=0.01)
    assert mixture.modes == pytest.approx(grid[signal.find_peaks(mixture.pdf(grid))[0]], abs=0.02)
    assert kde.n_grid_peaks > kde.n_modes
