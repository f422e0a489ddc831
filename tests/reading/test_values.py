"""Thousands, per cent, money, durations and dates."""

import datetime

import numpy as np
import pandas as pd
import pytest

import lpmode
from tests.reading.files import read, saved

pytestmark = pytest.mark.filterwarnings("error::lpmode.ReadWarning")


def column(cells, separator="\t", **options):
    rows = [f"r{i}{separator}{cell}" for i, cell in enumerate(cells)]
    return read("\n".join([f"name{separator}x", *rows]), **options)["x"]


@pytest.mark.parametrize(
    ("cells", "separator", "decimal"),
    [
        (["1,234", "12,500", "987"], ";", "."),
        (["1.234", "12.500", "987"], "\t", ","),
        (["1.234", "12.500", "987"], ";", ","),
    ],
)
def test_thousands_are_never_guessed_to_be_decimals(cells, separator, decimal):
    with pytest.raises(ValueError, match="option decimal"):
        column(cells, separator)
    assert column(cells, separator, decimal=decimal).tolist() == [1234, 12500, 987]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234", "12.501", "2"], [1.234, 12.501, 2]),
        (["1.234", "12.500", "0"], [1.234, 12.5, 0]),
        (["1.234", "1.200.000", "987"], [1234, 1200000, 987]),
        (["12.5%", "40%", "-7.25 %", "n/a"], [12.5, 40, -7.25, np.nan]),
        (["12,5 %", "40 %"], [12.5, 40]),
        (["$12.50", "$1,200.00", "-$7", "($81.00)", "$-3"], [12.5, 1200, -7, -81, -3]),
        (["$1,200", "$987"], [1200, 987]),
        (["1.200,50 €", "7 €"], [1200.5, 7]),
    ],
)
def test_numbers_with_marks_and_symbols(cells, expected):
    np.testing.assert_equal(column(cells).tolist(), expected)


@pytest.mark.parametrize("content", ["x\n$1,200.00\n$2,500.50\n", "x\n1200 %\n2500.5 %\n"])
def test_a_single_column_with_symbols(content):
    assert read(content)["x"].tolist() == [1200, 2500.5]


def test_mixed_symbols_are_reported():
    with pytest.warns(lpmode.ReadWarning, match="'€9' on line 4"):
        assert column(["$5", "$7", "€9"]).tolist() == [5, 7, "€9"]
    with pytest.warns(lpmode.ReadWarning, match=r"'0\.4' has no such sign"):
        column(["5%", "7%", "0.4"])


@pytest.mark.parametrize(
    ("cells", "seconds"),
    [
        (["3:41:05", "27:00:00", "", "-0:00:01.5"], [13265, 97200, np.nan, -1.5]),
        (["3:41.5", "12:00.25"], [221.5, 720.25]),
        (["12:30 AM", "1:05 pm"], [1800, 47100]),
        (["1 days 00:00:01", "0 days 03:00:00"], [86401, 10800]),
    ],
)
def test_durations(cells, seconds):
    np.testing.assert_equal(column(cells).dt.total_seconds().tolist(), seconds)


def test_two_part_durations_say_how_they_were_read():
    with pytest.warns(lpmode.ReadWarning, match="hours and minutes.*option time_format"):
        assert column(["3:41", "4:10"]).iloc[0] == pd.Timedelta(hours=3, minutes=41)
    assert column(["3:41", "4:10"], time_format="%M:%S").iloc[0] == pd.Timedelta(seconds=221)


def test_a_runner_who_did_not_finish():
    cells = ["3:41:05", "DNF", "2:59:59"]
    with pytest.warns(lpmode.ReadWarning, match="'DNF' on line 3"):
        assert column(cells).iloc[1] == "DNF"
    assert column(cells, missing="DNF").isna().tolist() == [False, True, False]


@pytest.mark.parametrize(
    "cells",
    [
        ["2024-03-01 14:30", "2024-03-25"],
        ["2024/3/1 14:30:00", "2024/3/25 0:00:00"],
        ["1 Mar 2024 14:30", "March 25, 2024"],
        ["01.03.2024 14:30", "25.03.2024"],
        ["3/1/2024 2:30 PM", "3/25/2024 12:00 AM"],
        ["1/3/2024 14:30", "25/3/2024 00:00"],
    ],
)
def test_dates(cells):
    assert column(cells).tolist() == [pd.Timestamp(2024, 3, 1, 14, 30), pd.Timestamp(2024, 3, 25)]


def test_dates_with_offsets_are_in_utc():
    dates = column(["2024-03-01T12:00:00+01:00", "2024-07-01T12:00:00+02:00"])
    assert dates.dt.hour.tolist() == [11, 10]


def test_days_are_never_guessed_to_be_months():
    cells = ["01/02/2024", "03/04/2024"]
    assert column(cells).tolist() == cells
    assert column(cells, time_format="%d/%m/%Y").dt.month.tolist() == [2, 4]


def test_a_workbooks_times():
    def write(file):
        book = pytest.importorskip("openpyxl").Workbook()
        book.active.append(["x", "took", "at", "on"])
        for k in (1, 2):
            took, at = datetime.timedelta(hours=20 * k), datetime.time(k, 30)
            book.active.append([k / 4, took, at, datetime.datetime(2024, 3, k)])
        book.save(file)

    last = read(saved(write)).iloc[1].tolist()
    assert last == [
        0.5,
        pd.Timedelta(hours=40),
        pd.Timedelta(minutes=150),
        pd.Timestamp(2024, 3, 2),
    ]
