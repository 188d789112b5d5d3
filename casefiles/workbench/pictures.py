"""A page of any format as pictures that a browser can show. These functions run in a worker."""

from base64 import b64encode
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from casefiles.pages.cuttings import extent_of, pixels_in, png, read_sheet
from casefiles.work_records import Point
from forensic.kinds import KINDS
from forensic.page import Page, Region
from recognition.arrays import Array
from recognition.support.errors import InputError

_HELD_BYTES = 400 * 2**20
_held: dict[tuple[bytes, int], tuple[Page, str]] = {}


@dataclass(frozen=True)
class Wanted:
    """A page of a file or a `region` of it, at most `side` pixels long."""

    data: bytes
    page: int
    side: int = 0
    region: Region | None = None
    name: str = "This file"


@dataclass(frozen=True)
class About:
    """`width` and `height` are the page's own, in which regions are given; `pages` the file's."""

    width: int
    height: int
    pages: int
    kind: str
    has_pixels: bool
    pixels_per_mm: Point | None


def about_page(wanted: Wanted) -> About:
    extent = extent_of(held_page(wanted))
    kind = KINDS[extent.kind]
    pages = _count_pages(wanted.data, wanted.name, kind.name)
    return About(*extent.size, pages, kind.name, kind.has_pixels, extent.pixels_per_mm)


def page_picture(wanted: Wanted) -> bytes:
    """A PNG, in colour where the page has any."""
    import cv2

    pixels = _pixels(wanted)
    height, width = pixels.shape[:2]
    if wanted.side and (factor := wanted.side / max(width, height)) < 1:
        size = max(1, round(width * factor)), max(1, round(height * factor))
        pixels = cv2.resize(pixels, size, interpolation=cv2.INTER_AREA)
    return png(pixels)


def whole_picture(wanted: Wanted) -> bytes:
    """Every pixel, as a BMP: compressing a large page takes longer than sending it on loopback."""
    import cv2

    pixels = _pixels(wanted)
    stored = cv2.cvtColor(pixels, cv2.COLOR_RGB2BGR) if pixels.ndim == 3 else pixels
    return cv2.imencode(".bmp", stored)[1].tobytes()


def ink_colour(wanted: Wanted) -> list[int]:
    """The red, green and blue of the stroke in a small region: the median of its darkest tenth."""
    pixels = _pixels(wanted)
    if pixels.ndim == 2:
        raise InputError("This page is all grey, so its inks cannot be told apart. Erase instead.")
    colours = pixels.reshape(-1, 3)
    lightness = colours.mean(axis=1)
    stroke = colours[lightness <= np.quantile(lightness, 0.1)]
    paper = np.median(held_page(wanted)[0].grey[::8, ::8])
    if stroke.mean() > 0.9 * max(paper, lightness.max()) or np.ptp(lightness) < 12:
        raise InputError("There is no stroke there. Zoom in, and click on the ink to keep.")
    return np.median(stroke, axis=0).round().astype(int).tolist()


def held_page(wanted: Wanted) -> tuple[Page, str]:
    """The pages last used are kept decoded, since a chart's cuttings come from a few by turns."""
    key = wanted.data, wanted.page
    _held[key] = _held.pop(key) if key in _held else read_sheet(key[0], wanted.name, key[1])
    while len(_held) > 1 and sum(map(_size, _held)) > _HELD_BYTES:
        del _held[next(iter(_held))]
    return _held[key]


def data_address(picture: bytes) -> str:
    return f"data:image/png;base64,{b64encode(picture).decode()}"


def _pixels(wanted: Wanted) -> Array:
    pixels = pixels_in(held_page(wanted)[0], wanted.region)
    if not pixels.size:
        raise InputError("That region lies outside the page. Give one on it.")
    return pixels


def _size(key: tuple[bytes, int]) -> int:
    page = _held[key][0]
    return len(key[0]) + page.grey.nbytes * (1 if page.colour is None else 4)


@lru_cache(4)
def _count_pages(data: bytes, name: str, kind: str) -> int:
    return KINDS[kind].count_pages(data, name)
