"""Get the bytes of a file within a size limit, unpack them and decode them."""

import codecs
import gzip
import io
import os
import zlib
from typing import IO, Any

MOST_BYTES = 2**30

_MARKS = (  # UTF-32's marks begin with UTF-16's.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise ValueError(
            f"The file holds more than {MOST_BYTES / 2**30:g} GiB, the limit for reading a table "
            "into memory. Save it as .npy and screen it memory-mapped."
        )


def _bounded(file: IO[Any] | gzip.GzipFile) -> Any:
    pieces, size = [], 0
    while piece := file.read(2**24):
        size += len(piece)
        check_size(size)
        pieces.append(piece)
    return pieces[0][:0].join(pieces) if pieces else b""


def read_content(source: Any) -> bytes | str:
    """Bytes, unzipped if need be; text only from a file object opened as text."""
    if hasattr(source, "read"):
        content = _bounded(source)
    elif isinstance(source, str | os.PathLike):
        path = os.path.expanduser(source)
        check_size(os.stat(path).st_size)
        with open(path, "rb") as file:
            content = _bounded(file)
    else:
        raise TypeError(f"source must be a path or an open file, not {type(source).__name__}.")
    if content[:2] != b"\x1f\x8b":
        return content
    try:
        return _bounded(gzip.GzipFile(fileobj=io.BytesIO(content)))
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise ValueError(f"The gzip file is damaged or cut short ({error}).") from error


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero in every second byte.
    even, odd = content[0:4000:2], content[1:4000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 > 5 * others.count(0):
            return encoding
    return None


def decode(content: bytes | str, encoding: str | None, notes: list[str]) -> str:
    """Text with plain line ends. Anything that had to be assumed is added to `notes`."""
    if isinstance(content, bytes):
        known = encoding or _marked_encoding(content)
        try:
            content = content.decode(known or "utf-8")
        except LookupError:
            raise ValueError(f"There is no encoding named {encoding!r}.") from None
        except UnicodeDecodeError as error:
            if known:
                raise ValueError(
                    f"The file is not {known} text (byte {error.start}). Set the option encoding."
                ) from error
            content = error.object.decode("cp1252", errors="replace")
            notes.append(
                "The file is not UTF-8 and was read as Windows-1252. The numbers are not "
                "affected; if names look wrong, set the option encoding."
            )
    if "\0" in content[:100_000]:
        raise ValueError("The file is not CSV, TSV, text, xlsx, Parquet or .npy.")
    return content.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
