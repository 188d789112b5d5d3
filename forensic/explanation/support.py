"""Where on a questioned page the likeness to a known writer comes from."""

import cv2
import numpy as np

from forensic.page import Writing
from recognition.arrays import Array

TOWARDS = (20, 92, 190)
AGAINST = (222, 110, 10)
_NEITHER = (178, 178, 178)
_CELL = 4
_BLUR_CELLS = 2.5


def support_field(writing: Writing, points: Array, support: Array) -> Array:
    """The local mean of signed support at each pixel, from -1 to 1.

    It is scaled to this page's own strongest parts: it shows where, never how much.
    """
    height, width = writing.ink.shape
    shape = height // _CELL + 1, width // _CELL + 1
    if not len(points):
        return np.zeros((height, width), np.float32)
    columns, rows = (points // _CELL).astype(int).clip(0, (shape[1] - 1, shape[0] - 1)).T
    total, count = (
        cv2.GaussianBlur(
            np.bincount(rows * shape[1] + columns, weights, shape[0] * shape[1]).reshape(shape),
            (0, 0),
            _BLUR_CELLS,
        )
        for weights in (support, np.ones(len(points)))
    )
    mean = total / (count + 0.1 * np.median(count[rows, columns]))
    scaled = (mean / (np.quantile(np.abs(mean[rows, columns]), 0.9) or 1)).clip(-1, 1)
    return cv2.resize(scaled.astype(np.float32), None, fx=_CELL, fy=_CELL)[:height, :width]


def support_overlay(writing: Writing, points: Array, support: Array) -> Array:
    """The writing in RGB: blue where it is like the writer's, orange where it is not."""
    steps = np.linspace(-1, 1, 65)
    colours = np.array([AGAINST, _NEITHER, TOWARDS])
    scale = np.column_stack([np.interp(steps, (-1, 0, 1), channel) for channel in colours.T])
    tint = scale.astype(np.uint8)[
        np.rint(32 + 32 * support_field(writing, points, support)).astype(int)
    ]
    # Thickened a little, since a hairline shows no colour.
    ink = cv2.GaussianBlur(
        cv2.dilate(writing.ink.astype(np.uint8) * 255, np.ones((2, 2))), (3, 3), 0.6
    )
    return 255 - cv2.multiply(255 - tint, cv2.merge([ink] * 3), scale=1 / 255)
