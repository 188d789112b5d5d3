"""The sign of machine print: letters that repeat exactly."""

import cv2
import numpy as np

from recognition.arrays import Array
from recognition.distances import unit_rows

_MOST_MARKS = 110
_FEWEST_MARKS = 16
_PATCH = 20
_BAND_ROWS = 450
_REPEATS_IN_PRINT = 0.2


def looks_printed(darkness: Array, ink: Array) -> bool:
    """Judged band by band, since part of a page may be a picture or handwriting."""
    count = max(1, round(len(ink) / _BAND_ROWS))
    bands = zip(np.array_split(darkness, count), np.array_split(ink, count), strict=True)
    return any(_repeated_share(*band) > _REPEATS_IN_PRINT for band in bands)


def _repeated_share(darkness: Array, ink: Array) -> float:
    """The share of letter-sized marks that have an all but exact twin, as type has."""
    _, _, boxes, centres = cv2.connectedComponentsWithStats(ink.view(np.uint8))
    width, height, area = boxes[:, 2:].T
    # Dots and bare strokes are alike in any hand.
    shaped = (np.minimum(width, height) >= 8) & (np.maximum(width, height) <= 90)
    chosen = np.flatnonzero(shaped & (area < 0.85 * width * height))[:_MOST_MARKS]
    if len(chosen) < _FEWEST_MARKS:
        return 0.0
    patches = np.array([_patch(darkness, boxes[mark], centres[mark]) for mark in chosen])
    patches = unit_rows(patches - patches.mean(axis=1, keepdims=True))
    sizes = boxes[chosen, 2:4]
    comparable = (np.abs(sizes[:, None] - sizes) <= 1 + sizes // 16).all(axis=2)
    alike = np.where(comparable & ~np.eye(len(chosen), dtype=bool), patches @ patches.T, 0)
    return float(np.mean(alike.max(axis=1) > 0.95))


def _patch(darkness: Array, box: Array, centre: Array) -> Array:
    """The mark about its centre of gravity, which is found to a fraction of a pixel."""
    step = (box[2:4] // 2 * 2 + 3) / _PATCH
    to_page = np.column_stack([np.diag(step), centre - step * (_PATCH - 1) / 2])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(darkness, to_page, (_PATCH, _PATCH), flags=flags).ravel().astype(float)
