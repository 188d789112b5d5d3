"""The published features, a row for each point of preprocessed strokes, scaled to 0..1."""

from collections.abc import Sequence

import numpy as np

from recognition.arrays import Array
from recognition.curves import directions, resample, wrap_angle

# A cell of the context bitmap, as a share of the symbol's size.
_CONTEXT_CELL = 0.2
_POINTS_PER_STEP = 4


def direction_features(strokes: Sequence[Array]) -> Array:
    """x, y, pen down, vx, vy, sine and cosine of the direction, sine and cosine of the turn."""
    path = np.concatenate(strokes)
    pen_down = np.concatenate([np.arange(len(stroke)) > 0 for stroke in strokes])
    steps = np.gradient(path, axis=0)
    # The points are equidistant, so speed departs from the usual only at corners and pen lifts.
    usual = np.median(np.hypot(*steps.T)) or 1.0
    velocity = np.clip(steps / (2 * usual), -1, 1)
    heading = directions(path)
    around = np.pad(heading, 1, mode="edge")
    turn = wrap_angle(around[2:] - around[:-2])
    signed = np.column_stack(
        [velocity, np.sin(heading), np.cos(heading), np.sin(turn), np.cos(turn)]
    )
    return np.column_stack([path, pen_down, (signed + 1) / 2])


def context_features(strokes: Sequence[Array]) -> Array:
    """x, y and a 3x3 grey map, row by row, of the ink round each point (after Manke et al.)."""
    path = np.concatenate(strokes)
    ink = np.concatenate([resample(stroke, _POINTS_PER_STEP * len(stroke)) for stroke in strokes])
    offsets = (ink - path[:, None]) / _CONTEXT_CELL
    shares = np.maximum(1 - np.abs(offsets[..., None] - np.array([-1, 0, 1])), 0)
    grey = (shares[:, :, 1].swapaxes(1, 2) @ shares[:, :, 0]).reshape(len(path), 9)
    return np.column_stack([path, grey / grey.max(axis=1, keepdims=True)])
