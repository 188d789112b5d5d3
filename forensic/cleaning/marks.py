"""Sorting the marks on a page: how dark the pen is, and what no pen wrote."""

import cv2
import numpy as np

from forensic.cleaning.components import components
from recognition.arrays import Array

FULL_INK = 230  # The darkness of a typical stroke in standard writing.


def ink_depth(darkness: Array, ink: Array) -> float:
    """The darkness along the middle of a typical stroke."""
    peaks = cv2.dilate(darkness, np.ones((5, 5), np.uint8))[::2, ::2][ink[::2, ::2]]
    return float(np.median(peaks)) if len(peaks) else 0.0


def half_height_mask(darkness: Array, depth: float = FULL_INK) -> Array:
    """Pixels past about half of their own stroke's darkness, an edge that blur does not move."""
    peak = cv2.dilate(darkness, np.ones((5, 5), np.uint8))
    level = np.maximum(0.35 * np.arange(256) + 0.13 * depth, 0.22 * depth).astype(np.uint8)
    return darkness > cv2.LUT(peak, level)


def stray_marks(ink: Array) -> Array:
    """A mask of what no pen wrote: punch holes, blots and frame edges."""
    labels, boxes, _ = components(ink)
    count = len(boxes)
    stray = np.zeros(ink.shape, bool)
    if count == 1:
        return stray
    where = np.flatnonzero(ink)
    owner = labels.ravel()[where]
    inward = cv2.distanceTransform(ink.view(np.uint8), cv2.DIST_L1, 3, dstType=cv2.CV_8U)
    inward = inward.ravel()[where]
    area, (height, width) = boxes[:, 4], ink.shape
    rim = np.bincount(owner[inward == 1], minlength=count)
    thickness = 2 * area / np.maximum(rim, 1)
    order = np.argsort(thickness)
    pen = thickness[order[np.searchsorted(np.cumsum(rim[order]), rim.sum() / 2)]]

    left, top, across, down = boxes[:, :4].T
    at_side = (left <= 2) | (left + across >= width - 2)
    at_end = (top <= 2) | (top + down >= height - 2)
    framing = at_side & (down > np.maximum(0.3 * height, 60 * pen))
    framing |= at_end & (across > np.maximum(0.3 * width, 15 * down))
    blot = (thickness > 3 * pen) & (area > 0.35 * across * down)
    stray.ravel()[where] = (framing | blot)[owner]
    return stray
