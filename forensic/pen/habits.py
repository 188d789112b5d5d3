"""How often the pen moves in each way: tables of direction and curvature along its path."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from forensic.pen.paths import POINTS_PER_HEIGHT
from recognition.arrays import Array
from recognition.curves import directions, wrap_angle

HABIT_LENGTH, LIFT_LENGTH = 2104, 60
_LONGEST_LIFT = 6  # Stroke heights. A longer move goes to a new line.
_SHORTEST = 5  # Points. The direction of a dot is the device's noise.


def habit_tables(paths: Sequence[Array]) -> list[Array]:
    """Six flat tables of counts. The tables of two pieces of writing add up.

    The hooks at pen-down and pen-up have no table: they change with the sampling rate.
    """
    paths = [path for path in paths if len(path) >= _SHORTEST] or [np.zeros((2, 2))]
    sizes = np.array([len(path) for path in paths])
    stroke = np.repeat(np.arange(len(paths)), sizes)
    headings = [directions(path) for path in paths]
    heading = np.concatenate(headings)
    bend = np.concatenate([np.gradient(np.unwrap(one)) for one in headings]) * POINTS_PER_HEIGHT
    progress = np.concatenate([np.linspace(0, 1, size) for size in sizes])
    length = np.log2(sizes / POINTS_PER_HEIGHT)[stroke]
    x, y = np.concatenate([_in_own_box(path) for path in paths]).T
    coarse, fine = _angle_bins(heading, 8), _angle_bins(heading, 16)

    def runs(bins: Array, step: int, count: int) -> Array:
        """The directions at `count` points of one stroke, `step` points apart."""
        reach = step * (count - 1)
        first = np.flatnonzero(stroke[reach:] == stroke[: max(0, len(stroke) - reach)])
        return _joint(*(bins[first + step * at] for at in range(count)))

    return [
        _joint(_angle_bins(heading, 24), _bins(np.arcsinh(bend), -3.5, 3.5, 9)),
        runs(fine, 8, 2),
        runs(coarse, 5, 3),
        runs(coarse, 10, 3),
        _joint(fine, _bins(progress, 0, 1, 5), _bins(length, -0.5, 2.5, 4)),
        _joint(coarse, _bins(x, -0.5, 0.5, 3), _bins(y, -0.5, 0.5, 3), _bins(progress, 0, 1, 4)),
    ]


def lift_table(paths: Sequence[Array]) -> Array:
    """Counts of the moves from one stroke's end to the next one's start: direction by length."""
    moves = np.array([after[0] - before[-1] for before, after in pairwise(paths)]).reshape(-1, 2)
    across, down = moves[np.hypot(*moves.T) < _LONGEST_LIFT].T
    lengths = np.log2(np.hypot(across, down) + 1e-3)
    return _joint(_angle_bins(np.arctan2(down, across), 12), _bins(lengths, -2, 2, 5))


def root_shares(tables: Sequence[Array]) -> Array:
    """Square roots of shares: the dot product of two is their mean Bhattacharyya coefficient."""
    shares = np.concatenate([table / max(table.sum(), 1e-9) for table in tables])
    return np.sqrt(shares / len(tables)).astype(np.float32)


def _in_own_box(path: Array) -> Array:
    low, high = path.min(axis=0), path.max(axis=0)
    return (path - (low + high) / 2) / max((high - low).max(), 1e-9)


def _angle_bins(angles: Array, count: int) -> Array:
    width = 2 * np.pi / count
    return np.maximum(0, 1 - np.abs(wrap_angle(angles[:, None] - np.arange(count) * width)) / width)


def _bins(values: Array, low: float, high: float, count: int) -> Array:
    """Each value shared between its two nearest bins, so that a small change counts as small."""
    position = (np.clip(values, low, high) - low) / (high - low) * (count - 1)
    return np.maximum(0, 1 - np.abs(position[:, None] - np.arange(count)))


def _joint(*shares: Array) -> Array:
    table = shares[0]
    for more in shares[1:-1]:
        table = (table[:, :, None] * more[:, None]).reshape(-1, table.shape[1] * more.shape[1])
    return (table.T @ shares[-1]).ravel()
