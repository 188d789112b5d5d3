"""A few words or lines of a page, as if nothing else had been written."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from forensic.page import Region, Writing
from forensic.segmentation import Line, Word, segment
from recognition.arrays import Array
from recognition.support.errors import UnsuitableError

PORTIONS = {
    "1 word": ("words", 1),
    "2 words": ("words", 2),
    "1 line": ("lines", 1),
    "2 lines": ("lines", 2),
    "3 lines": ("lines", 3),
    "4 lines": ("lines", 4),
    "paragraph": ("lines", 6),
}
_MARGIN = 24


def portion_of(writing: Writing, portion: str) -> Writing:
    """Taken from the middle of the page; all of a page that holds less."""
    unit, count = PORTIONS[portion]
    parts: tuple[Line | Word, ...] = getattr(segment(writing), unit)
    if not parts:
        raise UnsuitableError("no words were found. Give a longer sample.")
    if len(parts) <= count:
        return writing
    first = (len(parts) - count) // 2
    return only(writing, parts[first : first + count])


def only(writing: Writing, parts: Sequence[Line | Word]) -> Writing:
    """These lines or words of the writing, cut out."""
    characters = [each for part in parts for each in part.characters]
    ink = np.zeros_like(writing.ink)
    x, y = np.concatenate([character.pixels for character in characters]).T
    ink[y, x] = True
    return only_pixels(writing, ink)


def only_pixels(writing: Writing, ink: Array) -> Writing:
    """The part of the writing under a mask of its strokes, cut out."""
    box = Region(*cv2.boundingRect(ink.view(np.uint8)))
    left, top = max(0, box.x - _MARGIN), max(0, box.y - _MARGIN)
    crop = np.s_[top : box.y + box.height + _MARGIN, left : box.x + box.width + _MARGIN]
    near = cv2.dilate(ink[crop].astype(np.uint8), np.ones((5, 5), np.uint8))
    return replace(
        writing,
        grey=np.where(near, writing.grey[crop], 255).astype(np.uint8),
        ink=ink[crop].copy(),
        amount=writing.amount * np.count_nonzero(ink) / np.count_nonzero(writing.ink),
        to_page=writing.to_page @ [[1, 0, left], [0, 1, top], [0, 0, 1]],
    )
