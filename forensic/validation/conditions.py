"""A clean page as it might arrive when questioned. Each condition gives the same result every time.

Sizes follow the writing, not the page, so a condition is as hard at one resolution as at another.
"""

import zlib
from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from forensic.cleaning.binarize import binarize
from forensic.cleaning.measures import spacing_of
from forensic.page import Page
from recognition.arrays import Array

Random = np.random.Generator
Change = Callable[[Array, Random], Array]


def hand_size(grey: Array) -> float:
    spacing = spacing_of(binarize(grey))
    return spacing.size if spacing else 15.0


def _scaled(across: float, down: float) -> Change:
    def scaled(grey: Array, random: Random) -> Array:
        height, width = grey.shape
        size = max(1, round(width * across)), max(1, round(height * down))
        return cv2.resize(grey, size, interpolation=cv2.INTER_AREA if down < 1 else cv2.INTER_CUBIC)

    return scaled


def _fax(grey: Array, random: Random) -> Array:
    """From 300 dpi to a standard fax's 204 by 98, in black and white."""
    return np.uint8(255) * ~binarize(_scaled(204 / 300, 98 / 300)(grey, random))


def _ruling(grey: Array, random: Random, squared: bool = False, dotted: bool = False) -> Array:
    size = hand_size(grey)
    height, width = grey.shape
    rows, columns = np.arange(height, dtype=np.float32)[:, None], np.arange(width, dtype=np.float32)
    tilt, pitch = random.uniform(-0.02, 0.02), size * (3.5 if squared else 5.5)
    down, across = rows + tilt * columns + random.uniform(0, pitch), columns - tilt * rows

    def lines(offset: Array) -> Array:
        return np.clip(0.08 * size + 0.5 - np.abs(offset), 0, 1)

    cover = lines(down % pitch - pitch / 2)
    if dotted:
        cover *= across % (0.7 * size) < 0.25 * size
    cover = np.maximum(cover, lines(across % pitch - pitch / 2 if squared else across - 12 * size))
    return (grey * (1 - random.uniform(0.35, 0.8) * cover)).astype(np.uint8)


def _photographed(grey: Array, random: Random, desk: bool = False) -> Array:
    """Turned, in perspective, out of focus, half in shadow, noisy and compressed."""
    border = max(grey.shape) // 25
    sheet = 50 + 0.7 * np.pad(grey, border, mode="maximum").astype(np.float32)
    height, width = sheet.shape
    corners = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
    seen = corners + random.uniform(-1, 1, (4, 2)) * (0.06 if desk else 0.015) * min(sheet.shape)
    seen = seen @ cv2.getRotationMatrix2D((0, 0), random.uniform(-7, 7), 0.8)[:, :2].T
    seen += 2 * border - seen.min(axis=0)
    size = tuple((seen.max(axis=0) + 2 * border).astype(int))
    ground = np.full(size[::-1], sheet.max(), np.float32)
    if desk:
        ground = cv2.resize(random.uniform(25, 85, (size[1] // 6 + 2, 12)).astype(np.float32), size)
    view = cv2.getPerspectiveTransform(corners, seen.astype(np.float32))
    picture = cv2.warpPerspective(sheet, view, size, ground, borderMode=cv2.BORDER_TRANSPARENT)
    light = cv2.resize(random.uniform(0.45, 1, (2, 3)).astype(np.float32), size)
    picture = cv2.GaussianBlur(picture, (0, 0), 0.05 * hand_size(grey)) * light
    picture += 3 * random.standard_normal(picture.shape, np.float32)
    packed = cv2.imencode(
        ".jpg", picture.clip(0, 255).astype(np.uint8), [cv2.IMWRITE_JPEG_QUALITY, 70]
    )
    return cv2.imdecode(packed[1], cv2.IMREAD_GRAYSCALE)


def _broader_pen(grey: Array, random: Random) -> Array:
    tip = 2 * max(1, round(0.1 * hand_size(grey))) + 1
    return cv2.erode(grey, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (tip, tip)))


def _finer_pen(grey: Array, random: Random) -> Array:
    """Each stroke at about half its width, and as pale as pencil."""
    inward = cv2.distanceTransform(binarize(grey).view(np.uint8), cv2.DIST_L2, 3)
    deepest = cv2.dilate(inward, np.ones((5, 5), np.uint8))
    core = np.clip(inward - 0.55 * deepest, 0, 1) + (inward >= np.maximum(deepest, 0.5))
    return (245 - 100 * np.minimum(core, 1)).astype(np.uint8)


def _one_line(grey: Array, random: Random) -> Array:
    """The marks that sit on the line nearest the middle of the writing."""
    ink, size = binarize(grey), hand_size(grey)
    _, marks, _, centres = cv2.connectedComponentsWithStats(ink.view(np.uint8))
    rows = np.arange(len(grey))
    profile = cv2.GaussianBlur(ink.sum(axis=1, dtype=np.float32)[:, None], (1, 0), 0, sigmaY=size)[
        :, 0
    ]
    middle = np.average(rows, weights=profile + 1e-6)
    line = np.argmax(profile * np.exp(-(((rows - middle) / (12 * size)) ** 2)))
    on_line = np.abs(centres[:, 1] - line) < 2.2 * size
    on_line[0] = False
    kept = cv2.dilate(on_line[marks].view(np.uint8), None, iterations=2)
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((round(2 * size),) * 2, np.uint8))
    return np.where(kept, grey, paper)[max(0, line - round(6 * size)) : line + round(6 * size)]


def _untagged(change: Change) -> Callable[[Page], Page]:
    def condition(page: Page) -> Page:
        random = np.random.default_rng(zlib.crc32(page.grey[::16, ::16].tobytes()))
        grey = np.ascontiguousarray(change(page.grey, random))
        return replace(page, grey=grey, dpi=None, colour=None)

    return condition


_CHANGES: dict[str, Change] = {
    "half": _scaled(0.5, 0.5),
    "third": _scaled(1 / 3, 1 / 3),
    "fax": _fax,
    "ruled": _ruling,
    "squared": lambda grey, random: _ruling(grey, random, squared=True),
    "dotted": lambda grey, random: _ruling(grey, random, dotted=True),
    "photo": _photographed,
    "desk": lambda grey, random: _photographed(grey, random, desk=True),
    "line": _one_line,
    "pen": _broader_pen,
    "pencil": _finer_pen,
    "sideways": lambda grey, random: np.rot90(grey, random.choice([1, 3])),
    "upside-down": lambda grey, random: np.rot90(grey, 2),
    "negative": lambda grey, random: 255 - grey,
}
CONDITIONS = {name: _untagged(change) for name, change in _CHANGES.items()}
