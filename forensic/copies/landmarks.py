"""Landmarks of a piece of writing: blobs of its strokes, each with a code of its surroundings.

Blobs are maxima of the determinant of the Hessian. A code is a 64-bit perceptual hash: the signs of
a patch's lowest cosine (DCT) terms, which a broader or paler pen does not change.
"""

from functools import cache

import cv2
import numpy as np

from recognition.arrays import Array

# `x` and `y` are in pixels of the stroke picture. Each `level` looks at LEVEL_STEP times as much.
LANDMARK = np.dtype([("code", "<u8"), ("x", "<u2"), ("y", "<u2"), ("level", "i1")])
LEVEL_STEP = 1.18

_FIRST_SCALE = 0.8
_BLUR = 1.4
_COLUMNS, _ROWS, _SPACING = 23, 10, 2
_TERMS_ACROSS, _TERMS_DOWN = 13, 5
_LEAST_STRENGTH = 100


def find_landmarks(cover: Array, level: int, most: int) -> Array:
    """The `most` strongest at one level. `cover` is uint8, 255 where a stroke fills the pixel."""
    scale = _FIRST_SCALE / LEVEL_STEP**level
    small = cv2.resize(cover, None, fx=scale, fy=scale, interpolation=cv2.INTER_LINEAR)
    reach_x, reach_y = _COLUMNS * _SPACING // 2, _ROWS * _SPACING // 2
    small = cv2.copyMakeBorder(small, reach_y, reach_y, reach_x, reach_x, cv2.BORDER_CONSTANT)
    soft = cv2.GaussianBlur(small, (7, 7), _BLUR)
    x, y = _blobs(soft[reach_y - 2 : 2 - reach_y, reach_x - 2 : 2 - reach_x], most)
    down, across = (np.arange(count) * _SPACING + 1 for count in (_ROWS, _COLUMNS))
    offsets = (down[:, None] * soft.shape[1] + across).ravel()
    patches = soft.ravel().take((y * soft.shape[1] + x)[:, None] + offsets)
    found = np.empty(len(x), LANDMARK)
    found["code"] = _packed(np.sqrt(patches, dtype=np.float32) @ _cosines() > 0)
    found["x"], found["y"] = ((np.array([x, y]) + 0.5) / scale).astype(np.uint16)
    found["level"] = level
    return found


@cache
def flip_masks() -> Array:
    """What to XOR codes with for writing as it is, mirrored, flipped top to foot, and both."""
    down, across = _terms().T % 2 == 1
    return _packed(np.array([across & False, across, down, across ^ down]))


def _blobs(soft: Array, most: int) -> tuple[Array, Array]:
    """x and y within a border of two pixels. Sought at half the size, then placed by a parabola."""
    height, width = (side // 2 for side in soft.shape)
    half = cv2.resize(
        soft[: 2 * height, : 2 * width], (width, height), interpolation=cv2.INTER_AREA
    )
    half = half.astype(np.int16)
    twice, slope = 2 * half[1:-1, 1:-1], half[:, 2:] - half[:, :-2]
    xx, yy = half[1:-1, 2:] + half[1:-1, :-2] - twice, half[2:, 1:-1] + half[:-2, 1:-1] - twice
    xy = (slope[2:] - slope[:-2]) >> 2
    strength = np.pad(cv2.subtract(cv2.multiply(xx, yy), xy * xy), 1)
    peaks = np.flatnonzero((strength >= cv2.dilate(strength, None)) & (strength > _LEAST_STRENGTH))
    flat = strength.ravel()
    peaks = peaks[np.argsort(-flat[peaks], kind="stable")[:most]]
    places = []
    for whole, step in zip(np.divmod(peaks, width)[::-1], (1, width), strict=True):
        before, at, after = (flat[peaks + way * step].astype(np.float32) for way in (-1, 0, 1))
        shift = (after - before) / (2 * (2 * at - before - after) + 1e-3)
        places.append(np.rint(2 * (whole + shift) - 1.5).astype(int).clip(0, 2 * whole - 1))
    return places[0], places[1]


def _packed(bits: Array) -> Array:
    return np.ascontiguousarray(np.packbits(bits, axis=1)).view("<u8").ravel()


@cache
def _terms() -> Array:
    """The 64 (down, across) frequencies, dealt so that each 16 bits have coarse and fine ones."""
    terms = np.argwhere(np.ones((_TERMS_DOWN, _TERMS_ACROSS)))[1:]
    order = np.argsort(np.hypot(terms[:, 0] / _ROWS, terms[:, 1] / _COLUMNS), kind="stable")
    return terms[order.reshape(16, 4).T.ravel()]


@cache
def _cosines() -> Array:
    """Shape (patch pixels, 64), under a window that fades towards the neighbouring lines."""
    y, x = ((np.arange(count) + 0.5) / count for count in (_ROWS, _COLUMNS))
    down, across = _terms().T
    waves = np.cos(np.pi * y[:, None, None] * down) * np.cos(np.pi * x[:, None] * across)
    window = (np.sin(np.pi * y)[:, None] * np.sin(np.pi * x))[..., None] ** 0.5
    waves -= (waves * window).sum(axis=(0, 1)) / window.sum()
    return (waves * window).reshape(-1, 64).astype(np.float32)
