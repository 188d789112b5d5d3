"""The edge-hinge feature (Bulacu and Schomaker): joint histograms of two contour legs' angles."""

import cv2
import numpy as np

from forensic.features.outlines import Outlines
from recognition.arrays import Array

_LEGS = (3, 5, 9)
_DIRECTIONS = 24


def hinge_halves(ink: Array) -> Array:
    """(2, 864): square roots of the 24x24 hinge histograms at three leg lengths, in two halves.

    Turning the page upside down swaps the rows, but for where the contours fall on the pixels.
    """
    contours = cv2.findContours(ink.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    outlines = Outlines.of([contour[:, 0] for contour in contours if len(contour) > 6])
    points = (outlines.points @ np.array([1, 1j])).astype(np.complex64)
    following = outlines.ahead(1)
    for _ in range(3):  # Smoothed, so that a short leg is not held to the pixel grid's directions.
        points = (points + points[following]) / 2
    half = _DIRECTIONS // 2
    tables = np.zeros((len(_LEGS), _DIRECTIONS, _DIRECTIONS), np.float32)
    reached = np.arange(len(points))
    for steps in range(1, _LEGS[-1] + 1):
        reached = following[reached]
        if steps in _LEGS:
            angle = np.angle(points[reached] - points) * (half / np.pi) + _DIRECTIONS + 0.5
            leg = angle.astype(np.int32) % _DIRECTIONS
            counts = np.bincount(leg * _DIRECTIONS + leg[reached], minlength=_DIRECTIONS**2)
            tables[_LEGS.index(steps)] = counts.reshape(_DIRECTIONS, -1)
    tables = np.sqrt(tables / max(1, tables.sum()))
    return np.stack([tables[:, :half].ravel(), np.roll(tables[:, half:], half, axis=2).ravel()])
