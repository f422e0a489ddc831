import numba
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lpmode
from lpmode import simulation
from replication.support import accuracy_study

MODES = {
    "D1": [0], "D2": [10], "D3": [0], "D4": [-0.74, 0.74],
    "D5": [-1, 2], "D6": [0], "D7": [0, 1.93], "D8": [-1.2, 0, 1.2],
}  # fmt: skip


@pytest.mark.parametrize("name", MODES)
def test_the_modes_and_the_sampler_follow_the_pdf(name):
    truth = simulation.DISTRIBUTIONS[name]
    assert truth.modes == pytest.approx(MODES[name], abs=0.01)
    x = np.linspace(-150, 250, 400_001)
    below = np.cumsum(truth.pdf(x)) * 1e-3
    assert stats.kstest(truth.sample(5000, 0), lambda v: np.interp(v, x, below)).pvalue > 1e-3


def test_every_study_shape_has_its_stated_count():
    computed = {name: shape.n_modes for name, shape in accuracy_study.SHAPES.items()}
    assert computed == accuracy_study.FACTS["n_modes"].to_dict()


def test_a_seed_gives_one_table_at_any_thread_count_and_for_any_subset():
    options, threads = (
        {"sizes": [100], "methods": simulation.METHODS, "rng": 5},
        numba.get_num_threads(),
    )
    both = simulation.run(60, distributions=["D4", "D7"], **options)
    try:
        numba.set_num_threads(1)
        one = simulation.run(60, distributions="D7", **options)
    finally:
        numba.set_num_threads(threads)
    pd.testing.assert_frame_equal(both.query("distribution == 'D7'").reset_index(drop=True), one)


def test_all_methods_see_the_same_samples_and_users_can_add_their_own():
    def spoiler(x):
        x[:] = 0
        return 2

    own = simulation.Distribution("own", [(1, stats.norm()), (1, stats.norm(2.6))])
    table = simulation.run(
        80, sizes=[150], distributions=[own], methods=[spoiler, {"loop": lpmode.fit}, "MaxEnt"]
    )
    always, loop, batch = table[["correct", "sd"]].to_numpy().tolist()
    assert always == [100, 0]
    assert loop == batch
    assert 0 < loop[0] < 100


def test_d6_is_scored_both_ways():
    row = simulation.run(5, sizes=[20], distributions="D6", methods={"one": lambda x: 1}).iloc[0]
    assert (row["correct"], row["correct_true"]) == (0, 100)


def test_an_interrupted_run_keeps_its_finished_cells():
    def stop_at_the_third_size(x):
        if len(x) == 30:
            raise KeyboardInterrupt
        return 1

    with pytest.warns(UserWarning, match="Interrupted"):
        table = simulation.run(
            60, sizes=[10, 20, 30], distributions="D1", methods=stop_at_the_third_size
        )
    assert table["n"].tolist() == [10, 20]


@pytest.mark.parametrize(
    "options", [{"methods": ["dip"]}, {"distributions": ["D9"]}, {"sizes": [0]}]
)
def test_unknown_names_are_errors(options):
    with pytest.raises(ValueError, match="must be"):
        simulation.run(5, **options)
