"""Downloading, from a server on loopback, and the two full-size formats in miniature."""

import gzip
import hashlib
import shutil
from pathlib import Path

import numpy as np
import pytest

from lpmode import datasets
from lpmode.datasets import _download, _genes
from lpmode.datasets._sources import SOURCES, Source
from tests.serving import serving

INVENTED = gzip.compress(b"Name Dens\nOne 1.5\nTwo 2.5\n")
SERIES_MATRIX = """!Series_title\t"invented"
!Sample_characteristics_ch1\t"er: 1"\t"e.tdm: 0"\t"er: 1"
!Sample_characteristics_ch1\t"e.tdm: 1"\t"er: 0"\t"e.tdm: 0"
!series_matrix_table_begin
"ID_REF"\t"GSM1"\t"GSM2"\t"GSM3"
"1007_s_at"\t1.5\t2.5\t3.5
"1053_at"\t4.5\tnull\t6.5
!series_matrix_table_end
"""


@pytest.fixture
def mishaps():
    return []


@pytest.fixture
def publish(tmp_path, monkeypatch, mishaps):
    """Serve a file as the source of a data set; returns the served path."""
    (tmp_path / "served").mkdir()
    monkeypatch.delenv("LPMODE_OFFLINE")
    monkeypatch.delenv("LPMODE_DATA", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(_download, "cache_folder", lambda: tmp_path / "cache")
    monkeypatch.setattr(_download, "_PAUSES_SECONDS", (0, 0, 0))
    with serving(tmp_path / "served", mishaps) as address:

        def publish(name, content, digest):
            path = tmp_path / "served" / SOURCES[name].filename
            path.write_bytes(content)
            monkeypatch.setitem(SOURCES, name, Source(f"{address}/{path.name}", digest))
            return path

        yield publish


@pytest.fixture
def served(publish):
    return publish("asteroids", INVENTED, f"sha256:{hashlib.sha256(INVENTED).hexdigest()}")


def test_a_file_is_downloaded_once(served):
    assert datasets.asteroids().tolist() == [1.5, 2.5]
    served.unlink()
    assert datasets.asteroids().tolist() == [1.5, 2.5]


@pytest.mark.parametrize("spoil", [Path.unlink, lambda path: path.write_bytes(INVENTED[:9])])
def test_a_failed_download_says_what_to_put_where_and_caches_nothing(served, spoil, tmp_path):
    spoil(served)
    with pytest.raises(
        datasets.DataUnavailableError, match=r"asteroid_dens.tab.gz.*put it in.*cache"
    ):
        datasets.asteroids()
    assert not list((tmp_path / "cache").iterdir())


def test_a_passing_failure_is_retried(served, mishaps):
    mishaps += [503, "cut", 429]
    assert datasets.asteroids().tolist() == [1.5, 2.5]
    assert not mishaps


@pytest.mark.parametrize(("status", "attempts"), [(500, 4), (404, 1), (403, 1)])
def test_retries_end_and_a_refusal_gets_none(served, mishaps, status, attempts):
    mishaps += [status] * 9
    with pytest.raises(datasets.DataUnavailableError, match=f"answered {status}"):
        datasets.asteroids()
    assert len(mishaps) == 9 - attempts


@pytest.mark.parametrize(
    "content",
    [
        b"<!DOCTYPE html>\n<html>\n<body>Please log in</body>\n</html>\n",
        gzip.compress(SERIES_MATRIX.encode())[:-20],
        gzip.compress(SERIES_MATRIX.encode()),
    ],
    ids=["login page", "cut short", "another series"],
)
def test_a_file_with_no_hash_is_checked_before_it_is_cached(publish, content, tmp_path):
    publish("transbig", content, None)
    with pytest.raises(datasets.DataUnavailableError, match="another file"):
        datasets.transbig(full=True)
    assert not list((tmp_path / "cache").iterdir())


def test_a_wrong_file_in_the_cache_is_replaced(served, tmp_path):
    (tmp_path / "cache").mkdir()
    (tmp_path / "cache" / served.name).write_text("Please log in")
    assert datasets.asteroids().tolist() == [1.5, 2.5]
    assert (tmp_path / "cache" / served.name).read_bytes() == INVENTED


def test_the_users_folder_comes_first_and_is_checked(served, tmp_path, monkeypatch):
    monkeypatch.setenv("LPMODE_DATA", str(tmp_path))
    own = Path(shutil.copy(served, tmp_path))
    assert len(datasets.asteroids()) == 2
    assert not (tmp_path / "cache").exists()
    own.write_bytes(b"oops")
    with pytest.raises(datasets.DataUnavailableError, match="damaged"):
        datasets.asteroids()
    assert own.read_bytes() == b"oops"


def test_offline_means_no_download(served, monkeypatch):
    monkeypatch.setenv("LPMODE_OFFLINE", "1")
    with pytest.raises(datasets.DataUnavailableError, match="LPMODE_OFFLINE"):
        datasets.asteroids()


def test_the_full_vijver_format(publish):
    content = (Path(__file__).parent / "files" / "expression_set.RData").read_bytes()
    publish(
        "vijver", content, "git:e9b20ec6d613d1cc525902a4c7058833d7b1d082"
    )  # from `git hash-object`
    values, labels = datasets.vijver(full=True)
    np.testing.assert_array_equal(values, np.append(np.arange(1, 12) / 4, np.nan).reshape(4, 3))
    assert list(values) == ["gene1", "gene2", "gene3"]
    assert labels.to_dict() == {"X1": "DM", "X2": "NODM", "X3": "NODM", "X4": "DM"}


def test_the_full_transbig_format(publish, monkeypatch):
    publish("transbig", gzip.compress(SERIES_MATRIX.encode()), None)
    with pytest.raises(datasets.DataUnavailableError, match=r"shape \(3, 2\)"):
        datasets.transbig(full=True)
    monkeypatch.setattr(_genes, "_TRANSBIG_SHAPE", (3, 2))
    monkeypatch.setattr(_genes, "_TRANSBIG_CLASSES", [2, 1])
    values, labels = datasets.transbig(full=True)
    np.testing.assert_array_equal(values, [[1.5, 4.5], [2.5, np.nan], [3.5, 6.5]])
    assert labels.to_dict() == {"GSM1": "1", "GSM2": "0", "GSM3": "1"}
