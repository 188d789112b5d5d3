"""VLAD (Jégou et al. 2010): a page as its patches' residuals from clusters of stroke shapes.

Every cluster also stands upside down, so turning a page over only swaps two halves of the result.
"""

from dataclasses import dataclass

import numpy as np

from forensic.methods.auto.patches import TURNED
from recognition.arrays import Array
from recognition.distances import unit_rows

_SHARPNESS = 20.0


@dataclass(frozen=True, eq=False)
class Assignment:
    """`shapes` is (2, patches, length) and `shares` (2, patches, clusters): as is, and turned."""

    shapes: Array
    shares: Array

    def of(self, patches: Array) -> "Assignment":
        return Assignment(self.shapes[:, patches], self.shares[:, patches])


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """`centre` and `projection` are a PCA of patches; `clusters` has k-means centres as rows."""

    centre: Array
    projection: Array
    clusters: Array

    def shapes(self, patches: Array) -> Array:
        centred = patches - self.centre  # The centre is the same either way up.
        return np.stack(
            [unit_rows(centred @ p) for p in (self.projection, self.projection[TURNED])]
        )

    def assign(self, patches: Array) -> Assignment:
        """Soft assignment to the nearest clusters, so that a small change has a small effect."""
        shapes = self.shapes(patches)
        closeness = shapes @ (_SHARPNESS * self.clusters.T)
        closeness -= _SHARPNESS / 2 * (self.clusters**2).sum(axis=1)
        shares = np.exp(closeness, out=closeness)
        shares /= shares.sum(axis=0) @ np.ones((len(self.clusters), 1), np.float32)
        return Assignment(shapes, shares)

    def residuals(self, assigned: Assignment) -> Array:
        """(2, clusters, length), of unit length in all, after power normalisation of bursts."""
        counts = assigned.shares.sum(axis=1)[..., None]
        sums = assigned.shares.transpose(0, 2, 1) @ assigned.shapes - counts * self.clusters
        damped = sums / (counts + 0.1 * counts.mean()) ** 0.3
        damped = np.sign(damped) * np.abs(damped) ** 0.7
        return damped / np.linalg.norm(damped)
