"""A page of any format as a picture that a browser can show."""

from dataclasses import dataclass

from forensic.kinds import kind_of
from recognition.arrays import Array


@dataclass(frozen=True)
class Wanted:
    """A page of a file, at most `side` pixels long."""

    data: bytes
    page: int
    side: int
    name: str = "This file"


@dataclass(frozen=True)
class Picture:
    """`width` and `height` are the page's own, in which regions are given; `pages` the file's."""

    png: bytes
    width: int
    height: int
    pages: int
    kind: str
    has_pixels: bool


def page_picture(wanted: Wanted) -> Picture:
    import cv2

    kind = kind_of(wanted.data)
    grey = kind.read(wanted.data, wanted.name, wanted.page).grey
    height, width = grey.shape
    if (factor := wanted.side / max(width, height)) < 1:
        size = max(1, round(width * factor)), max(1, round(height * factor))
        grey = cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
    return Picture(
        png(grey),
        width,
        height,
        kind.count_pages(wanted.data, wanted.name),
        kind.name,
        kind.has_pixels,
    )


def png(pixels: Array) -> bytes:
    """Grey or RGB. Lossless, since an examiner may look closely at a stroke."""
    import cv2

    stored = pixels[..., ::-1] if pixels.ndim == 3 else pixels
    return cv2.imencode(".png", stored, (cv2.IMWRITE_PNG_COMPRESSION, 1))[1].tobytes()
