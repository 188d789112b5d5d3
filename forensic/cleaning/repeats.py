"""The sign of machine print: letters that repeat exactly."""

import cv2
import numpy as np

from forensic.cleaning.components import components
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
    _, boxes, centres = components(ink)
    width, height, area = boxes[:, 2:].T
    # Dots and bare strokes are alike in any hand.
    shaped = (np.minimum(width, height) >= 8) & (np.maximum(width, height) <= 90)
    chosen = np.flatnonzero(shaped & (area < 0.85 * width * height))[:_MOST_MARKS]
    if len(chosen) < _FEWEST_MARKS:
        return 0.0
    patches = _patches(darkness, boxes[chosen], centres[chosen])
    patches = unit_rows(patches - patches.mean(axis=1, keepdims=True))
    sizes = boxes[chosen, 2:4]
    comparable = (np.abs(sizes[:, None] - sizes) <= 1 + sizes // 16).all(axis=2)
    alike = np.where(comparable & ~np.eye(len(chosen), dtype=bool), patches @ patches.T, 0)
    return float(np.mean(alike.max(axis=1) > 0.95))


def _patches(darkness: Array, boxes: Array, centres: Array) -> Array:
    """Each mark about its centre of gravity, which is found to a fraction of a pixel."""
    steps = (boxes[:, 2:4] // 2 * 2 + 3) / _PATCH
    places = centres[:, :, None] + steps[:, :, None] * (np.arange(_PATCH) - (_PATCH - 1) / 2)
    x, y = np.moveaxis(places, 1, 0).astype(np.float32)
    patches = cv2.remap(darkness, np.tile(x, _PATCH), y.repeat(_PATCH, axis=1), cv2.INTER_LINEAR)
    return patches.astype(np.float32)
