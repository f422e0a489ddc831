import numpy as np
import pandas as pd

import lpmode


def frame(X, *args, **options):
    return lpmode.screen(X, *args, **options).to_frame()


def long(X, *args, **options):
    """The long table without its names, so that containers can be compared."""
    return lpmode.screen(X, *args, **options).to_frame(long=True).drop(columns="variable")


def assert_same(table, expected):
    pd.testing.assert_frame_equal(
        table, expected, rtol=1e-6, atol=1e-9, check_dtype=False, check_categorical=False
    )


def assert_row_is(row, single):
    """A row of a screen says what `find_modes` says of that variable."""
    assert (row.n_modes, row.n_missing, row.status) == (
        single.n_modes,
        single.n_missing,
        single.status,
    )
    for name in ("n", "modes", "antimodes", "masses", "pvalue", "separation"):
        np.testing.assert_allclose(row[name], getattr(single, name), 1e-6, 1e-9, err_msg=name)
