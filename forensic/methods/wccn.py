"""Within-class covariance normalisation (WCCN): damping what varies within one writer."""

from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.distances import unit_rows

# Enough zones to learn from, and few enough to take a moment.
_MOST_RESIDUALS = 1000
_SHRINKAGE = 0.3


@dataclass(frozen=True, eq=False)
class Wccn:
    """`axes` is (directions, features), orthonormal; `damping` is the share taken from each."""

    axes: Array
    damping: Array

    @classmethod
    def fit(cls, zones: Array, owners: Array) -> "Wccn":
        """From each zone's residual about its writer's mean. With no residual it damps nothing."""
        counts = np.bincount(owners)
        usable = np.flatnonzero(counts[owners] > 1)
        # Chosen by content, so that the order of enrolment cannot change a score.
        usable = usable[np.argsort(zones[usable].sum(axis=1))]
        usable = usable[:: len(usable) // _MOST_RESIDUALS + 1]
        residuals = zones[usable] - writer_means(zones, owners)[owners[usable]]
        variances, mixes = np.linalg.eigh(residuals @ residuals.T)
        real = variances > 1e-6 * max(1.0, variances.max(initial=0))
        variances, mixes = variances[real], mixes[:, real]
        typical = variances.mean() if len(variances) else 1.0
        damping = 1 - 1 / np.sqrt(1 + variances / (_SHRINKAGE * typical))
        return cls(mixes.T @ residuals / np.sqrt(variances)[:, None], damping)

    def __call__(self, centred: Array) -> Array:
        """The rows normalised, at unit length."""
        return unit_rows(centred - (centred @ self.axes.T * self.damping) @ self.axes)


def writer_means(rows: Array, owners: Array) -> Array:
    """(writers, features) in float32. Every writer's number must occur in `owners`."""
    counts = np.bincount(owners)
    order = np.argsort(owners, kind="stable")
    sums = np.add.reduceat(rows[order], np.cumsum(counts) - counts, dtype=np.float32)
    return sums / counts[:, None].astype(np.float32)
