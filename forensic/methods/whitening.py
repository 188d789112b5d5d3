"""Whitening: what varies within a hand, or is shared by every hand, counts less."""

from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.distances import unit_rows

# Directions are evened out only as far as the number of samples supports.
_SHRINKAGE = 1.5
_MOST_ROWS = 1600

# Enough zones to learn from, and few enough to take a moment.
_MOST_RESIDUALS = 1000
_WCCN_SHRINKAGE = 0.3


@dataclass(frozen=True, eq=False)
class Whitening:
    """Centre, weigh each feature, then take `damping` of each of `directions` away."""

    centre: Array
    weights: Array
    directions: Array
    damping: Array

    @classmethod
    def fit(cls, pages: Array, departures: Array, emphasis: Array | None = None) -> "Whitening":
        """`departures` are pages and zones less their own writer's mean; there may be none."""
        centre = pages.mean(axis=0)
        weights = np.ones_like(centre)
        if departures.any():
            variances = (departures**2).mean(axis=0)
            weights = (variances + (0.05 + 4 / len(departures)) * variances.mean()) ** -0.5
        if emphasis is not None:
            weights = weights * emphasis
        rows = np.vstack([2 * (pages - centre), departures]) * weights
        if len(rows) > _MOST_ROWS:
            rows = rows[np.linspace(0, len(rows) - 1, _MOST_ROWS).astype(int)]
        energies, directions = principal_directions(rows)
        damping = 1 - (1 + energies * len(rows) / (_SHRINKAGE * energies.sum())) ** -0.5
        return cls(centre, weights, directions, damping)

    def __call__(self, rows: Array) -> Array:
        """The rows whitened, at unit length."""
        rows = (rows - self.centre) * self.weights
        return unit_rows(rows - (rows @ self.directions * self.damping) @ self.directions.T)


def principal_directions(rows: Array) -> tuple[Array, Array]:
    """The energies that are not nil, largest first, and their directions as columns."""
    wide = len(rows) < rows.shape[1]
    energies, vectors = np.linalg.eigh(rows @ rows.T if wide else rows.T @ rows)
    real = np.flatnonzero(energies > 1e-5 * energies[-1])[::-1]
    energies, vectors = energies[real], vectors[:, real]
    # The solver's choice of sign is arbitrary, and must not reach a result.
    vectors *= np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(len(real))])
    return energies, rows.T @ vectors / np.sqrt(energies) if wide else vectors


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
        damping = 1 - 1 / np.sqrt(1 + variances / (_WCCN_SHRINKAGE * typical))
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
