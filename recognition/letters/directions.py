"""Gradient direction features: a letter's Sobel gradients, split into eight pooled planes."""

from collections.abc import Sequence
from functools import cache

import cv2
import numpy as np

from recognition.arrays import Array

GRID = 14
DIRECTIONS = 8
SIDE = 42
_FINE = 64
_BLOCK = 16
# Half the picture's side, in standard deviations of the ink.
_REACH = 2.2


def squared(ink: Array) -> Array:
    """The cropped ink stretched over a square, as darkness from 0 to 255."""
    picture = ink.view(np.uint8) * np.uint8(255)
    # One axis at a time, since averaging works only where both shrink.
    for size in ((_FINE, len(picture)), (_FINE, _FINE)):
        shrinks = size[0] * size[1] < picture.size
        picture = cv2.resize(
            picture, size, None, 0, 0, cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR
        )
    return picture


def centred(picture: Array) -> Array:
    """Moment normalisation, which a long tail or a speck disturbs less than a bounding box."""
    moments = cv2.moments(picture)
    mass = moments["m00"] or 1.0
    centre = np.array([moments["m10"], moments["m01"]]) / mass
    scale = np.sqrt(np.array([moments["mu20"], moments["mu02"]]) / mass + 1) * (2 * _REACH / SIDE)
    origin = centre - scale * (SIDE - 1) / 2
    back = np.array([[scale[0], 0, origin[0]], [0, scale[1], origin[1]]])
    soft = cv2.GaussianBlur(picture, (5, 5), 1.0, borderType=cv2.BORDER_CONSTANT)
    return cv2.warpAffine(soft, back, (SIDE, SIDE), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)


def direction_maps(pictures: Sequence[Array], aspects: Array) -> Array:
    """Bytes of shape (letters, GRID, GRID, DIRECTIONS + 1), from centred pictures.

    The last map is constant, and holds the width over the height that squaring took away.
    """
    maps = np.empty((len(pictures), GRID, GRID, DIRECTIONS + 1), np.uint8)
    for start in range(0, len(pictures), _BLOCK):
        maps[start : start + _BLOCK, ..., :-1] = _pooled(np.array(pictures[start : start + _BLOCK]))
    maps[..., -1] = (40 + 20 * np.log(aspects).clip(-2, 2))[:, None, None]
    return maps


def _pooled(pictures: Array) -> Array:
    # Stacked into one tall image, with blank rows between, so that each call serves them all.
    tall = np.pad(pictures, ((0, 0), (1, 1), (0, 0))).reshape(-1, SIDE)
    across, down = (
        cv2.Sobel(tall, cv2.CV_32F, *order, borderType=cv2.BORDER_CONSTANT)
        for order in ((1, 0), (0, 1))
    )
    # A gradient is split between the axis and the diagonal on either side of it.
    width, height = np.abs(across), np.abs(down)
    rising, falling = np.abs(across + down), np.abs(across - down)
    parts = (
        np.copysign(np.maximum(width - height, 0), across),
        np.copysign(np.maximum(height - width, 0), down),
        np.copysign(np.maximum(rising - falling, 0), across) * np.float32(0.5**0.5),
        np.copysign(np.maximum(falling - rising, 0), across) * np.float32(0.5**0.5),
    )
    pool = _pooling()
    pooled = [
        pool @ (np.maximum(signed, 0) @ pool.T).reshape(-1, SIDE + 2, GRID)[:, 1:-1]
        for part in parts
        for signed in (part, -part)
    ]
    maps = np.stack(pooled, axis=-1)
    maps /= maps.mean(axis=(1, 2, 3), keepdims=True) + 1e-6
    return np.minimum(np.sqrt(maps) * 40 + 0.5, 255)


@cache
def _pooling() -> Array:
    cell = SIDE / GRID
    offsets = np.arange(SIDE) - ((np.arange(GRID) + 0.5) * cell - 0.5)[:, None]
    weights = np.exp(-0.5 * (offsets / (0.45 * cell)) ** 2)
    # Weights too small to matter would make subnormal numbers, which are slow.
    return np.where(weights > 1e-3, weights, 0).astype(np.float32)
