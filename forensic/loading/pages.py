"""The pages of a file, each decoded on its own so that a damaged one does not lose the rest."""

import hashlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from forensic.loading.document import Document
from forensic.loading.limits import DAMAGED, MAX_BYTES, TRUNCATED, Refusal, check_pages
from forensic.loading.signatures import format_of
from forensic.page import Page
from recognition.support.errors import InputError
from recognition.support.files import read_bytes


def read_file(path: Path) -> bytes:
    """The file's bytes, refused before reading if it is over the limit."""
    return read_bytes(path, MAX_BYTES)


def count_pages(data: bytes, name: str) -> int:
    """How many pages the file holds, from its headers."""
    with closing(_open(data, name)) as document:
        return document.count


def read_page(data: bytes, name: str, number: int = 1) -> Page:
    """One page, counted from 1."""
    with closing(_open(data, name)) as document:
        if not 1 <= number <= document.count:
            raise InputError(
                f"{name}: there is no page {number}. Give a page from 1 to {document.count}."
            )
        return _decode(document, name, number, hashlib.sha256(data).hexdigest())


def read_pages(data: bytes, name: str) -> Iterator[Page | InputError]:
    """Each page in order, or the error in its place. A file that will not open gives one error."""
    try:
        document = _open(data, name)
    except InputError as error:
        yield error
        return
    sha256 = hashlib.sha256(data).hexdigest()
    with closing(document):
        for number in range(1, document.count + 1):
            try:
                yield _decode(document, name, number, sha256)
            except InputError as error:
                yield error


def _open(data: bytes, name: str) -> Document:
    with _naming(name):
        document = _document(data)
        try:
            check_pages(document.count)
        except Refusal:
            document.close()
            raise
        return document


def _document(data: bytes) -> Document:
    if not data:
        raise Refusal("the file is empty (0 bytes). Copy or scan it again.")
    if len(data) > MAX_BYTES:
        raise Refusal(f"over the limit of {MAX_BYTES // 2**20:,} MB. Split it into smaller files.")
    # Each decoder is imported only for a file that needs it.
    match format_of(data):
        case None:
            raise Refusal(
                "not an image or a PDF. "
                "Give a PNG, JPEG, TIFF, BMP, WebP, JPEG 2000, HEIC or PDF file."
            )
        case "PDF":
            from forensic.loading.pdf import Pdf

            return Pdf(data)
        case "TIFF":
            from forensic.loading.tiff import Tiff

            return Tiff(data)
        case "HEIC":
            from forensic.loading.heic import Heic

            return Heic(data)
        case kind:
            from forensic.loading.picture import Picture

            return Picture(data, kind)


def _decode(document: Document, name: str, number: int, sha256: str) -> Page:
    with _naming(name if document.count == 1 else f"{name}, page {number}"):
        page = document.decode(number - 1)
    return replace(page, name=name, number=number, sha256=sha256)


@contextmanager
def _naming(where: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise InputError(f"{where}: {refusal}") from refusal
    except MemoryError as error:
        raise InputError(
            f"{where}: not enough memory to decode it. Close other programs, or scan it smaller."
        ) from error
    except ImportError as error:
        raise InputError(
            f"{where}: its decoder cannot be loaded ({error}). Reinstall kaippada."
        ) from error
    except Exception as error:  # Decoders fail on damaged data in every way that there is.
        cut_short = isinstance(error, EOFError) or "truncated" in str(error).lower()
        raise InputError(f"{where}: {TRUNCATED if cut_short else DAMAGED}") from error
