"""All the closed contours of a page as one array, so that they are measured in one pass."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.curves import curvature, smooth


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
