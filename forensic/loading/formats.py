"""Which format a file is, by its first bytes, and what each format's decoder offers."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Protocol

import numpy as np

from forensic.page import Page
from recognition.arrays import Array

COARSE_COLOUR = ContextVar("coarse colour", default=False)
HEAD_BYTES = 2048
_SIGNATURES = {
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "BMP": rb"BM.{12}[\x0c\x10\x28\x34\x38\x40\x6c\x7c]\0\0\0",
    "WEBP": rb"RIFF....WEBP",
    "JPEG2000": rb"\0\0\0\x0cjP  \r\n\x87\n|\xff\x4f\xff\x51",
    "GIF": rb"GIF8[79]a",
    "PPM": rb"P[1-6]\s+[#\d]",
    "AVIF": rb"....ftyp(avi[fs]|m[is]f1(....){1,5}avif)",
    "HEIC": rb"....ftyp(he[iv][cxms]|m[is]f1)",
    "ZIP": rb"PK\x03\x04|PK\x05\x06",
    # Mail gateways put lines before the header, and viewers accept that.
    "PDF": rb".{0,1024}%PDF-\d",
}
SUFFIXES = frozenset(
    {".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".mpo", ".tif", ".tiff", ".bmp", ".webp", ".jp2"}
    | {".j2k", ".jpf", ".jpx", ".gif", ".pbm", ".pgm", ".ppm", ".pnm", ".avif", ".heic", ".heif"}
    | {".hif", ".pdf", ".zip", ".docx"}
)

ORIENTATION = 274
# For each orientation: quarter turns anticlockwise, then whether to mirror left to right.
TURNS = {2: (0, 1), 3: (2, 0), 4: (2, 1), 5: (3, 1), 6: (3, 0), 7: (1, 1), 8: (1, 0)}
_X_RESOLUTION, _Y_RESOLUTION, _RESOLUTION_UNIT = 282, 283, 296
_NO_UNIT, _CENTIMETRE = 1, 3
Dpi = tuple[float, float] | None


@contextmanager
def coarse_colour(wanted: bool = True) -> Iterator[None]:
    """Within the block, a huge page's `colour` is reduced. Its `grey` is the same either way."""
    before = COARSE_COLOUR.set(wanted)
    try:
        yield
    finally:
        COARSE_COLOUR.reset(before)


def format_of(data: bytes) -> str | None:
    """The name of a format that can be read, or None. The first `HEAD_BYTES` are enough."""
    for name, signature in _SIGNATURES.items():
        if re.match(signature, data, re.DOTALL):
            return name
    return None


class Document(Protocol):
    """An open file. Opening reads headers only."""

    count: int

    def decode(self, index: int) -> Page:
        """One page, counted from 0, as yet without its file's name and hash."""

    def close(self) -> None: ...


def plausible_dpi(across: Any, down: Any, factor: float = 1.0) -> Dpi:
    """The claimed resolution, unless it is a placeholder such as 0, 1 or 0/0."""
    try:
        dpi = round(float(across) * factor, 1), round(float(down) * factor, 1)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    return dpi if all(10 <= value <= 20_000 for value in dpi) else None


def tagged_dpi(tags: Mapping[int, Any]) -> Dpi:
    """The resolution in TIFF or EXIF tags."""
    unit, across = tags.get(_RESOLUTION_UNIT), tags.get(_X_RESOLUTION)
    down = tags.get(_Y_RESOLUTION, across)
    # Some fax software names no unit; the unequal axes still matter.
    if unit == _NO_UNIT and across == down:
        return None
    return plausible_dpi(across, down, 2.54 if unit == _CENTIMETRE else 1.0)


def upright(levels: Array, orientation: Any) -> Array:
    """The picture as it is shown. Invalid orientations, such as 0, leave it as it is."""
    turns, mirrored = TURNS.get(orientation, (0, 0))
    levels = np.rot90(levels, turns)
    return levels[:, ::-1] if mirrored else levels


def turned_dpi(dpi: Dpi, orientation: Any) -> Dpi:
    """Orientations 5 to 8 exchange the axes."""
    return (dpi[1], dpi[0]) if dpi and orientation in (5, 6, 7, 8) else dpi
