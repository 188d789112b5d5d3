"""Strokes drawn as 8-bit grey, dark on white."""

from collections.abc import Sequence

import cv2
import numpy as np

from recognition.arrays import Array

_FRACTION_BITS = 4


def bounds(strokes: Sequence[Array]) -> tuple[Array, Array]:
    """The least and the greatest (x, y)."""
    points = np.concatenate([stroke[:, :2] for stroke in strokes])
    return points.min(axis=0), points.max(axis=0)


def fit_strokes(strokes: Sequence[Array], shape: tuple[int, int], margin: float) -> list[Array]:
    """x and y centred in a picture of (rows, columns), as large as fits, proportions kept."""
    low, high = bounds(strokes)
    last = np.array(shape[::-1]) - 1
    crowding = ((high - low) / np.maximum(last - 2 * margin, 1)).max()
    return [(stroke[:, :2] - (low + high) / 2) / (crowding or 1) + last / 2 for stroke in strokes]


def draw_strokes(strokes: Sequence[Array], shape: tuple[int, int], pen_width: int = 2) -> Array:
    """Strokes that are already in pixels, on a picture of (rows, columns)."""
    picture = np.full(shape, 255, np.uint8)
    # The last point is given twice because OpenCV draws nothing for a line of one point.
    lines = [
        np.rint(np.vstack([stroke, stroke[-1:]])[:, :2] * 2**_FRACTION_BITS).astype(np.int32)
        for stroke in strokes
    ]
    cv2.polylines(picture, lines, False, 0, pen_width, cv2.LINE_AA, _FRACTION_BITS)
    return picture
