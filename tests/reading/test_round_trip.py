"""Write a random table in a random mix of styles, and read it back."""

import csv
import gzip
import io
import warnings

import numpy as np
import pandas as pd
import pytest

from tests.reading.files import read

HEADERS = [
    ["mass", "pH", "depth", "cover", "flux"],
    ["2019", "2020", "2021", "2022", "2023"],
    ["0h", "6h", "12h", "24h", "48h"],
    ["101", "205", "317", "402", "977"],
]
STYLES = {
    "plain": lambda value: f"{value:.2f}",
    "scientific": lambda value: f"{value:.8e}",
    "thousands": lambda value: f"{value:,.2f}",
    "per cent": lambda value: f"{value:.2f}%",
    "money": lambda value: f"{'-' * (value < 0)}${abs(value):,.2f}",
}


def random_file(rng, rows):
    """The bytes of a file, the table in it, and whether it ends in summaries."""

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    width, separator = rng.integers(2, 6), pick(",", ";", "\t", "|", "aligned")
    values = (rng.normal(size=(rows, width)) * 10.0 ** rng.integers(0, 5, width)).round(2)
    values[rng.integers(rows), rng.integers(width)] = pick(np.nan, 1.25)
    styles = [STYLES[pick("plain", "plain", "plain", *STYLES)] for _ in range(width)]
    marks = str.maketrans(".,", ",.") if separator in ";\t" and pick(0, 1) else {}
    blank = pick("", "NA", "n/a")

    def written(row):
        pairs = zip(row, styles, strict=True)
        return [blank if np.isnan(v) else style(float(v)).translate(marks) for v, style in pairs]

    corner, labels = pick(
        (None, None),
        ("site", [f"plot{i}" for i in range(rows)]),
        ("entrez", [str(i) for i in rng.choice(90_000, rows, replace=False)]),
    )
    names = (pick(*HEADERS) if corner else pick(*HEADERS[:3]))[:width]
    header, body = [names], [written(row) for row in values]
    if names[0] == "mass" and pick(0, 1):
        header.append(["kg", "mol/L", "m", "%", "W/m2"][:width])
    summaries = corner is not None and pick(False, True)
    if corner:
        header = [[corner, *names], *(["", *units] for units in header[1:])]
        body = [[label, *row] for label, row in zip(labels, body, strict=True)]
    if summaries:
        body.append([pick("Total", "Grand Total", "Mean"), *written(np.nansum(values, axis=0))])

    if separator == "aligned":
        sizes = [max(map(len, column)) for column in zip(*header, *body, strict=True)]
        justify, gap = pick(str.ljust, str.rjust), pick("  ", "    ")
        lines = [gap.join(map(justify, row, sizes)) for row in header + body]
    else:
        quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
        csv.writer(text := io.StringIO(), delimiter=separator, quoting=quoting).writerows(
            header + body
        )
        lines = text.getvalue().splitlines()
        if len(header) == 1 and names[0] == "mass" and quoting == csv.QUOTE_MINIMAL:
            lines[0] = pick("", "# ") + lines[0]
    preamble = pick([], [], ["Survey of the northern lakes", ""], ["# a note, of sorts"] * 300)
    content = pick("\n", "\r\n").join([*preamble, *lines, *pick([], [""], ["", ""])])
    content = content.encode(pick("utf-8", "utf-8", "utf-8-sig", "utf-16"))
    index = pd.Index(labels, name=corner) if corner else None
    return pick(bytes, gzip.compress)(content), pd.DataFrame(values, index, names), summaries


def check_round_trip(seed):
    rng = np.random.default_rng(seed)
    content, table, summaries = random_file(rng, rng.choice([4, 9, 120]))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pd.testing.assert_frame_equal(read(content), table, check_exact=True)
    assert ["Left out" in str(warning.message) for warning in caught] == [True] * summaries


@pytest.mark.parametrize("first", range(0, 200, 50))
def test_a_random_table_in_random_styles(first):
    for seed in range(first, first + 50):
        try:
            check_round_trip(seed)
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
