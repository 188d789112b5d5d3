"""A symbol as one smoothed, evenly sampled pen path, ready to be cut."""

from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.curves import arc_lengths, resample
from recognition.ink.preprocessing import pen_paths, smooth_keeping_corners
from recognition.ink.sample import Ink

POINTS = 80
LIVE_STEP = 0.05
_MOST_LIVE_POINTS = 400
# An axis is stretched by no more than this beside the other, or tremor would become shape.
_STRETCH = 5.0
_LIVE_STRETCH = 2.0


@dataclass(frozen=True, eq=False)
class Trace:
    """`points` lie in the unit square; times `scale`, plus `corner`, they lie where the ink does.

    `progress` is the share of the writing time gone at each point, or of the path's length if the
    ink has no times. y grows downwards.
    """

    points: Array
    corner: Array
    scale: Array
    progress: Array

    @property
    def on_page(self) -> Array:
        return self.points * self.scale + self.corner

    @property
    def is_dot(self) -> bool:
        return not np.ptp(self.points, axis=0).any()


def whole_trace(ink: Ink) -> Trace:
    """A finished symbol in 80 points."""
    return _trace(joined_path(ink), _STRETCH, POINTS)


def source_trace(ink: Ink) -> Trace:
    """As the source prepares a symbol: each axis scaled by itself, a moving average of five
    recorded points, and 80 points along a spline. Ours: it is cubic, over chord length.
    """
    from scipy.interpolate import CubicSpline

    path = joined_path(ink)
    corner, extent = path[:, :2].min(axis=0), np.ptp(path[:, :2], axis=0)
    scale = np.where(extent > 0, extent, 1.0)
    path[:, :2] = (path[:, :2] - corner) / scale
    path = smooth_keeping_corners(path, 2, 0)
    along, moving = np.unique(arc_lengths(path).round(9), return_index=True)
    if len(along) < 2:
        return whole_trace(ink)
    evenly = np.linspace(0, along[-1], POINTS)
    points = CubicSpline(along, path[moving, :2])(evenly)
    return Trace(points, corner, scale, np.interp(evenly, along, path[moving, 2]))


def live_trace(ink: Ink) -> Trace:
    """What has been written so far, scaled by its own box and sampled at a fixed step."""
    return _trace(joined_path(ink), _LIVE_STRETCH, None)


def joined_path(ink: Ink) -> Array:
    """Rows of x, y and progress. Strokes are joined in writing order by straight lines."""
    points = np.concatenate(pen_paths(ink))
    clock = _times(ink)
    if clock is None:
        clock = arc_lengths(points)
    return np.column_stack([points, (clock - clock[0]) / (clock[-1] - clock[0] or 1.0)])


def has_times(ink: Ink) -> bool:
    return _times(ink) is not None


def _times(ink: Ink) -> Array | None:
    strokes = [np.asarray(stroke, float) for stroke in ink.strokes if len(stroke)]
    if any(stroke.shape[1] < 3 for stroke in strokes):
        return None
    times = np.concatenate([stroke[:, 2] for stroke in strokes])
    usable = np.isfinite(times).all() and times[-1] > times[0] and (np.diff(times) >= 0).all()
    return times if usable else None


def _trace(path: Array, stretch: float, count: int | None) -> Trace:
    corner, extent = path[:, :2].min(axis=0), np.ptp(path[:, :2], axis=0)
    scale = np.maximum(extent, (extent.max() or stretch) / stretch)
    path = np.column_stack([(path[:, :2] - corner) / scale, path[:, 2]])
    if count is None:
        count = int(np.clip(arc_lengths(path)[-1] / LIVE_STEP, 4, _MOST_LIVE_POINTS))
    # The average of five spans the same length of path however densely the pen was sampled.
    filled = resample(path, max(2 * count, len(path)))
    path = resample(smooth_keeping_corners(filled, len(filled) // count, 0), count)
    return Trace(path[:, :2], corner, scale, path[:, 2])
