"""Reducing many measurements to one number for each zone or window."""

import numpy as np

from recognition.arrays import Array

POOLINGS = ("pdf-average", "mean")
# Ours: equal values would have an infinite density.
_LEAST_DEVIATION = 0.01


def pooled(values: Array, groups: Array, count: int, pooling: str = "pdf-average") -> Array:
    """One number for each of `count` groups; zero for a group without values.

    The source's "average of the PDF" fits a normal density to a group's values and averages it at
    those values. That is near 1 / (2 sqrt(pi) sigma), so the mean is lost. Pooling by "mean" is
    not the source's: it is there for the study that shows what this costs.
    """
    sizes = np.maximum(np.bincount(groups, minlength=count), 1)

    def mean(terms: Array) -> Array:
        return np.bincount(groups, terms, count) / sizes

    if pooling == "mean":
        return mean(values)
    squares = (values - mean(values)[groups]) ** 2
    variances = np.maximum(mean(squares), _LEAST_DEVIATION**2)[groups]
    return mean(np.exp(-squares / (2 * variances)) / np.sqrt(2 * np.pi * variances))
