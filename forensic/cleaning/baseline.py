"""The direction in which the lines of writing run."""

from typing import Literal

import cv2
import numpy as np

from recognition.arrays import Array

_POINTS = 5000
_SIDEWAYS_ODDS = 1.25  # A page is taken to lie as given unless the other way is this much clearer.


def line_direction(
    points: Array, size: float, only: Literal["level", "sideways"] | None = None
) -> tuple[float, float]:
    """The lines' angle in degrees, from -45 to 135, and how much it stands out from other angles.

    `points` lie along the strokes; `size` is the size of the hand in the same pixels. With `only`,
    the angle is under 45, or not.
    """
    points = points[:: 1 + len(points) // _POINTS] / size
    angles = np.arange(-45.0, 135.0, 1.5)
    banding = _banding(points, angles)
    odds = {None: (1, 1 / _SIDEWAYS_ODDS), "level": (1, 0), "sideways": (0, 1)}[only]
    best = angles[np.argmax(banding * np.where(angles < 45, *odds))]
    near = best + np.arange(-1.5, 1.6, 0.15)
    sharp = _banding(points, near)
    return float(near[np.argmax(sharp)]), float(sharp.max() / max(np.median(banding), 1e-9))


def _banding(points: Array, angles: Array) -> Array:
    """For each angle, the energy of the projection profile at about the thickness of a line."""
    radians = np.radians(angles)
    normals = np.column_stack([-np.sin(radians), np.cos(radians)]).astype(np.float32)
    across = normals @ (points - points.mean(axis=0)).T.astype(np.float32)
    per_size, margin = 4, 48
    bins = ((across - across.min()) * per_size).astype(np.int32) + margin
    length = int(bins.max()) + margin
    bins += length * np.arange(len(angles), dtype=np.int32)[:, None]
    profiles = np.bincount(bins.ravel(), minlength=length * len(angles))
    profiles = profiles.reshape(len(angles), length).astype(np.float32)
    fine = cv2.GaussianBlur(profiles, (0, 1), 0.3 * per_size)
    broad = cv2.GaussianBlur(profiles, (0, 1), 2.5 * per_size)
    return ((fine - broad) ** 2).sum(axis=1)
