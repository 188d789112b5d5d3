"""Rows of print beside a signature, or touching it, in the same colour as the pen."""

from dataclasses import dataclass

import cv2
import numpy as np

from forensic.signatures.judging import Judged, pen_strokes
from recognition.arrays import Array

_MOST_MARKS, _MOST_ROWS = 4000, 60
_SURELY_TYPED = 0.8
_MOST_TANGLED, _MOST_TANGLED_AMID = 0.25, 0.03  # Shares of the signature that lie in rows of type.
_FEWEST_LEVEL = 5  # Letters that stand on one true line and reach another.


@dataclass(frozen=True, eq=False)
class Captions:
    """`printed` is true on the type. `tangled` is whether too much of it ran into the signature."""

    printed: Array
    tangled: bool


def captions_in(marks: Array) -> Captions | None:
    count, labels, stats, _ = cv2.connectedComponentsWithStats(marks.view(np.uint8))
    if not 3 < count < _MOST_MARKS:
        return None
    boxes, gone, bands = stats[1:], np.zeros(count - 1, bool), np.zeros_like(marks)
    for row in _rows(boxes)[:_MOST_ROWS]:
        left, top = boxes[row, :2].min(axis=0)
        right, bottom = (boxes[row, :2] + boxes[row, 2:4]).max(axis=0)
        if _is_type(np.isin(labels[top:bottom, left:right], row + 1), boxes, row):
            gone[row], reach = True, round(np.median(boxes[row, 3]))
            band = np.s_[max(0, top - 2) : bottom + 2, max(0, left - 3 * reach) : right + 3 * reach]
            bands[band] = True
    if not gone.any():
        return None
    # Dots, vowel signs and the letters that the row missed.
    gone |= np.bincount(labels[bands], minlength=count)[1:] > 0.9 * boxes[:, 4]
    printed = np.append(False, gone)[labels]
    rest = marks & ~printed
    if (tangled := rest & bands).any():
        printed |= tangled & ~pen_strokes(marks, tangled)
    most = _MOST_TANGLED_AMID if _amid(printed, rest) else _MOST_TANGLED
    return Captions(printed, bool(tangled.sum() > most * rest.sum()))


def _amid(printed: Array, rest: Array) -> bool:
    """Whether the type lies within the other marks, as a stamp's does in its frame."""
    if not rest.any():
        return False
    hull = cv2.convexHull(cv2.findNonZero(rest.view(np.uint8)))
    return bool(cv2.fillConvexPoly(np.zeros(rest.shape, np.uint8), hull, 1)[printed].mean() > 0.8)


def _rows(boxes: Array) -> list[Array]:
    """Chains of marks of about one height that stand side by side, the longest first."""
    from scipy.sparse.csgraph import connected_components

    left, top, width, height = boxes[:, :4].T.astype(np.float32)
    lower, taller = np.minimum.outer(height, height), np.maximum.outer(height, height)
    shared = np.minimum.outer(top + height, top + height) - np.maximum.outer(top, top)
    gaps = np.maximum.outer(left, left) - np.minimum.outer(left + width, left + width)
    beside = (taller < 2 * lower) & (shared > 0.7 * lower) & (gaps < 2.5 * lower)
    count, chains = connected_components(beside & (lower > 5))
    rows = [np.flatnonzero(chains == each) for each in range(count)]
    long = [row for row in rows if len(row) > 1 and width[row].sum() > 3 * np.median(height[row])]
    return sorted(long, key=len, reverse=True)


def _is_type(row_alone: Array, boxes: Array, row: Array) -> bool:
    """A signature may be as neat as type, but then there is no larger writing beside it."""
    others, heights = np.delete(boxes, row, axis=0), boxes[row, 3]
    smaller = others[others[:, 3] > 1.3 * np.median(heights), 4].sum() > 0.3 * boxes[row, 4].sum()
    if not smaller and len(row) < 2 * _FEWEST_LEVEL:
        return False
    level = _level_letters(boxes[row]) >= max(_FEWEST_LEVEL, 0.3 * len(row))
    if level and smaller:
        return True
    return Judged(row_alone).typed > _SURELY_TYPED and (level or smaller)


def _level_letters(boxes: Array) -> int:
    """The most letters that share both their top and their foot, on a scan that may slope."""
    middles = boxes[:, 0] + boxes[:, 2] / 2
    slopes = np.tan(np.radians(np.arange(-3, 3.1, 0.25)))
    tops = boxes[:, 1] - slopes[:, None] * middles
    slack = max(1.0, 0.04 * np.median(boxes[:, 3]))
    level = np.abs(tops[:, :, None] - tops[:, None]) <= slack
    return int((level & (np.abs(boxes[:, 3, None] - boxes[:, 3]) <= slack)).sum(axis=2).max())
