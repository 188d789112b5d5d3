"""Print that cleaning left on a page. Two copies of one form share it, and it proves nothing."""

import cv2
import numpy as np

from recognition.arrays import Array
from recognition.distances import unit_rows

_MOST_MARKS = 1200
_PATCH = 20
_TWINS = 0.965
_FEWEST_TWINS, _SHARE_OF_TWINS = 8, 0.25
_AROUND = (161, 13)  # The stretch of a line over which marks are counted, in pixels.


def print_mask(strokes: Array) -> Array:
    """True along lines whose letters have all but exact twins on the page, as type has."""
    pixels = strokes.view(np.uint8)
    _, labels, boxes, centres = cv2.connectedComponentsWithStats(pixels)
    width, height, area = boxes[:, 2:].T
    # Dots and bare strokes are alike in any hand.
    shaped = (np.minimum(width, height) >= 5) & (area < 0.85 * width * height)
    shaped[0] = False
    marks = np.flatnonzero(shaped)[:_MOST_MARKS]
    if len(marks) < _FEWEST_TWINS:
        return np.zeros(strokes.shape, bool)
    patches = np.array([_patch(labels, mark, boxes[mark], centres[mark]) for mark in marks])
    patches = unit_rows(patches - patches.mean(axis=1, keepdims=True))
    sizes = boxes[marks, 2:4]
    comparable = (np.abs(sizes[:, None] - sizes) <= 1).all(axis=2)
    np.fill_diagonal(comparable, False)
    twinned = (comparable & (patches @ patches.T > _TWINS)).any(axis=1)
    if twinned.sum() < _FEWEST_TWINS:
        return np.zeros(strokes.shape, bool)
    is_twin = np.zeros(len(boxes), np.uint8)
    is_twin[marks[twinned]] = 1
    twins, everything = (
        cv2.boxFilter(each, cv2.CV_32F, _AROUND, normalize=False)
        for each in (is_twin[labels], pixels)
    )
    return twins > _SHARE_OF_TWINS * everything


def _patch(labels: Array, mark: int, box: Array, centre: Array) -> Array:
    """The mark, softened, about its centre of gravity."""
    x, y, width, height = box[:4]
    alone = np.pad(labels[y : y + height, x : x + width] == mark, 2).astype(np.float32)
    step = max(1.0, (max(width, height) // 4 * 4 + 4) / _PATCH)
    corner = centre - (x - 2, y - 2) - step * (_PATCH - 1) / 2
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    to_mark = np.column_stack([step * np.eye(2), corner])
    soft = cv2.GaussianBlur(alone, (5, 5), 0.8)
    return cv2.warpAffine(soft, to_mark, (_PATCH, _PATCH), flags=flags).ravel()
