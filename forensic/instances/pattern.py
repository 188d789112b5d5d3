"""What is sought: the strokes that were boxed or pointed at, apart from their neighbours."""

from dataclasses import dataclass

import cv2
import numpy as np

from forensic.instances.upright import Upright, upright
from forensic.page import Region, Writing
from forensic.segmentation import Character, Segmentation, segment
from recognition.arrays import Array

_FEWEST_POINTS = 6
# Widths, in heights of a letter's body.
_WIDEST_JOINED, _WIDEST_APART, _USUAL_LETTER = 1.45, 3.2, 0.9


@dataclass(frozen=True, eq=False)
class Pattern:
    """`box` is in pixels of `page`, and fits the strokes closely."""

    page: Upright
    box: Region


def boxed(writing: Writing, outline: Array) -> Pattern | None:
    """The strokes within a convex outline, (n, 2) in pixels of the writing. None on blank paper."""
    page = upright(writing)
    inside = np.zeros(page.lines.shape, np.uint8)
    corners = page.from_writing(outline).clip(-(2**20), 2**20)
    cv2.fillConvexPoly(inside, np.rint(corners).astype(np.int32), 1)
    _, pieces = cv2.connectedComponents(page.lines.view(np.uint8))
    y, x = np.nonzero(page.lines)
    owners, within = pieces[y, x], inside[y, x] > 0
    if within.sum() < _FEWEST_POINTS:
        return None
    held, whole = np.bincount(owners, within), np.bincount(owners)
    # A box about a slanting letter catches the tips of its neighbours.
    tips = (held < 0.5 * whole) & (held < 0.35 * held.max())
    return _around(page, np.column_stack([x, y])[within & ~tips[owners]])


def pointed_at(writing: Writing, point: Array, whole_word: bool = False) -> Pattern | None:
    """The letter or word at a point of the writing, or beside it. None if there is none near."""
    found, page = segment(writing), upright(writing)
    if not found.lines:
        return None
    # A dot or a speck is taken only if nothing else is about as near.
    away = [
        np.hypot(*(each.contour - point).T).min() + 0.5 * found.body_height * _is_dot(each, found)
        for each in found.characters
    ]
    if min(away) > 1.2 * found.body_height:
        return None
    character = found.characters[int(np.argmin(away))]
    if whole_word:
        word = next(word for word in found.words if character in word.characters)
        return _around(page, page.from_writing(np.vstack([c.pixels for c in word.characters])))
    x = float(page.from_writing(point[None])[0, 0])
    return letter_at(page, character, x, found.body_height, widest_letter(found))


def letter_at(page: Upright, character: Character, x: float, body: float, widest: float) -> Pattern:
    """The whole character, or of joined letters the one at `x`, cut where only a join crosses."""
    points = page.from_writing(character.pixels)
    columns = np.rint(points[:, 0]).astype(int)
    left, width = columns.min(), np.ptp(columns) + 1
    if width <= widest:
        return _around(page, points)
    tops, feet = np.full(width, np.inf), np.full(width, -np.inf)
    np.minimum.at(tops, columns - left, points[:, 1])
    np.maximum.at(feet, columns - left, points[:, 1])
    # A join is thin from top to foot, and in most scripts lies low.
    filled = np.isfinite(tops)
    thickness = np.where(filled, feet - tops, 0) / body
    height = np.where(filled, np.median(feet[filled]) - tops, 0).clip(0) / body
    cost = np.convolve(thickness + 0.3 * height, [1 / 3] * 3, "same")
    cost[[0, -1]] = 0
    at = int(np.clip(x - left, 1, width - 2))
    starts, ends = np.arange(at)[:, None], np.arange(at + 1, width)
    unusual = np.log((ends - starts) / (_USUAL_LETTER * body)) ** 2
    off_centre = np.abs((starts + ends) / 2 - at) / body
    total = cost[starts] + cost[ends] + unusual + 0.5 * off_centre
    start, end = np.unravel_index(total.argmin(), total.shape)
    kept = (columns >= left + start) & (columns <= left + ends[end])
    return _around(page, points[kept] if kept.any() else points)


def widest_letter(found: Segmentation) -> float:
    """In pixels. Where words are written in one piece, a wide character is several letters."""
    # A short word may be one wide letter, and says nothing.
    long = [word for word in found.words if word.box.width > _WIDEST_APART * found.body_height]
    sizes = [[len(each.contour) for each in word.characters] for word in long]
    joined = 4 * len(long) > len(found.words) and sum(map(max, sizes)) > 0.45 * sum(map(sum, sizes))
    return (_WIDEST_JOINED if joined else _WIDEST_APART) * found.body_height


def _is_dot(character: Character, found: Segmentation) -> bool:
    return max(character.box[2:]) < 0.4 * found.body_height


def _around(page: Upright, points: Array) -> Pattern:
    low, high = np.floor(points.min(axis=0)).astype(int), np.ceil(points.max(axis=0)).astype(int)
    return Pattern(page, Region(*low.tolist(), *(high - low + 1).tolist()))
