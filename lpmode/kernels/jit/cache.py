"""Keep machine code on disk, for as long as no kernel changes.

Numba's own cache looks only at the file of the function called, although the code of every
kernel below it is compiled in. It also never deletes anything, and cannot use a read-only folder.
"""

import hashlib
import os
import shutil
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

_KERNELS = Path(__file__).parent.parent


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:16]


# Taken on import, so that it describes the code that runs even if an upgrade follows.
_SOURCES = _digest(*(path.read_bytes() for path in sorted(_KERNELS.rglob("[!.]*.py"))))


def _user_cache() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or os.path.expanduser("~")) / "numba" / "Cache"
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual)) / "numba"


@cache
def _homes() -> tuple[Path, ...]:
    """The folders that numba would give this installation's kernels, in its order."""
    own = "kernels_" + hashlib.sha1(os.fsencode(_KERNELS), usedforsecurity=False).hexdigest()
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return (Path(chosen).absolute() / own,)
    return _KERNELS / "__pycache__", _user_cache() / own


@cache
def _folders() -> tuple[Path, ...]:
    from importlib.metadata import version

    stamp = _digest(_SOURCES.encode(), version("numba").encode())
    return tuple(home / f"compiled-{sys.implementation.cache_tag}" / stamp for home in _homes())


def _file_name(kernel: str, variant: str) -> str:
    return f"{kernel.removeprefix('lpmode.kernels.')}-{_digest(variant.encode())}.nbc"


def holds(kernel: str) -> bool:
    """Whether the kernel has been compiled before, for any arguments."""
    pattern = _file_name(kernel, "").rpartition("-")[0] + "-*.nbc"
    with suppress(OSError):
        return any(any(folder.glob(pattern)) for folder in _folders())
    return False


def read(kernel: str, variant: str) -> bytes | None:
    """What `write` stored, unless it is absent or damaged."""
    for folder in _folders():
        with suppress(OSError):
            check, _, code = (folder / _file_name(kernel, variant)).read_bytes().partition(b"\n")
            if check == _digest(code).encode():
                return code
    return None


def writable_folder() -> Path | None:
    """The folder for new code, cleared of what older kernels left, if any is writable."""
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                _remove_outdated(folder)
                return folder
    return None


def _remove_outdated(folder: Path) -> None:
    for other in folder.parent.iterdir():
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
    for left_by_numba in folder.parent.parent.glob("*.nb[ic]"):
        with suppress(OSError):
            left_by_numba.unlink()


def write(kernel: str, variant: str, code: bytes) -> None:
    """Store the code whole or not at all: a full disk costs only the next process's time."""
    if (folder := writable_folder()) is None:
        return
    draft = folder / f"{os.urandom(8).hex()}.draft"
    with suppress(OSError):
        try:
            draft.write_bytes(_digest(code).encode() + b"\n" + code)
            draft.replace(folder / _file_name(kernel, variant))
        finally:
            draft.unlink(missing_ok=True)
