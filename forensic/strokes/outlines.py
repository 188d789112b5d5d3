"""All the closed contours of a page as one array, and their edge hinge (Bulacu and Schomaker)."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from recognition.arrays import Array
from recognition.curves import curvature, smooth

_LEGS = (3, 5, 9)
_DIRECTIONS = 24


@dataclass(frozen=True, eq=False)
class Outlines:
    """`points` holds the contours end to end; `owners` has the number of each point's contour."""

    points: Array
    lengths: Array
    owners: Array

    @classmethod
    def of(cls, contours: Sequence[Array]) -> "Outlines":
        lengths = np.array([len(contour) for contour in contours], int)
        points = np.concatenate([np.empty((0, 2), np.int32), *contours])
        return cls(points, lengths, np.repeat(np.arange(len(lengths)), lengths))

    def ahead(self, steps: int) -> Array:
        """For each point, the index of the one so many steps on round its own contour."""
        starts = (np.cumsum(self.lengths) - self.lengths)[self.owners]
        return starts + (np.arange(len(starts)) - starts + steps) % self.lengths[self.owners]

    def smoothed(self, sigma: float) -> Array:
        wrapped, inner = self._wrapped(sigma)
        return smooth(wrapped, sigma)[inner] if len(inner) else wrapped.astype(float)

    def curvature(self, sigma: float) -> Array:
        """Positive where the ink is convex."""
        wrapped, inner = self._wrapped(sigma)
        return curvature(wrapped, sigma)[inner] if len(inner) else np.empty(0)

    def _wrapped(self, sigma: float) -> tuple[Array, Array]:
        """Each contour run on past both its ends, and where its own points are in the result."""
        reach = int(4 * sigma) + 3
        padded = self.lengths + 2 * reach
        owners = np.repeat(np.arange(len(padded)), padded)
        places = np.arange(len(owners)) - (np.cumsum(padded) - padded)[owners] - reach
        lengths, starts = self.lengths[owners], (np.cumsum(self.lengths) - self.lengths)[owners]
        inner = np.flatnonzero((places >= 0) & (places < lengths))
        return self.points[starts + places % lengths], inner


def hinge_halves(ink: Array) -> Array:
    """(2, 864): square roots of the 24x24 hinge histograms at three leg lengths, in two halves.

    Turning the page upside down swaps the rows, but for where the contours fall on the pixels.
    """
    contours = cv2.findContours(ink.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
    outlines = Outlines.of([contour[:, 0] for contour in contours if len(contour) > 6])
    points = (outlines.points @ np.array([1, 1j])).astype(np.complex64)
    following = outlines.ahead(1)
    for _ in range(3):  # Smoothed, so that a short leg is not held to the pixel grid's directions.
        points = (points + points[following]) / 2
    half = _DIRECTIONS // 2
    tables = np.zeros((len(_LEGS), _DIRECTIONS, _DIRECTIONS), np.float32)
    reached = np.arange(len(points))
    for steps in range(1, _LEGS[-1] + 1):
        reached = following[reached]
        if steps in _LEGS:
            angle = np.angle(points[reached] - points) * (half / np.pi) + _DIRECTIONS + 0.5
            leg = angle.astype(np.int32) % _DIRECTIONS
            counts = np.bincount(leg * _DIRECTIONS + leg[reached], minlength=_DIRECTIONS**2)
            tables[_LEGS.index(steps)] = counts.reshape(_DIRECTIONS, -1)
    tables = np.sqrt(tables / max(1, tables.sum()))
    return np.stack([tables[:, :half].ravel(), np.roll(tables[:, half:], half, axis=2).ravel()])
