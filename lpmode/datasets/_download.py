"""Find a data file: in the user's folder, in the cache, or at its address."""

import hashlib
import os
import tempfile
from pathlib import Path

from lpmode._runtime.extras import require
from lpmode.datasets._sources import Source

_TIMEOUT_SECONDS = 10


class DataUnavailableError(OSError):
    """A data file is damaged or cannot be had. The message says which file to put where."""


def cache_folder() -> Path:
    return Path(require("pooch", "data").os_cache("lpmode"))


def local_copy(source: Source) -> Path | None:
    own = os.environ.get("LPMODE_DATA")
    if own and (Path(own) / source.filename).is_file():
        return Path(own) / source.filename
    cached = cache_folder() / source.filename
    return cached if cached.is_file() else None


def _is_intact(path: Path, source: Source) -> bool:
    if source.digest is None:
        return True
    kind, _, expected = source.digest.partition(":")
    content = path.read_bytes()
    if kind == "git":
        return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest() == expected
    return hashlib.sha256(content).hexdigest() == expected


def damaged(path: Path, source: Source, cause: str) -> DataUnavailableError:
    return DataUnavailableError(
        f"{path} is damaged or is another file: {cause}. Replace it with {source.url}, or "
        "delete it to have it downloaded."
    )


def _download(source: Source) -> Path:
    if os.environ.get("LPMODE_OFFLINE"):
        raise OSError("LPMODE_OFFLINE is set")
    pooch = require("pooch", "data")
    target = cache_folder() / source.filename
    target.parent.mkdir(parents=True, exist_ok=True)
    downloader = pooch.HTTPDownloader(progressbar=True, timeout=_TIMEOUT_SECONDS)
    # The cache gets the file only once it is whole and checked.
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        arrived = Path(scratch) / source.filename
        downloader(source.url, str(arrived), None)
        if not _is_intact(arrived, source):
            raise OSError("what arrived has the wrong hash")
        return arrived.replace(target)


def fetch(source: Source) -> Path:
    if path := local_copy(source):
        if not _is_intact(path, source):
            raise damaged(path, source, "its hash is wrong")
        return path
    try:
        return _download(source)
    except OSError as error:  # The errors of `requests` are among these.
        cause = str(error) if type(error) is OSError else type(error).__name__
        folder = os.environ.get("LPMODE_DATA") or cache_folder()
        raise DataUnavailableError(
            f"{source.filename} could not be downloaded ({cause}). Get it from {source.url} and "
            f"put it in {folder}, or set LPMODE_DATA to a folder that holds it."
        ) from error
