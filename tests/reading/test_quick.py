"""The shortcut for large tables gives what the cell-by-cell reader gives."""

import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest

import lpmode
from lpmode._reading import quick
from lpmode._reading.request import Request
from lpmode._reading.source import Source
from tests.reading.files import read

RNG = np.random.default_rng(0)
TALL = pd.DataFrame(RNG.normal(size=(300, 3)) * [1, 1e-9, 1e9], columns=["a", "b", "c"])
WIDE = pd.DataFrame(RNG.normal(size=(90, 70)).round(3)).add_prefix("v")
NAMED = TALL.rename(index="gene, {}".format)
PLAIN = TALL.to_csv(index=False)
REGULAR = {
    "tall": PLAIN,
    "wide": WIDE.to_csv(index=False),
    "one column": TALL["a"].to_csv(index=False),
    "no header": TALL.to_csv(index=False, header=False),
    "pandas' index": TALL.to_csv(),
    "quoted names": NAMED.to_csv(),
    "wide, quoted names": WIDE.rename(index='say "{}", twice'.format).to_csv(),
    "gaps": TALL.mask(TALL > 1).assign(a=1).to_csv(index=False),
    "wide, gaps": WIDE.mask(WIDE > 0).to_csv(na_rep="NA", sep="\t"),
    "wide, blanks": WIDE.mask(WIDE > 0).to_csv(index=False, lineterminator="\r\n"),
    "decimal commas": TALL.to_csv(sep=";", decimal=","),
    "windows": "\ufeff" + PLAIN.replace("\n", "\r\n") + "\r\n\r\n",
    "no last newline": PLAIN.rstrip(),
    "savetxt": "# a b c\n" + TALL.to_csv(sep=" ", header=False, index=False),
    "long preamble": "# note\n" * 200 + PLAIN,
    "text between": TALL.assign(b=["u", "v", ""] * 100).to_csv(index=False),
    "dates": TALL.assign(b=pd.date_range("2020", periods=300)).to_csv(index=False),
    "closing commas": PLAIN.replace("\n", ",\n"),
    "gct": "#1.2\n90\t69\n" + WIDE.rename(index="g{}".format).to_csv(sep="\t"),
}
IRREGULAR = {
    "stray text": PLAIN + "1,<5,3\n4,5,6\n",
    "total": NAMED.to_csv() + "Total,1,2,3\n",
    "cut short": PLAIN + "1,2",
    "empty row": PLAIN + ",,\n1,2,3\n",
    "empty line": PLAIN + "\n1,x,3\n",
    "comment": NAMED.to_csv() + "# paused\nlast,1,2,3\n",
    "long row": PLAIN + "1,2,3,4\n1,2,3\n",
    "wide, long and short": REGULAR["wide"]
    + "1," * 70
    + "1\n"
    + "1," * 68
    + "1\n"
    + "1," * 69
    + "1",
    "aligned blank": "a    b    c\n" + "1.5  2.5  3.5\n" * 99 + "1.5       3.5\n1.5  2.5  3.5\n",
    "late thousands": "a\tb\n" + "1\t987\n" * 99 + "2\t12.500\n",
}


@pytest.fixture(autouse=True)
def small_pieces(monkeypatch):
    monkeypatch.setattr(quick, "_PIECE_BYTES", 3000)


def outcome(content, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            table = read(content, **options)
        except ValueError as error:
            return pd.DataFrame(), [str(error)]
    return table, [str(warning.message) for warning in caught]


def agree(content, monkeypatch, **options):
    table, messages = outcome(content, **options)
    monkeypatch.setattr(quick, "_HEAD_LINES", 10**9)
    monkeypatch.setattr(quick, "_HEAD_BYTES", 10**9)  # Every file is now too small for it.
    expected, expected_messages = outcome(content, **options)
    pd.testing.assert_frame_equal(table, expected, check_exact=True)
    assert messages == expected_messages


@pytest.mark.parametrize("name", REGULAR)
def test_regular_tables_take_the_shortcut(name, tmp_path, monkeypatch):
    (tmp_path / "table").write_bytes(REGULAR[name].encode())
    body, _ = quick.read_regular(Source(tmp_path / "table"), Request())
    assert len(body.numbers) in (90, 300)
    agree(REGULAR[name], monkeypatch)


@pytest.mark.parametrize("name", IRREGULAR)
def test_a_late_irregularity_is_noticed(name, monkeypatch):
    agree(IRREGULAR[name], monkeypatch)


@pytest.mark.parametrize(
    "options",
    [
        {"columns": ["c", "a"]},
        {"exclude": "b", "row_names": False},
        {"row_names": "b"},
        {"row_names": "column 2", "header": False, "skip_rows": 1},
        {"missing": [-999, "lost"]},
    ],
    ids=str,
)
def test_options_mean_the_same(options, monkeypatch):
    agree(
        NAMED.to_csv() + "x,-999.0,1,2\ny,1,2,lost\n" * ("missing" in options),
        monkeypatch,
        **options,
    )


def test_a_clean_file_needs_less_than_four_times_its_size(tmp_path, monkeypatch):
    monkeypatch.setattr(quick, "_PIECE_BYTES", 2**16)
    path = tmp_path / "table.csv"
    path.write_text("a,b,c,d\n" + "0.125,-1.5,20.25,3.75\n" * 100_000)
    tracemalloc.start()
    try:
        assert lpmode.read_table(path).shape == (100_000, 4)
        assert tracemalloc.get_traced_memory()[1] < 4 * path.stat().st_size
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("style", ["%.6f", "%.11f", "%.17g", "%.3e"])
def test_every_digit_is_read_exactly(style, tmp_path):
    np.savetxt(tmp_path / "x.csv", RNG.normal(0, 300, (5000, 3)), style, ",")
    exact = [list(map(float, line.split(","))) for line in (tmp_path / "x.csv").read_text().split()]
    assert lpmode.read_table(tmp_path / "x.csv").to_numpy().tolist() == exact
