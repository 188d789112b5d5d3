"""Print and stamps on a small cutting, such as a signature. No lines of text are assumed."""

import cv2
import numpy as np

from forensic.cleaning.paper import darkness_of, flatten
from forensic.cleaning.segmenter import Glance
from forensic.cleaning.separation import separate
from forensic.page import Layer
from recognition.arrays import Array

_PEN = 2.6  # The width of stroke, in pixels, that the network knows best.
_MOST_PIXELS = 2.4e6


def clutter_in(grey: Array, colour: Array | None = None) -> Array:
    """A `Layer` for each pixel of a dark-on-light picture: 0 unless it is print, stamp or ground.

    Scribbles and lines are left, since a signature's flourish or underline looks like them.
    """
    labels = np.zeros(grey.shape, np.uint8)
    factor = min(_factor(grey), np.sqrt(_MOST_PIXELS / grey.size))
    size = [max(1, round(side * factor)) for side in grey.shape[::-1]]
    small = cv2.resize(grey, size, interpolation=cv2.INTER_AREA)
    darkness, split, noise = darkness_of(flatten(small, 31))
    if not Glance.at(darkness, darkness > max(split / 2, 20)).suspects_clutter():
        return labels
    rgb = None if colour is None else cv2.resize(colour, size, interpolation=cv2.INTER_AREA)
    if (found := separate(darkness, 4 * noise, rgb)) is None:
        return labels
    foreign = found.labels * np.isin(found.labels, (Layer.PRINT, Layer.STAMP, Layer.GROUND))
    return cv2.resize(foreign, grey.shape[::-1], interpolation=cv2.INTER_NEAREST_EXACT)


def handwriting_in(grey: Array, colour: Array | None = None) -> Array:
    """A mask that is true wherever `clutter_in` finds nothing."""
    return clutter_in(grey, colour) == 0


def _factor(grey: Array) -> float:
    """From the strokes' width: twice their area over their outline."""
    marks = cv2.threshold(grey, 0, 1, cv2.THRESH_OTSU | cv2.THRESH_BINARY_INV)[1]
    edges = np.count_nonzero(marks[1:] != marks[:-1]) + np.count_nonzero(np.diff(marks))
    pen = 2 * np.count_nonzero(marks) / max(1.0, edges * np.pi / 4)
    return float(np.clip(_PEN / max(pen, 1), 0.2, 1))
