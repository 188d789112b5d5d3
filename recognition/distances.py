"""Distances between feature vectors, by name."""

from collections.abc import Callable

import numpy as np

from recognition.arrays import Array
from recognition.support.errors import UsageError

# Differences are formed a block at a time, small enough to stay in the processor's cache.
_BLOCK_NUMBERS = 2**16


def squared_euclidean(first: Array, second: Array) -> Array:
    """By one matrix product, in the precision of the arguments."""
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.maximum(squares, 0, out=squares)


def euclidean(first: Array, second: Array) -> Array:
    return np.sqrt(squared_euclidean(first.astype(float), second.astype(float)))


def manhattan(first: Array, second: Array) -> Array:
    return _summed(first, second, lambda a, b: np.abs(a - b))


def chi_square(first: Array, second: Array) -> Array:
    """The sum of (a - b)^2 / (|a| + |b|): the usual form, made safe for signed features."""
    return _summed(first, second, lambda a, b: (a - b) ** 2 / (np.abs(a) + np.abs(b) + 1e-30))


def cosine(first: Array, second: Array) -> Array:
    return np.maximum(1 - unit_rows(first.astype(float)) @ unit_rows(second.astype(float)).T, 0)


DISTANCES = {
    "euclidean": euclidean,
    "manhattan": manhattan,
    "chi-square": chi_square,
    "cosine": cosine,
}


def pairwise(first: Array, second: Array, distance: str = "euclidean") -> Array:
    """The distance from each row of `first` to each row of `second`."""
    if distance not in DISTANCES:
        raise UsageError(f"No distance is named '{distance}'. Choose from {', '.join(DISTANCES)}.")
    return DISTANCES[distance](np.atleast_2d(first), np.atleast_2d(second))


def unit_rows(rows: Array) -> Array:
    """Each row at length one; a row of zeros stays as it is."""
    return rows / np.maximum(np.linalg.norm(rows, axis=-1, keepdims=True), 1e-12)


def _summed(first: Array, second: Array, term: Callable[[Array, Array], Array]) -> Array:
    precision = np.result_type(first, second, np.float32)
    first, second = first.astype(precision, copy=False), second.astype(precision, copy=False)
    result = np.empty((len(first), len(second)), precision)
    across = max(1, min(len(second), _BLOCK_NUMBERS // max(1, first.shape[1])))
    down = max(1, _BLOCK_NUMBERS // max(1, across * first.shape[1]))
    for column in range(0, len(second), across):
        others = second[column : column + across]
        for row in range(0, len(first), down):
            terms = term(first[row : row + down, None], others)
            result[row : row + down, column : column + across] = terms.sum(axis=2)
    return result
