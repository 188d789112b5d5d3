"""A vocabulary of stroke shapes, and how a page's patches depart from it (VLAD, Jégou et al. 2010).

Every word also stands upside down, so turning a page over only swaps two halves of the result.
"""

from dataclasses import dataclass

import numpy as np

from forensic.methods.auto.patches import TURNED
from recognition.arrays import Array
from recognition.distances import unit_rows

_SHARPNESS = 20.0


@dataclass(frozen=True, eq=False)
class Assignment:
    """`shapes` is (2, patches, length) and `shares` (2, patches, words): as is, and turned."""

    shapes: Array
    shares: Array

    def of(self, patches: Array) -> "Assignment":
        return Assignment(self.shapes[:, patches], self.shares[:, patches])


@dataclass(frozen=True, eq=False)
class Vocabulary:
    centre: Array
    projection: Array
    words: Array

    def shapes(self, patches: Array) -> Array:
        centred = patches - self.centre  # The centre is the same either way up.
        return np.stack(
            [unit_rows(centred @ p) for p in (self.projection, self.projection[TURNED])]
        )

    def assign(self, patches: Array) -> Assignment:
        """Each patch is shared among its nearest words, so a small change has a small effect."""
        shapes = self.shapes(patches)
        closeness = shapes @ (_SHARPNESS * self.words.T)
        closeness -= _SHARPNESS / 2 * (self.words**2).sum(axis=1)
        shares = np.exp(closeness, out=closeness)
        shares /= shares.sum(axis=0) @ np.ones((len(self.words), 1), np.float32)
        return Assignment(shapes, shares)

    def departures(self, assigned: Assignment) -> Array:
        """(2, words, length), of unit length in all. Frequent words and large values are damped."""
        counts = assigned.shares.sum(axis=1)[..., None]
        sums = assigned.shares.transpose(0, 2, 1) @ assigned.shapes - counts * self.words
        damped = sums / (counts + 0.1 * counts.mean()) ** 0.3
        damped = np.sign(damped) * np.abs(damped) ** 0.7
        return damped / np.linalg.norm(damped)
