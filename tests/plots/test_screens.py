"""The picture of a screen."""

import numpy as np
import pandas as pd
import pytest

import lpmode


@pytest.fixture
def table(rng):
    table = pd.DataFrame(rng.normal(size=(120, 5)), columns=["a", "b", r"$\oops$", "d", "e"])
    table.iloc[::2, 2] += 8
    return table


def titles(figure):
    """Each small picture's name, without the line of evidence under it."""
    figure.canvas.draw()  # Read as mathematics, a name would raise.
    return [ax.get_title().splitlines()[0] for ax in figure.axes if ax.get_title()]


@pytest.mark.parametrize("options", [{}, {"method": "paper"}, {"scale": "asinh"}, {"period": 16}])
def test_the_strongest_variables_are_drawn(table, options):
    result = lpmode.screen(table, **options)
    figure = result.plot(3)
    assert len(titles(figure)) == 3
    assert titles(figure)[0] == r"\$\oops\$"
    overview = figure.axes[0].containers[0]
    assert sum(bar.get_height() for bar in overview) == 5
    assert overview[0].get_height() == (result.to_frame()["n_modes"] == 1).sum()


def test_groups_are_named_and_bad_variables_only_counted(table):
    with pytest.warns(lpmode.BadVariableWarning):
        result = lpmode.screen(table.assign(e=np.nan), by=np.repeat(["x", "y"], 60))
    figure = result.plot(50)
    assert len(titles(figure)) == 8
    assert "y: a" in titles(figure)
    assert figure.axes[0].containers[0][0].get_height() == 2


def test_the_overview_can_stand_alone(table):
    assert titles(lpmode.screen(table).plot(0)) == []
