"""The Kohonen self-organising map (SOM): a codebook whose neighbouring cells are alike."""

from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.distances import squared_euclidean

_FINAL_RADIUS = 0.3
_BLOCK_ROWS = 4096


@dataclass(frozen=True, eq=False)
class KohonenMap:
    """`weights` is (rows, columns, features), and is all there is to save. Cells count by rows."""

    weights: Array

    @classmethod
    def fit(
        cls, samples: Array, rows: int, columns: int, epochs: int = 20, seed: int = 0
    ) -> "KohonenMap":
        """Kohonen's batch rule, with a Gaussian neighbourhood that shrinks each epoch."""
        samples = np.asarray(samples, np.float32)
        count = rows * columns
        start = np.random.default_rng(seed).choice(len(samples), count, len(samples) < count)
        cells = samples[start]
        for radius in np.geomspace(max(rows, columns, 2) / 3, _FINAL_RADIUS, epochs):
            winners = cls(cells.reshape(rows, columns, -1)).nearest(samples)
            sums = [np.bincount(winners, column, count) for column in samples.T]
            totals = np.column_stack([*sums, np.bincount(winners, minlength=count)])
            pooled = _spread(totals.reshape(rows, columns, -1), radius).reshape(count, -1)
            reached = pooled[:, -1] > 1e-12
            cells[reached] = pooled[reached, :-1] / pooled[reached, -1:]
        return cls(cells.reshape(rows, columns, -1))

    @property
    def cells(self) -> Array:
        """The weights with a row per cell."""
        return self.weights.reshape(-1, self.weights.shape[2])

    def distances(self, samples: Array) -> Array:
        """Euclidean distance from each sample to each cell."""
        return np.sqrt(squared_euclidean(samples, self.cells))

    def nearest(self, samples: Array) -> Array:
        """The winning cell of each sample."""
        cells = self.cells
        half_norms = (cells**2).sum(axis=1) / 2
        winners = np.empty(len(samples), int)
        for start in range(0, len(samples), _BLOCK_ROWS):
            block = slice(start, start + _BLOCK_ROWS)
            winners[block] = (samples[block] @ cells.T - half_norms).argmax(axis=1)
        return winners

    def histogram(self, samples: Array) -> Array:
        """The share of the samples that each cell wins."""
        counts = np.bincount(self.nearest(samples), minlength=len(self.cells))
        return counts / max(1, len(samples))


def _spread(totals: Array, radius: float) -> Array:
    """The neighbourhood is separable, so it is applied down the grid and then across."""
    for _ in range(2):
        places = np.arange(len(totals))
        closeness = np.exp(-0.5 * ((places[:, None] - places) / radius) ** 2)
        totals = np.tensordot(closeness, totals, 1).swapaxes(0, 1)
    return totals
