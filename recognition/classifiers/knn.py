"""k nearest neighbours, under any of the named distances."""

import numpy as np

from recognition.arrays import Array
from recognition.classifiers.base import Classifier
from recognition.distances import pairwise

_BLOCK_ROWS = 256


class NearestNeighbours(Classifier):
    """Majority vote, or a vote weighted by inverse distance. Nearness breaks ties.

    With k = 1 a class's score is minus the distance to its nearest sample.
    """

    name = "knn"
    fitted = ("samples", "numbers")

    def __init__(self, k: int = 1, distance: str = "euclidean", weighted: bool = False) -> None:
        self.k = k
        self.distance = distance
        self.weighted = weighted

    def _learn(self, samples: Array, numbers: Array) -> None:
        if self.k < 1:
            raise ValueError("k must be at least 1")
        self.samples_, self.numbers_ = samples, numbers

    def _scores(self, samples: Array) -> Array:
        shares, nearest = self._vote(samples)
        return -nearest if self.k == 1 else _untied(shares, nearest)

    def _confidences(self, samples: Array) -> Array:
        shares = _untied(*self._vote(samples))
        return shares / shares.sum(axis=1, keepdims=True)

    def _vote(self, samples: Array) -> tuple[Array, Array]:
        blocks = []
        for start in range(0, len(samples), _BLOCK_ROWS):
            distances = pairwise(samples[start : start + _BLOCK_ROWS], self.samples_, self.distance)
            blocks.append(vote(distances, self.numbers_, self.k, self.weighted))
        shares, nearest = zip(*blocks, strict=True)
        return np.concatenate(shares), np.concatenate(nearest)


def vote(distances: Array, numbers: Array, k: int, weighted: bool = False) -> tuple[Array, Array]:
    """Each class's share of the k votes, and the distance to its nearest sample.

    `distances` has a column per known sample, whose class numbers (from 0, none missing) are given.
    """
    order = np.argsort(numbers, kind="stable")
    starts = np.flatnonzero(np.diff(numbers[order], prepend=-1))
    nearest = np.minimum.reduceat(distances[:, order], starts, axis=1).astype(float)
    rows = np.arange(len(distances))[:, None]
    voters = np.argsort(distances, axis=1, kind="stable")[:, :k]
    weights = 1 / (distances[rows, voters] + 1e-9) if weighted else np.ones(voters.shape)
    shares = np.zeros(nearest.shape)
    np.add.at(shares, (rows, numbers[voters]), weights / weights.sum(axis=1, keepdims=True))
    return shares, nearest


def _untied(shares: Array, nearest: Array) -> Array:
    return shares + 1e-6 / (1 + nearest)
