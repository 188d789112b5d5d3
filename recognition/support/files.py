"""Reading users' text files, and writing files so that they are whole or absent.

Names in a folder or an archive have a natural order, and some of them are litter.
"""

import codecs
import os
import re
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from recognition.support.errors import InputError

_WINDOWS_TRIES = 20
# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)

# What operating systems, file servers and version control leave in folders.
_LITTER = re.compile(
    r"(eh)?thumbs\.db|desktop\.ini|\$recycle\.bin|system volume information|~\$.*"
    r"|.*:zone\.identifier|__macosx|icon\r"
    r"|\.(ds_store|localized|appledouble|spotlight-v100|fseventsd|temporaryitems|_.*)"
    r"|\.(directory|picasa\.ini|thumbnails|trashes|trash-.*|~lock\..*)|@eadir"
    r"|\.(git|gitkeep|gitignore|svn|ipynb_checkpoints)",
    re.IGNORECASE,
)


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """The file's content, refused before reading if it is over the limit."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: not a regular file. Give the path of a file.")
        size = path.stat().st_size
        if size > max_bytes:
            raise InputError(
                f"{path}: {size / 2**20:,.0f} MB is over the limit of {max_bytes / 2**20:,.0f} MB. "
                "Split it into smaller files."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check the path and its permissions."
        ) from error


def decode_text(data: bytes, name: str, fallback: str | None = None) -> str:
    """UTF-8, UTF-16 or UTF-32 text with plain line ends.

    A legacy code page cannot be told from the bytes, so one is tried only if named as `fallback`.
    """
    encoding = _unicode_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback and encoding == "utf-8":
            with suppress(UnicodeDecodeError):
                return _plain_line_ends(data.decode(fallback))
        line = data[: error.start].count(b"\n") + 1
        raise InputError(
            f"{name}, line {line}: not UTF-8 or UTF-16 text. Save the file as UTF-8."
        ) from error
    return _plain_line_ends(text.lstrip("\ufeff"))


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows as zero bytes beside its ASCII characters; UTF-8 text has none.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) * 16 > len(data[:4096]):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once the block has written it whole."""
    scratch = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("rb+") as written:
            sync(written.fileno())
        _move_over(scratch, path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror or error}). "
            "Check the folder, its permissions and the free space."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def sync(descriptor: int) -> None:
    """Put an open file or folder on the disk. On macOS, fsync leaves it in the drive's cache."""
    if sys.platform == "darwin":
        import fcntl

        with suppress(OSError):  # Some network volumes cannot do it.
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
    os.fsync(descriptor)


def _move_over(scratch: Path, path: Path) -> None:
    """Windows refuses while a reader or a virus scanner has either file open, so it gets time."""
    for _ in range(_WINDOWS_TRIES if sys.platform == "win32" else 0):
        with suppress(PermissionError):
            scratch.replace(path)
            return
        time.sleep(0.05)
    scratch.replace(path)


def write_bytes(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def is_litter(name: str) -> bool:
    return bool(_LITTER.fullmatch(name))


def natural_key(name: str) -> tuple[list[str | int], str]:
    parts = re.split(r"(\d{1,100})", name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)], name
