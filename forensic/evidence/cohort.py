"""The score that is calibrated: adaptive score normalisation against the nearest reference writers.

It is AS-norm (Matějka et al. 2017) with the means alone: no division by the cohort's spread.
"""

from dataclasses import dataclass

import numpy as np

from forensic.evidence.rules import Rules
from forensic.methods.protocol import Calibratable, Transform
from recognition.arrays import Array


@dataclass(frozen=True, eq=False)
class Cohort:
    """`members` are the reference writers' whitened vectors; each page has its `nearest`."""

    whiten: Transform
    members: Array
    nearest: int

    @classmethod
    def of(cls, writers: Array, method: Calibratable, rules: Rules) -> "Cohort":
        whiten = method.whitener(writers)
        nearest = max(rules.least_cohort, len(writers) // rules.cohort_divisor)
        return cls(whiten, whiten(writers), nearest)

    def scores(self, questioned: Array, known: Array) -> Array:
        """(questioned, known). A common style resembles many, so likeness to it counts less."""
        first, first_mean = self._projected(questioned)
        second, second_mean = (first, first_mean) if known is questioned else self._projected(known)
        return (first @ second.T - first_mean[:, None] - second_mean).astype(float)

    def _projected(self, vectors: Array) -> tuple[Array, Array]:
        """Each vector whitened, and its mean likeness to its nearest members."""
        whitened = self.whiten(vectors)
        likeness = np.sort(whitened @ self.members.T, axis=1)
        return whitened, likeness[:, -self.nearest :].mean(axis=1)
