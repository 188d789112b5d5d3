"""What the networks are shown of a page: histograms of oriented gradients (Dalal and Triggs 2005).

They do not change with a stroke's darkness or with a shift of a pixel. A network that had to learn
as much from pixels took many times longer to train.
"""

import cv2
import numpy as np

from recognition.arrays import Array

_DIRECTIONS = 16
CHANNELS = _DIRECTIONS + 5
_LEAST_SLOPE = 40
_SQUARE_ON = 0.07  # The tangent of 4 degrees. The stems and bars of type are as true as this.
_FLOOR = 20  # Added to a stroke's darkness before dividing by it, so that noise stays faint.


def edge_histograms(darkness: Array) -> Array:
    """(height / 4, width / 4, CHANNELS) float32, from darkness whose sides are multiples of four.

    After the directions come edges that are truly upright and truly level; then the mean darkness
    and the stroke's own, and the first as a share of the second.
    """
    height, width = darkness.shape
    peak = cv2.dilate(darkness, np.ones((5, 5), np.uint8))
    across, down = cv2.spatialGradient(darkness)
    at = np.flatnonzero(
        cv2.add(cv2.convertScaleAbs(across), cv2.convertScaleAbs(down)) > _LEAST_SLOPE
    )
    at = at.astype(np.int32)
    counts = np.zeros((height // 4, width // 4, CHANNELS), np.float32)
    if len(at):
        across, down = (part.take(at).astype(np.float32) for part in (across, down))
        strength, angle = (part.ravel() for part in cv2.cartToPolar(across, down))
        strength /= (peak.take(at) + np.float32(_FLOOR)) * 16
        turn = angle * np.float32(_DIRECTIONS / (2 * np.pi))
        lower = turn.astype(np.int32)
        upper_share = strength * (turn - np.floor(turn))
        y = at // width
        square = ((y >> 2) * (width // 4) + ((at - y * width) >> 2)) * CHANNELS
        flat = counts.ravel()
        np.add.at(flat, square + (lower & _DIRECTIONS - 1), strength - upper_share)
        np.add.at(flat, square + (lower + 1 & _DIRECTIONS - 1), upper_share)
        across, down = np.abs(across), np.abs(down)
        true = np.flatnonzero(np.minimum(across, down) < _SQUARE_ON * np.maximum(across, down))
        np.add.at(flat, square[true] + _DIRECTIONS + (down[true] > across[true]), strength[true])
    mean, own = _quartered(darkness), _quartered(peak)
    counts[..., -3], counts[..., -2], counts[..., -1] = mean / 255, own / 255, mean / (own + _FLOOR)
    return np.sqrt(counts, out=counts)


def _quartered(levels: Array) -> Array:
    for _ in range(2):  # Exact halves are much quicker than a quarter at once.
        levels = cv2.resize(levels, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return levels.astype(np.float32)
