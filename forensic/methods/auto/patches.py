"""SIFT-like descriptors of the ink around points of its centre lines.

The points lie on the centre line and not on the contour, so a broader pen does not move them.
"""

from collections.abc import Sequence

import cv2
import numpy as np

from forensic.cleaning.thinning import centre_lines
from recognition.arrays import Array

_GRID, _DIRECTIONS = 4, 8
_MARGIN = 8
LENGTH = _GRID * _GRID * _DIRECTIONS
# Where each number of a descriptor goes when the page is turned upside down.
TURNED = np.roll(np.arange(LENGTH).reshape(-1, _DIRECTIONS)[::-1], _DIRECTIONS // 2, 1).ravel()


def stroke_points(ink: Array, most: int) -> Array:
    """Up to `most` (x, y), spread evenly over the centre lines."""
    at = np.flatnonzero(centre_lines(ink))
    if len(at) > most:
        # Golden-ratio steps, which cannot fall into step with the strokes as every nth would.
        at = at[np.sort((np.arange(most) * 0.6180339887498949 % 1 * len(at)).astype(int))]
    return np.column_stack(np.divmod(at, ink.shape[1])[::-1])


def describe_patches(grey: Array, points: Array, cells: Sequence[float]) -> list[Array]:
    """For each width of cell a row per point: the edge directions in 4x4 cells, as root shares."""
    edges = cv2.GaussianBlur(_edge_maps(grey), (3, 3), 0.75)
    pooled = edges.reshape(-1, _DIRECTIONS)
    described = []
    for cell in cells:
        offsets = (np.arange(_GRID) - (_GRID - 1) / 2) * cell + 0.5
        x, y = ((points.T[:, :, None] + offsets) // 2).astype(np.int32) + _MARGIN
        rows = pooled.take((y[:, :, None] * edges.shape[1] + x[:, None, :]).ravel(), axis=0)
        rows = rows.reshape(len(points), LENGTH)
        rows /= rows.sum(axis=1, keepdims=True) + 1e-6
        described.append(np.sqrt(rows, out=rows))
    return described


def _edge_maps(grey: Array) -> Array:
    """Edge strength in each direction, summed over squares of two pixels by two."""
    soft = cv2.GaussianBlur(grey, (3, 3), 0.6)
    across, down = cv2.spatialGradient(soft)
    at = np.flatnonzero(cv2.add(cv2.convertScaleAbs(across), cv2.convertScaleAbs(down)) > 40)
    across, down = (part.ravel()[at].astype(np.float32) for part in (across, down))
    strength = np.sqrt(across * across + down * down)
    turn = np.arctan2(down, across) * np.float32(_DIRECTIONS / (2 * np.pi)) + _DIRECTIONS
    lower = turn.astype(np.int32)
    upper_share = strength * (turn - np.floor(turn))
    height, width = (side // 2 + 1 + 2 * _MARGIN for side in grey.shape)
    y, x = np.divmod(at, grey.shape[1])
    square = ((y // 2 + _MARGIN) * width + x // 2 + _MARGIN) * _DIRECTIONS
    maps = np.zeros(height * width * _DIRECTIONS, np.float32)
    np.add.at(maps, square + lower % _DIRECTIONS, strength - upper_share)
    np.add.at(maps, square + (lower + 1) % _DIRECTIONS, upper_share)
    return maps.reshape(height, width, _DIRECTIONS)
