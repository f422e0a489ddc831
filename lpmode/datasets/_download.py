"""Find a data file: in the user's folder, in the cache, or at its address."""

import hashlib
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

from lpmode._runtime.extras import require
from lpmode.datasets._sources import Source

Content = TypeVar("Content")

_TIMEOUT_SECONDS = 10
_PAUSES_SECONDS = (0.5, 1.5, 4)  # before each further attempt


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


def _check_hash(path: Path, source: Source) -> None:
    if source.digest is None:
        return
    kind, _, expected = source.digest.partition(":")
    content = path.read_bytes()
    if kind == "git":
        found = hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()
    else:
        found = hashlib.sha256(content).hexdigest()
    if found != expected:
        raise ValueError("its hash is wrong")


def damaged(path: Path, source: Source, cause: str) -> DataUnavailableError:
    return DataUnavailableError(
        f"{path} is damaged or is another file: {cause}. Replace it with {source.url}, or "
        "delete it to have it downloaded."
    )


def _status(error: OSError) -> int | None:
    return getattr(getattr(error, "response", None), "status_code", None)


def _may_pass(error: OSError) -> bool:
    """A busy or failing server, or a broken connection; not a missing file or a full disk."""
    errors = require("requests", "data").exceptions
    if (status := _status(error)) is not None:
        return status >= 500 or status in (408, 429)
    broken = (errors.ConnectionError, errors.Timeout, errors.ChunkedEncodingError)
    return isinstance(error, broken) and not isinstance(error, errors.SSLError)


def _transfer(url: str, target: Path) -> None:
    pooch = require("pooch", "data")
    downloader = pooch.HTTPDownloader(progressbar=True, timeout=_TIMEOUT_SECONDS)
    for pause in (*_PAUSES_SECONDS, None):
        try:
            downloader(url, str(target), None)
            return
        except OSError as error:  # The errors of `requests` are among these.
            if pause is None or not _may_pass(error):
                raise
            time.sleep(pause)


def _download(source: Source, read: Callable[[Path], Content]) -> Content:
    if os.environ.get("LPMODE_OFFLINE"):
        raise OSError("LPMODE_OFFLINE is set")
    target = cache_folder() / source.filename
    target.parent.mkdir(parents=True, exist_ok=True)
    # The cache gets the file only once it is whole and checked.
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        arrived = Path(scratch) / source.filename
        _transfer(source.url, arrived)
        try:
            _check_hash(arrived, source)
            content = read(arrived)
        except ValueError as error:
            raise OSError(f"what arrived is another file: {str(error).rstrip('.')}") from error
        arrived.replace(target)
    return content


def _cause(error: OSError) -> str:
    if (status := _status(error)) is not None:
        return f"the server answered {status}"
    return str(error) if type(error) is OSError else type(error).__name__


def load(source: Source, read: Callable[[Path], Content]) -> Content:
    """What `read` makes of the file. It raises a ValueError if the file is not the right one.

    A wrong file in the cache is replaced; one in the user's own folder is only reported.
    """
    fault = None
    if path := local_copy(source):
        try:
            _check_hash(path, source)
            return read(path)
        except ValueError as error:
            fault = damaged(path, source, str(error).rstrip("."))
            if path.parent == Path(os.environ.get("LPMODE_DATA") or os.devnull):
                raise fault from error
    try:
        return _download(source, read)
    except OSError as error:
        folder = os.environ.get("LPMODE_DATA") or cache_folder()
        raise fault or DataUnavailableError(
            f"{source.filename} could not be downloaded ({_cause(error)}). Get it from "
            f"{source.url} and put it in {folder}, or set LPMODE_DATA to a folder that holds it."
        ) from error


def fetch(source: Source) -> Path:
    """The path of a file that its hash vouches for."""
    load(source, lambda _: None)
    return cast(Path, local_copy(source))
