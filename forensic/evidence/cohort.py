"""The score that is calibrated: adaptive score normalisation against the nearest reference writers.

It is AS-norm (Matějka et al. 2017) with the means alone: no division by the cohort's spread.
"""

from dataclasses import dataclass

import numpy as np

from forensic.methods.protocol import Calibratable, Transform
from recognition.arrays import Array


@dataclass(frozen=True, eq=False)
class Cohort:
    whiten: Transform
    members: Array

    @classmethod
    def of(cls, writers: Array, method: Calibratable) -> "Cohort":
        whiten = method.whitener(writers)
        return cls(whiten, whiten(writers))

    def scores(self, vectors: Array) -> Array:
        """Each row against each. A common style resembles many, so likeness to it counts less."""
        whitened = self.whiten(vectors)
        nearest = max(3, len(self.members) // 10)
        commonness = np.sort(whitened @ self.members.T, axis=1)[:, -nearest:].mean(axis=1)
        return (whitened @ whitened.T - commonness[:, None] - commonness).astype(float)
