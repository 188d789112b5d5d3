"""The parts into which writing is divided."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from forensic.page import Region
from recognition.arrays import Array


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
