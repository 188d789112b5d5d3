"""Grapheme windows, laid along the ink trace without overlapping (after Siddiqi and Vincent)."""

from dataclasses import dataclass

import cv2
import numpy as np

from forensic.memoising import once_per_writing
from forensic.page import Writing
from forensic.segmentation.layout import segment
from recognition.arrays import Array

SIDE = 11
_HALF = SIDE // 2
_LEAST_INK = 6


@dataclass(frozen=True, eq=False)
class Windows:
    """For each window: its centre (x, y), its ink, and the number of its character."""

    centres: Array
    patches: Array
    owners: Array

    def holding(self, points: Array) -> Array:
        """The number of the window that each (x, y) falls in, or -1."""
        width, height = np.vstack([points, self.centres, (0, 0)]).max(axis=0) + 2 * SIDE
        numbers = np.full((height, width), -1, np.int32)
        numbers[_squares(self.centres + SIDE)] = np.arange(len(self.centres))[:, None, None]
        return numbers[points[:, 1] + SIDE, points[:, 0] + SIDE]


@once_per_writing
def lay_windows(writing: Writing) -> Windows:
    """Each contour is followed in turn. Where it leaves the windows laid so far, a new one is put
    over it, slid to the free place where the stroke runs most through its middle.
    """
    margin = 2 * SIDE
    ink = np.pad(writing.ink, margin)
    grey = ink * np.uint8(255)
    fit = cv2.GaussianBlur(grey, (SIDE, SIDE), 3.5)
    fit[cv2.blur(grey, (SIDE, SIDE)) < 255 * _LEAST_INK / SIDE**2] = 0
    covered = np.zeros(ink.shape, bool)
    laid = []
    for number, character in enumerate(segment(writing).characters):
        trace = np.concatenate([character.contour, *character.holes])[::3] + margin
        for x, y in trace.tolist():
            if covered[y, x]:
                continue
            places = fit[y - _HALF : y + _HALF + 1, x - _HALF : x + _HALF + 1]
            down, across = divmod(int(places.argmax()), SIDE)
            if places[down, across]:
                x, y = x + across - _HALF, y + down - _HALF
                covered[y - _HALF : y + _HALF + 1, x - _HALF : x + _HALF + 1] = True
                fit[y - SIDE + 1 : y + SIDE, x - SIDE + 1 : x + SIDE] = 0
                laid.append((x, y, number))
    table = np.array(laid, int).reshape(-1, 3)
    return Windows(table[:, :2] - margin, ink[_squares(table[:, :2])], table[:, 2])


def _squares(centres: Array) -> tuple[Array, Array]:
    offsets = np.arange(-_HALF, _HALF + 1)
    return centres[:, 1, None, None] + offsets[:, None], centres[:, 0, None, None] + offsets
