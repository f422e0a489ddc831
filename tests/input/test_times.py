"""Durations and timestamps give what their seconds give, in their own type."""

import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lpmode
from lpmode._input.times import Clock, as_times

HOUR = pd.Timedelta(hours=1)
STARTS = {
    "durations": pd.Timedelta(0),
    "naive": pd.Timestamp("2024-03-01"),
    "zoned": pd.Timestamp("2024-03-31", tz="Europe/Paris"),  # The clocks go forward that night.
}
HOLDERS = {
    "series": lambda s: s,
    "index": pd.Index,
    "frame": pd.Series.to_frame,
    "array": pd.Series.to_numpy,
    "list": lambda s: [None if t is pd.NaT else t for t in s],
    "polars": pl.from_pandas,
    "arrow": pa.array,
    "arrow in pandas": lambda s: pd.Series(pd.arrays.ArrowExtensionArray(pa.array(s))),
}


@pytest.fixture(params=STARTS.values(), ids=STARTS)
def start(request):
    return request.param


def at(start, hours):
    return pd.Series(start + pd.to_timedelta(hours, "h").round("us").as_unit("us"))


def hours_since(start, times):
    return np.asarray((pd.Series(times) - start) / HOUR)


@pytest.mark.parametrize("hold", HOLDERS.values(), ids=HOLDERS)
def test_every_holder_of_times_gives_modes_of_their_type(hold, start, pair):
    times = at(start, np.append(np.nan, pair))
    result = lpmode.find_modes(hold(times))
    assert hours_since(start, result.modes) == pytest.approx([0, 6], abs=0.4)
    assert str(result.to_frame()["mode"].dtype) == str(times.dtype)
    assert result.n_missing == 1
    assert np.ravel(result.predict(hold(times))[:2]).tolist() == [-1, 0]


def test_the_whole_result_speaks_in_times(start, pair):
    times = at(start, pair)
    result, plain = lpmode.find_modes(times), lpmode.find_modes(pair)
    assert hours_since(start, result.antimodes) == pytest.approx(plain.antimodes, abs=0.02)
    assert hours_since(start, result.tops[:, 0]) == pytest.approx(plain.tops[:, 0], abs=0.02)
    assert result.pdf(times) * 3600 == pytest.approx(plain.pdf(pair), abs=0.005)
    assert result.cdf(times[0]) == pytest.approx(plain.cdf(pair[0]), abs=0.005)
    assert hours_since(start, result.sample(2000, rng=0)).mean() == pytest.approx(3, abs=0.3)
    assert result.reference.cdf(result.reference.ppf(0.3)) == pytest.approx(0.3)
    assert result.mode_tree()["mode"].dtype == times.dtype
    assert result.resolution < HOUR
    assert result.predict(None) == -1
    boot = result.bootstrap(20)
    assert (boot.low <= boot.modes).all()
    assert (boot.antimode_high >= result.antimodes).all()
    assert boot.distribution.shape == (20, 2)
    assert (boot.to_frame()["standard_error"] / HOUR).between(0.02, 0.5).all()
    assert "antimode_low" in repr(boot)


def test_durations_take_a_scale_and_a_histogram_takes_times(pair):
    waits = at(STARTS["durations"], np.exp(pair))
    modes = lpmode.find_modes(waits, scale="log").modes
    assert np.log(modes / HOUR) == pytest.approx([0, 6], abs=0.4)
    counts, edges = np.histogram(pair, 30)
    modes = lpmode.find_modes((counts, at(STARTS["zoned"], edges))).modes
    assert hours_since(STARTS["zoned"], modes) == pytest.approx([0, 6], abs=0.5)


@pytest.mark.parametrize(
    ("value", "mode"),
    [
        (dt.date(1066, 10, 14), np.datetime64("1066-10-14")),
        (dt.time(6, 30), np.timedelta64(390, "m")),
        (dt.timedelta(days=-2), np.timedelta64(-2, "D")),
        (np.datetime64("2020-05"), np.datetime64("2020-05-01")),
        (np.datetime64("2020-05-01T12:00:00.000000001"),) * 2,
    ],
)
def test_a_constant_comes_back_exactly(value, mode):
    assert lpmode.find_modes([value] * 3).modes[0] == mode


@given(st.lists(st.integers(-(9 * 10**9), 9 * 10**9), min_size=1), st.sampled_from(["s", "ns"]))
def test_timestamps_survive_the_round_trip(seconds, unit):
    ticks = np.array(seconds, "datetime64[s]").astype(f"datetime64[{unit}]")
    clock = Clock.of(as_times(ticks), None)
    assert (clock.objects(clock.numbers(ticks)) == ticks).all()


def test_a_period_reads_the_local_clock_and_starts_weeks_on_monday():
    noons = pd.date_range("2024-01-03 12:00", periods=52, freq="7D", tz="America/New_York")
    assert lpmode.find_modes(noons, period="24h").modes == [12 * HOUR]
    assert lpmode.find_modes(noons, period=dt.timedelta(weeks=1)).modes == [(48 + 12) * HOUR]


def test_masked_times_are_missing():
    times = np.ma.array(np.array([1, 1, 9], "timedelta64[D]"), mask=[0, 0, 1])
    assert lpmode.find_modes(times).n_missing == 1


DAYS = pd.date_range("2020", periods=5)


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        (DAYS, {"scale": "log"}, "no zero"),
        (DAYS, {"period": 24}, "period must be a duration"),
        (DAYS, {"period": "24"}, "period must be"),
        (DAYS - DAYS[0], {"resolution": 1}, "resolution must be a duration"),
        (DAYS - DAYS[0], {"resolution": "1h", "scale": "log1p"}, "plain number"),
        ([1, 2], {"period": "24h"}, "plain numbers"),
        (([1, 2, 3, 4], DAYS), {"period": "7D"}, "edges as durations"),
        ([DAYS[0], 5], {}, "one type"),
        ([DAYS[0], DAYS[1].tz_localize("UTC")], {}, "mixes time zones"),
        (np.array([1, 2], "timedelta64[M]"), {}, "months"),
        (pd.Series([pd.NaT] * 2), {}, "missing"),
    ],
)
def test_bad_times_name_their_cause(x, options, cause):
    with pytest.raises(ValueError, match=cause):
        lpmode.find_modes(x, **options)


@pytest.mark.parametrize(
    ("x", "cause"),
    [([1.5], "timestamps too"), ([HOUR], "timestamps too"), (DAYS.tz_localize("UTC"), "time zone")],
)
def test_new_values_must_be_of_the_same_kind(x, cause):
    with pytest.raises(ValueError, match=cause):
        lpmode.find_modes(DAYS).predict(x)


def test_the_papers_method_takes_numbers_only():
    with pytest.raises(ValueError, match="dates"):
        lpmode.fit(DAYS)
