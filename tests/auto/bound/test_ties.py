"""However the data were recorded, ties make no modes."""

import numpy as np
import pytest

from lpmode._auto.bound import chain
from lpmode._auto.bound.multiscale import slopes
from tests.auto.bound.test_multiscale import cells_of


def heaped(rng, x, steps, shares):
    step = rng.choice(steps, x.size, p=shares)
    return np.round(x / step) * step


def flat(rng, n):
    return rng.uniform(0, 100, n)


def ratios(rng, n):
    depth = rng.poisson(30, n)
    return rng.binomial(depth, 0.5) / depth


ONE_PEAK = {
    "rounded": lambda rng, n: flat(rng, n).round(),
    "heaped": lambda rng, n: heaped(rng, rng.normal(170, 9, n), [5, 1], [0.3, 0.7]),
    "faintly heaped": lambda rng, n: heaped(rng, flat(rng, n), [10, 1], [0.04, 0.96]),
    "heaps on heaps": lambda rng, n: heaped(rng, flat(rng, n), [25, 10, 1], [0.2, 0.3, 0.5]),
    "heaps among exact values": lambda rng, n: heaped(rng, flat(rng, n), [20, 1e-9], [0.3, 0.7]),
    "heaped, then logged": lambda rng, n: np.log(
        heaped(rng, rng.lognormal(2.8, 0.5, n), [0.01, 0.25, 1], [0.4, 0.3, 0.3])
    ),
    "ratios": ratios,
    "converted units": lambda rng, n: ((flat(rng, n) / 2.54).round() * 2.54).round(),
    "repeated": lambda rng, n: flat(rng, n // 10).repeat(10),
    "rounded and repeated": lambda rng, n: flat(rng, n // 10).round().repeat(10),
    "resampled": lambda rng, n: rng.choice(flat(rng, n), n),
}


def count(x):
    return chain.on_line(slopes(cells_of(x), 0.05))[0]


@pytest.mark.parametrize("kind", ONE_PEAK)
def test_ties_make_no_second_mode(rng, kind):
    assert {count(ONE_PEAK[kind](rng, n)) for n in [300] * 10 + [3000] * 10 + [50_000]} == {1}


@pytest.mark.parametrize("n", [3000, 50_000])
def test_two_heaped_groups_are_still_two(rng, n):
    x = rng.normal(np.repeat([20, 45], n // 2), np.repeat([4, 6], n // 2))
    x = heaped(rng, x, [5, 1], [0.4, 0.6])
    assert cells_of(x).pooled
    assert count(x) == 2


def test_ties_are_told_apart(rng):
    x = rng.normal(size=2000)
    kinds = [cells_of(y).ties for y in (x, x.clip(0), x.round(1).astype("f4"), x.repeat(3))]
    assert kinds == ["none", "none", "grid", "irregular"]
    assert cells_of(x.repeat(3)).repeats == 3


def test_pools_join_across_the_origin_of_a_circle(rng):
    cells = cells_of(heaped(rng, rng.uniform(0, 360, 50_000), [10, 1], [0.5, 0.5]) % 360, 360)
    assert cells.pooled
    assert cells.counts == pytest.approx(np.full(36, 50_000 / 36), rel=0.15)
