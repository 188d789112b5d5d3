"""A written word as a sequence of features, and the dynamic time warping distance of two."""

from collections.abc import Sequence

import numpy as np

from recognition.arrays import Array
from recognition.curves import directions, resample
from recognition.ink.dtw import dtw_distances
from recognition.ink.preprocessing import (
    normalise_size,
    pen_paths,
    resample_strokes,
    smooth_keeping_corners,
    turn_angles,
)
from recognition.ink.sample import Ink

POINTS = 160
_STROKE_POINTS = 80
# A steeper line between the halves' centroids is the shape of a short word, not skew.
_MOST_SKEW = np.radians(25)
_WARP = 0.2


def skew_angle(points: Array) -> float:
    """Of the line that joins the centroids of the left and right halves, in radians."""
    right = points[:, 0] > points[:, 0].mean()
    if right.all() or not right.any():
        return 0.0
    across, down = points[right].mean(axis=0) - points[~right].mean(axis=0)
    return float(np.arctan2(down, across))


def deskew(strokes: Sequence[Array]) -> list[Array]:
    angle = np.clip(skew_angle(np.concatenate(strokes)), -_MOST_SKEW, _MOST_SKEW)
    cosine, sine = np.cos(angle), np.sin(angle)
    return [stroke @ np.array([[cosine, -sine], [sine, cosine]]) for stroke in strokes]


def word_features(word: Ink) -> Array:
    """A row a point: direction (as two numbers), height and curvature."""
    strokes = [
        smooth_keeping_corners(resample(stroke, max(_STROKE_POINTS, len(stroke))), 2, 0)
        for stroke in normalise_size(pen_paths(word))
    ]
    strokes = deskew(resample_strokes(strokes, POINTS))
    height = 1 - np.concatenate(normalise_size(strokes, keep_aspect=False))[:, 1]
    angles = np.concatenate([directions(stroke) for stroke in strokes])
    turns = np.abs(np.concatenate([turn_angles(stroke) for stroke in strokes]))
    # On a circle of this radius, near directions lie their difference over pi apart.
    return np.column_stack([np.cos(angles), np.sin(angles), np.pi * height, turns]) / np.pi


def word_distances(words: Sequence[Array], examples: Sequence[Array]) -> Array:
    """Mean cost a point of warping each word (row) onto each example (column)."""
    return dtw_distances(words, examples, window=_WARP) / POINTS
