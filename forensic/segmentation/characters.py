"""The parts into which writing is divided, and characters as connected components with loops."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from forensic.page import Region
from recognition.arrays import Array

_LEAST_INK = 5
_LEAST_LOOP = 4
_MARGIN = 3
# One step of dilation closes a break of up to two pixels.
_BRIDGE = np.ones((3, 3), np.uint8)


@dataclass(frozen=True, eq=False)
class Shape:
    """`mask` is boolean and fills `box`. `contour` runs clockwise from the leftmost pixel."""

    box: Region
    mask: Array
    contour: Array

    @cached_property
    def pixels(self) -> Array:
        """The (x, y) of every pixel of the shape."""
        return np.argwhere(self.mask)[:, ::-1] + self.box[:2]


@dataclass(frozen=True, eq=False)
class Loop(Shape):
    """The paper inside a loop. `crossing` is the point of its edge where most ink meets."""

    crossing: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Character(Shape):
    """A connected piece of ink: a letter, a sign, or letters that touch.

    `holes` are its inner contours, anticlockwise, so that ink is always on the right hand.
    """

    holes: tuple[Array, ...]
    loops: tuple[Loop, ...]


@dataclass(frozen=True, eq=False)
class Word:
    characters: tuple[Character, ...]

    @property
    def box(self) -> Region:
        return enclosing(character.box for character in self.characters)


@dataclass(frozen=True, eq=False)
class Line:
    """Words from left to right. `centre` is a curve through the middle of the letters' bodies."""

    words: tuple[Word, ...]
    centre: Array

    @property
    def characters(self) -> tuple[Character, ...]:
        return tuple(character for word in self.words for character in word.characters)

    @property
    def box(self) -> Region:
        return enclosing(word.box for word in self.words)


@dataclass(frozen=True, eq=False)
class Segmentation:
    """Lines from top to bottom, and the typical height of a letter's body."""

    lines: tuple[Line, ...]
    body_height: float

    @property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for line in self.lines for word in line.words)

    @property
    def characters(self) -> tuple[Character, ...]:
        return tuple(character for line in self.lines for character in line.characters)


def enclosing(boxes: Iterable[Region]) -> Region:
    lefts, tops, rights, bottoms = zip(*((x, y, x + w, y + h) for x, y, w, h in boxes), strict=True)
    return Region(min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops))


def find_characters(ink: Array) -> list[Character]:
    """Every 8-connected piece of ink but specks, in no useful order."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink.astype(np.uint8), connectivity=8)
    return [
        _character(Region(x, y, width, height), labels[y : y + height, x : x + width] == number)
        for number, (x, y, width, height, area) in enumerate(stats.tolist())
        if number and area >= _LEAST_INK
    ]


def _character(box: Region, mask: Array) -> Character:
    padded = cv2.copyMakeBorder(mask.view(np.uint8), *[_MARGIN] * 4, cv2.BORDER_CONSTANT)
    origin = box.x - _MARGIN, box.y - _MARGIN
    outer, holes = _contours(padded, origin)
    return Character(box, mask, outer, holes, tuple(_loops(padded, origin)))


def _contours(mask: Array, origin: tuple[int, int]) -> tuple[Array, tuple[Array, ...]]:
    found, family = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_NONE, offset=origin)
    # OpenCV follows outer borders anticlockwise.
    curves = [curve[::-1, 0] for curve in found]
    is_hole = (family[0, :, 3] >= 0).tolist()
    outer = max((c for c, hole in zip(curves, is_hole, strict=True) if not hole), key=len)
    start = np.lexsort((-outer[:, 1], outer[:, 0]))[0]
    holes = tuple(curve for curve, hole in zip(curves, is_hole, strict=True) if hole)
    return np.concatenate([outer[start:], outer[:start]]), holes


def _loops(ink: Array, origin: tuple[int, int]) -> Iterator[Loop]:
    outside = _flooded(ink) == 2
    enclosed = ~outside & (ink == 0)
    shut_in = (_flooded(cv2.dilate(ink, _BRIDGE)) == 0) & outside
    if shut_in.any():
        enclosed |= cv2.dilate(shut_in.view(np.uint8), _BRIDGE).view(bool)
    if not enclosed.any():
        return
    _, labels, stats, _ = cv2.connectedComponentsWithStats(enclosed.view(np.uint8), connectivity=4)
    crowding = cv2.GaussianBlur(ink * np.uint8(255), (11, 11), 2.5)
    for number, (x, y, width, height, area) in enumerate(stats.tolist()):
        if number and area >= _LEAST_LOOP:
            mask = labels[y : y + height, x : x + width] == number
            box = Region(x + origin[0], y + origin[1], width, height)
            edge = _contours(mask.view(np.uint8), (box.x, box.y))[0]
            crossing = edge[crowding[edge[:, 1] - origin[1], edge[:, 0] - origin[0]].argmax()]
            yield Loop(box, mask, edge, (int(crossing[0]), int(crossing[1])))


def _flooded(ink: Array) -> Array:
    """0 for enclosed paper, 1 for ink, 2 for the paper around it."""
    return cv2.floodFill(ink.copy(), None, (0, 0), 2)[1]
