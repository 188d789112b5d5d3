"""What the page cleaning's models take a signature's marks for.

They were fitted on running text, and often mistake a signature's pixels for a stamp's. So they are
asked only about whole marks, and are shown a mask, in which the pen's darkness plays no part.
"""

import cv2
import numpy as np

from forensic.cleaning.segmenter import LAYERS, Glance, segment
from forensic.cleaning.sorting import Sorted, sort_marks
from forensic.page import Layer
from forensic.signatures.strokes import pen_width
from recognition.arrays import Array

_PEN = 2.6  # The width of stroke, in pixels, that the models know best.
_MOST_PIXELS = 1.2e6
_INK, _FAINTEST = 200, 60
_TYPE = [LAYERS.index(Layer.PRINT), LAYERS.index(Layer.STAMP)]
_SURE, _FEWEST_LETTERS = 0.9, 4
_MUCH, _NEARLY_ALL = 0.4, 0.7


class Judged:
    """The marks of a mask that is not empty."""

    def __init__(self, marks: Array) -> None:
        left, top, width, height = cv2.boundingRect(marks.view(np.uint8))
        darkness = _reduced(marks[top : top + height, left : left + width])
        darkness = np.pad(darkness, 16)
        seen = Glance.at(darkness, darkness > _FAINTEST)
        self._sorted: Sorted = sort_marks(darkness, _FAINTEST, seen.shares)

    @property
    def written(self) -> float:
        """The share that a pen made. A flourish passes for a scribble, so those count."""
        shares = self._sorted.shares
        return self._share(shares[:, 0] + shares[:, LAYERS.index(Layer.SCRIBBLE)])

    @property
    def typed(self) -> float:
        return self._share(self._sorted.shares[:, _TYPE].sum(axis=1))

    @property
    def surely_typed(self) -> float:
        """The share in marks that surely hold type. A few such marks may be a neat hand's."""
        sure = self._sorted.shares[:, _TYPE].sum(axis=1) > _SURE
        return self._share(sure) if sure.sum() >= _FEWEST_LETTERS else 0.0

    @property
    def holds_type(self) -> bool:
        """Much is surely type, or nearly all of several marks is probably so."""
        several = len(self._sorted.shares) > _FEWEST_LETTERS
        return self.surely_typed > _MUCH or (several and self.typed > _NEARLY_ALL)

    def _share(self, of_marks: Array) -> float:
        areas = self._sorted.blobs.areas
        return float(areas @ of_marks / max(1, areas.sum()))


def pen_strokes(marks: Array, wanted: Array) -> Array:
    """Where type and strokes run together within the mask `wanted`: true on the strokes."""
    darkness = _reduced(marks)
    within = cv2.resize(wanted.view(np.uint8), darkness.shape[::-1], interpolation=cv2.INTER_AREA)
    return np.asarray(cv2.resize(segment(darkness, within > 0)[0], marks.shape[::-1]) > 0.5)


def _reduced(marks: Array) -> Array:
    factor = min(1.0, _PEN / pen_width(marks), np.sqrt(_MOST_PIXELS / marks.size))
    size = [max(1, round(side * factor)) for side in marks.shape[::-1]]
    return cv2.resize(marks * np.uint8(_INK), size, interpolation=cv2.INTER_AREA)
