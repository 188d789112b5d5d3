"""Instances of a letter or word, asked for and given in pixels of the pages as read."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from forensic.instances.matching import matches
from forensic.instances.pattern import Pattern, boxed, pointed_at
from forensic.instances.upright import Upright, upright
from forensic.page import Region, Writing
from recognition.arrays import Array
from recognition.support.errors import UsageError

_LARGEST = (900, 160)  # About a line of writing, in standard pixels.
_LEAST_LIKENESS = 0.3
_MARGIN = 2


@dataclass(frozen=True)
class Found:
    """`box` is in pixels of the page as read. `likeness`, from 0 to 1, serves only for order."""

    box: Region
    likeness: float


def pattern_at(
    writing: Writing, place: Sequence[float], whole_word: bool = False
) -> Pattern | None:
    """What lies in a box (x, y, width, height) or at a point (x, y) of the page as read.

    A point takes the letter there, or with `whole_word` the word. None where there is no writing.
    """
    to_writing = np.linalg.inv(writing.to_page)
    if len(place) == 2:
        return pointed_at(writing, _mapped(np.array([place]), to_writing)[0], whole_word)
    pattern = boxed(writing, _mapped(_corners(place), to_writing))
    if pattern and (pattern.box.width > _LARGEST[0] or pattern.box.height > _LARGEST[1]):
        raise UsageError("That box holds too much writing. Box one letter, or a word or two.")
    return pattern


def find_instances(pattern: Pattern, writing: Writing, count: int) -> list[Found]:
    """Up to `count` like shapes on one page, best first, without the pattern itself."""
    page = upright(writing)
    boxes, scores = matches(pattern, page, count + 1)
    return [
        Found(box_on_page(writing, box), round(float(score), 3))
        for box, score in zip(boxes, scores, strict=True)
        if score >= _LEAST_LIKENESS
        and not (page is pattern.page and shared_part(box, pattern.box) > 0.3)
    ][:count]


def box_on_page(writing: Writing, box: Region) -> Region:
    """The box, in pixels of the page as read, around the strokes in a box of the upright page."""
    return _enclosing(_mapped(_corners(box_in_writing(upright(writing), box)), writing.to_page))


def box_in_writing(page: Upright, box: Region) -> Region:
    points = page.points_in(box)
    x, y, width, height = _enclosing(page.to_writing(points if len(points) else _corners(box)))
    left, top = max(x - _MARGIN, 0), max(y - _MARGIN, 0)
    return Region(left, top, x + width + _MARGIN + 1 - left, y + height + _MARGIN + 1 - top)


def shared_part(first: Region, second: Region) -> float:
    """How much of the smaller box lies in the other."""
    across = min(first.x + first.width, second.x + second.width) - max(first.x, second.x)
    down = min(first.y + first.height, second.y + second.height) - max(first.y, second.y)
    smaller = min(first.width * first.height, second.width * second.height)
    return max(across, 0) * max(down, 0) / max(smaller, 1)


def _corners(box: Sequence[float]) -> Array:
    return np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * box[2:] + box[:2]


def _mapped(points: Array, matrix: Array) -> Array:
    return cv2.perspectiveTransform(points[None].astype(float), matrix.astype(float))[0]


def _enclosing(points: Array) -> Region:
    left, top = np.floor(points.min(axis=0)).clip(min=0).astype(int).tolist()
    right, foot = np.ceil(points.max(axis=0)).astype(int).tolist()
    return Region(left, top, max(right - left, 1), max(foot - top, 1))
