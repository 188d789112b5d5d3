"""Gradient direction features of the rendered strokes, after moment normalisation.

Each step of the pen is drawn alone and from its left end, so the picture is the same to the pixel
whatever the strokes' order, direction and number. Retraced ink counts once, and a mouse's
staircases blur away.
"""

from collections.abc import Sequence
from functools import cache

import cv2
import numpy as np

from recognition.arrays import Array

_CANVAS = 96
_MARGIN = 6
# The odd fraction keeps round coordinates off the pixel edges, where rounding error could tip them.
_MIDDLE = _CANVAS / 2 + 0.01371
_PEN = np.ones((3, 3), np.uint8)
_SIDE = 40
_GRID = 8
_ORIENTATIONS = 8
# Half the picture's side, in standard deviations of the ink.
_REACH = 2.3


def shape_features(strokes: Sequence[Array]) -> Array:
    """514 numbers: roots of 8 direction maps pooled on an 8x8 grid, log aspect and log mass."""
    picture, aspect = _normalised(_drawn(strokes))
    across = cv2.Sobel(picture, cv2.CV_32F, 1, 0, borderType=cv2.BORDER_CONSTANT)
    down = cv2.Sobel(picture, cv2.CV_32F, 0, 1, borderType=cv2.BORDER_CONSTANT)
    strength, angle = cv2.cartToPolar(across, down)
    position = angle.ravel() * np.float32(_ORIENTATIONS / (2 * np.pi))
    lower = position.astype(np.intp)
    upper_share = strength.ravel() * (position - lower.astype(np.float32))
    planes = np.zeros((_ORIENTATIONS, _SIDE**2), np.float32)
    pixel = np.arange(_SIDE**2)
    planes[lower % _ORIENTATIONS, pixel] = strength.ravel() - upper_share
    planes[(lower + 1) % _ORIENTATIONS, pixel] = upper_share
    maps = np.maximum(_pooling() @ planes.reshape(-1, _SIDE, _SIDE) @ _pooling().T, 0).ravel()
    total = float(maps.sum()) + 1e-6
    extras = np.array([aspect, np.log(total / 1e5)], np.float32)
    return np.concatenate([np.sqrt(maps * (len(maps) / total)), extras])


def _drawn(strokes: Sequence[Array]) -> Array:
    starts = np.concatenate([stroke[:-1] if len(stroke) > 1 else stroke for stroke in strokes])
    ends = np.concatenate([stroke[1:] if len(stroke) > 1 else stroke for stroke in strokes])
    steps = np.stack([starts, ends], axis=1)
    x, y = steps[..., 0], steps[..., 1]
    low = np.array([x.min(), y.min()])
    extent = np.array([x.max(), y.max()]) - low
    # A wide symbol is drawn taller than it is, so that its details keep their pixels.
    stretch = np.sqrt(np.maximum(extent / extent.max(), 0.25)) if extent.any() else 1.0
    centred = (steps - low - extent / 2) / (extent.max() or 1.0) / stretch
    placed = (centred * (_CANVAS - 2 * _MARGIN) + _MIDDLE).astype(np.int32)
    rank = placed[..., 0] * _CANVAS + placed[..., 1]
    placed = np.where((rank[:, 0] > rank[:, 1])[:, None, None], placed[:, ::-1], placed)
    canvas = np.zeros((_CANVAS, _CANVAS), np.uint8)
    cv2.polylines(canvas, placed, False, 255)
    return cv2.dilate(canvas, _PEN)


def _normalised(canvas: Array) -> tuple[Array, float]:
    moments = cv2.moments(canvas, True)
    mass = moments["m00"]
    centre = np.array([moments["m10"], moments["m01"]]) / mass
    spread = np.sqrt(np.array([moments["mu20"], moments["mu02"]]) / mass + 4)
    scale = spread**0.7 * spread.max() ** 0.3 * (2 * _REACH / _SIDE)
    origin = centre - scale * (_SIDE - 1) / 2
    back = np.array([[scale[0], 0, origin[0]], [0, scale[1], origin[1]]])
    blurred = cv2.GaussianBlur(canvas, (7, 7), 1.3, borderType=cv2.BORDER_CONSTANT)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    picture = cv2.warpAffine(blurred, back, (_SIDE, _SIDE), flags=flags)
    return picture, float(3 * np.log(spread[0] / spread[1]))


@cache
def _pooling() -> Array:
    cell = _SIDE / _GRID
    centres = (np.arange(_GRID) + 0.5) * cell - 0.5
    offsets = np.arange(_SIDE) - centres[:, None]
    return np.exp(-0.5 * (offsets / (0.45 * cell)) ** 2).astype(np.float32)
