"""Dynamic time warping between sequences of feature rows, by dtaidistance's C core."""

import math
from collections.abc import Sequence

import numpy as np
from dtaidistance import dtw_cc

from recognition.arrays import Array


def dtw_distances(
    queries: Sequence[Array] | Array,
    references: Sequence[Array] | Array,
    window: float = 1.0,
) -> Array:
    """Least total cost of aligning each query (row) with each reference (column).

    A step costs the Euclidean distance between the two rows. `window` is how far the path may leave
    the diagonal, as a share of the query's length. Sequences may differ in length.
    """
    rows, columns = _checked(queries), _checked(references)
    if len({sequence.shape[1] for sequence in rows + columns}) > 1:
        raise ValueError("sequences must have the same number of features")
    distances = np.empty((len(rows), len(columns)))
    for index, query in enumerate(rows):
        band = 0 if window >= 1 else 1 + math.floor(window * len(query))  # 0 is no limit.
        distances[index] = [
            dtw_cc.distance_ndim(query, reference, window=band, inner_dist="euclidean")
            for reference in columns
        ]
    return distances


def _checked(sequences: Sequence[Array] | Array) -> list[Array]:
    # The C core reads raw memory and checks nothing.
    arrays = [np.array(sequence, np.float64, order="C") for sequence in sequences]
    if any(array.ndim != 2 or not array.size for array in arrays):
        raise ValueError("each sequence must be a non-empty array of (points, features)")
    return arrays
