"""Hard and soft-binned (linearly interpolated) histograms, one per character, window or zone."""

from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np

from recognition.arrays import Array


class Axis(NamedTuple):
    """Values to be binned. Bin centres run from `low` to `high`, or round a circle between them."""

    values: Array
    low: float
    high: float
    bins: int
    circular: bool = False


def tally(owners: Array, count: int, bins: Array, size: int, weights: Array | None = None) -> Array:
    """A row of `size` counts for each of `count` owners."""
    return np.bincount(owners * size + bins, weights, count * size).reshape(count, size)


def histograms(owners: Array, count: int, *axes: Axis) -> Array:
    """A joint histogram for each owner, flattened, with the first axis varying slowest.

    A value is shared between its two nearest bins, so that a small change in it changes little.
    NaN counts nowhere.
    """
    sizes = [axis.bins for axis in axes]
    total = np.zeros((count, prod(sizes)))
    for corner in product(*map(_neighbours, axes)):
        bins = np.ravel_multi_index([index for index, _ in corner], sizes)
        shares = np.prod([share for _, share in corner], axis=0)
        total += tally(owners, count, bins, prod(sizes), shares)
    return total


def _neighbours(axis: Axis) -> tuple[tuple[Array, Array], ...]:
    known = np.isfinite(axis.values)
    place = (np.where(known, axis.values, axis.low) - axis.low) / (axis.high - axis.low)
    place = place * axis.bins if axis.circular else place.clip(0, 1) * (axis.bins - 1)
    below = np.floor(place).astype(int)
    upper = place - below
    return (below % axis.bins, (1 - upper) * known), ((below + 1) % axis.bins, upper * known)
