"""Numbers, times and tables, written for reading."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lpmode._results.display import as_text
from lpmode._runtime.text import number, percent


@given(st.floats(-1e300, 1e300))
def test_a_number_reads_back_to_four_digits(value):
    assert float(number(value).replace(",", "")) == pytest.approx(value, rel=5.1e-4, abs=1e-320)


def test_a_share_is_never_rounded_to_all_or_nothing():
    shares = (0, 2e-4, 0.004, 0.5, 0.9996, 1)
    assert [percent(share) for share in shares] == ["0%", "0.02%", "0.4%", "50%", "99.96%", "100%"]


def test_lists_and_times_in_a_table():
    frame = pd.DataFrame(
        {
            "modes": [np.array([2249.0, 14766.0]), np.empty(0)],
            "wait": pd.to_timedelta([90.123456789, np.nan], "s"),
            "when": pd.to_datetime(["2024-05-01 08:30:01.234", "2024-05-03 20:00:00.000"]),
        }
    )
    assert as_text(frame).to_numpy().tolist() == [
        ["2,249; 14,766", "90.12 s", "2024-05-01 08:30"],
        ["", "–", "2024-05-03 20:00"],
    ]
