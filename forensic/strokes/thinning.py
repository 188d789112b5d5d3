"""Centre lines, by the thinning of Guo and Hall (1989).

Only ink pixels are visited, which on a page is several times quicker than scikit-image's
whole-picture passes, and spares every command that library's start-up.
"""

from functools import cache

import cv2
import numpy as np

from recognition.arrays import Array

_BITS = np.array([[8, 4, 2], [16, 0, 1], [32, 64, 128]], np.float32)


def centre_lines(ink: Array) -> Array:
    """A mask one pixel wide that keeps every stroke, junction and loop of the ink."""
    padded = np.pad(ink, 1).view(np.uint8)
    pixels, row = padded.ravel(), padded.shape[1]
    ring = (1, 1 - row, -row, -row - 1, -1, row - 1, row, row + 1)  # Anticlockwise from the east.
    left = np.flatnonzero(pixels.view(bool))
    # A bit for each neighbour. It is cleared as that goes, so a pass looks each pixel up only once.
    neighbours = cv2.filter2D(padded, -1, _BITS, borderType=cv2.BORDER_CONSTANT).ravel()
    turn = idle = 0
    while idle < 2:
        removable = _removable()[turn].take(neighbours.take(left))
        gone = left.compress(removable)
        pixels[gone] = 0
        for bit, step in enumerate(ring):
            neighbours[gone - step] -= 1 << bit
        idle = 0 if len(gone) else idle + 1
        left, turn = left.compress(~removable), 1 - turn
    return np.ascontiguousarray(padded[1:-1, 1:-1]).view(bool)


@cache
def _removable() -> Array:
    """For each of the two alternating passes, whether a pixel with these neighbours may go."""
    x = (np.arange(256) >> np.arange(8)[:, None] & 1).astype(bool)
    sides, corners, next_sides = x[0::2], x[1::2], np.roll(x[0::2], -1, axis=0)
    joins_nothing = (~sides & (corners | next_sides)).sum(axis=0) == 1
    crowding = np.minimum((sides | corners).sum(axis=0), (corners | next_sides).sum(axis=0))
    on_edge = joins_nothing & (crowding >= 2) & (crowding <= 3)
    return on_edge & ~np.stack([(x[1] | x[2] | ~x[7]) & x[0], (x[5] | x[6] | ~x[3]) & x[4]])
