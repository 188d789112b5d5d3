"""A security pattern that covers the sheet and is paler than the pen, told by its level alone."""

import cv2
import numpy as np

from recognition.arrays import Array

_CELL = 24
_COVERED = 0.85  # Of the cells. Writing leaves more of them blank, between its lines and words.
_ABOVE_GROUND, _PEN = 1.2, 1.7  # Times the pattern's level.
_LEAST_WRITTEN = 0.02  # Of the cells.
_LONG, _IN_LONG_LINES = 0.25, 0.6


def above_pale_ground(darkness: Array, unruled: Array, faintest: float) -> Array | None:
    """The darkness without such a pattern, or None if there is none. Ruling is not one."""
    if min(darkness.shape) < 4 * _CELL or np.mean(_peaks(unruled) > faintest) < _COVERED:
        return None
    peaks = _peaks(darkness)
    level = float(np.quantile(peaks, 0.2))
    if np.mean(peaks > _PEN * level) < _LEAST_WRITTEN:
        return None
    # Pale writing beside dark print has a level too, but comes in words and not in long lines.
    marked = darkness > np.clip(faintest, level / 4, level / 2)
    boxes = cv2.connectedComponentsWithStats(marked.view(np.uint8))[2][1:]
    long = (boxes[:, 2:4] > _LONG * np.array(darkness.shape[::-1])).any(axis=1)
    if boxes[long, 4].sum() < _IN_LONG_LINES * boxes[:, 4].sum():
        return None
    darkest = np.quantile(peaks[peaks < 1.3 * level], 0.9)
    return darkness * cv2.dilate((darkness > _ABOVE_GROUND * darkest).view(np.uint8), None)


def _peaks(darkness: Array) -> Array:
    """The greatest darkness in each whole cell."""
    rows, columns = (side // _CELL for side in darkness.shape)
    bands = darkness[: rows * _CELL, : columns * _CELL].reshape(rows, _CELL, -1).max(axis=1)
    return bands.reshape(rows, columns, _CELL).max(axis=2)
