"""Whitening against the known pages: what varies within a hand, or in every hand, counts less."""

from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.distances import unit_rows

# Directions are evened out only as far as the number of samples supports.
_SHRINKAGE = 1.5
_MOST_ROWS = 1600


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
