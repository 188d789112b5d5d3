"""A symbol as one smoothed, evenly sampled pen path, and what is measured along a path.

That is its straightness, cusps and self-crossings, and the Freeman chain codes of its steps, in
eight directions: 0 is rightwards, 2 upwards.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from recognition.arrays import Array
from recognition.curves import arc_lengths, direction_codes, resample
from recognition.ink.preprocessing import pen_paths, smooth_keeping_corners
from recognition.ink.primitives.alphabet import FALLING, LEVEL, RISING
from recognition.ink.sample import Ink

POINTS = 80
LIVE_STEP = 0.05
_MOST_LIVE_POINTS = 400
# An axis is stretched by no more than this beside the other, or tremor would become shape.
_STRETCH = 5.0
_LIVE_STRETCH = 2.0

# Lines and cusps.
LINE_CURVATURE = 0.75
LEVEL_SLOPE, UPRIGHT_SLOPE = 0.2, 4.0
_COLLINEAR = 0.05
_CUSP_SHARPNESS = 1.0

# Chain codes, by the signs of dy (downwards) and dx.
_BY_SIGNS = np.array([[3, 2, 1], [4, 0, 0], [5, 6, 7]])
_LEVEL_SLOPE = 0.3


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


def fitted_curvature(points: Array) -> float:
    """One over the radius of the least-squares circle; zero for points that are nearly in line."""
    centred = points - points.mean(axis=0)
    squares = (centred**2).sum(axis=1)
    centre, _, _, spread = np.linalg.lstsq(centred, (squares - squares.mean()) / 2)
    if spread[-1] <= _COLLINEAR * spread[0]:
        return 0.0
    return float(1 / np.sqrt(squares.mean() + centre @ centre))


def redrawn_line(points: Array) -> tuple[Array, bool]:
    """The straight line between the ends, snapped if nearly level or upright; and if it slants."""
    line = np.linspace(points[0], points[-1], len(points))
    across, down = np.abs(points[-1] - points[0])
    for axis, snaps in ((1, down < LEVEL_SLOPE * across), (0, down > UPRIGHT_SLOPE * across)):
        if snaps:
            line[:, axis] = line[:, axis].mean()
            return line, False
    return line, True


def cusp_points(points: Array) -> Array:
    """The points at which the path turns by over 60 degrees.

    That is where the circle through three points has a radius under one step. The turn is used
    since a retraced cusp has its three points in line.
    """
    steps = np.diff(points, axis=0)
    steps /= np.maximum(np.hypot(*steps.T), 1e-12)[:, None]
    return 1 + np.flatnonzero(np.hypot(*np.diff(steps, axis=0).T) > _CUSP_SHARPNESS)


def self_crossings(points: Array) -> Array:
    """Rows of (earlier step, later step) for each two steps that cross."""
    x, y = points[:-1].T
    dx, dy = np.diff(points, axis=0).T
    gap_x, gap_y = x - x[:, None], y - y[:, None]
    turn = dx[:, None] * dy - dy[:, None] * dx
    crossing = np.abs(turn) > 1e-12
    turn = np.where(crossing, turn, 1.0)
    for along in (gap_x * dy - gap_y * dx, gap_x * dy[:, None] - gap_y * dx[:, None]):
        # Rounded, so that a crossing exactly at a point belongs to one step only.
        share = (along / turn).round(9)
        crossing &= (share >= 0) & (share < 1)
    return np.argwhere(np.triu(crossing, 2))


def sign_codes(points: Array) -> list[int]:
    """Codes by the signs of each step alone, so even only for an exactly level or upright one."""
    signs = np.sign(np.diff(points, axis=0).round(9)).astype(int) + 1
    return _BY_SIGNS[signs[:, 1], signs[:, 0]].tolist()


def despike(codes: Sequence[int]) -> list[int]:
    """A code unlike both of its neighbours takes the value of the one before."""
    clean = list(codes)
    for index in range(1, len(clean) - 1):
        if clean[index - 1] != clean[index] != clean[index + 1]:
            clean[index] = clean[index - 1]
    return clean


def reduced_code(codes: Sequence[int], shortest: int = 3) -> str:
    """Each run of at least `shortest` codes written once; failing any, the longest run."""
    runs = [(code, len(list(run))) for code, run in groupby(despike(codes))]
    kept = [code for code, length in runs if length >= shortest]
    kept = kept or [max(runs, key=lambda run: run[1])[0]]
    return "".join(str(code) for code, _ in groupby(kept))


def source_direction_category(points: Array) -> str:
    """The source's rule, which counts codes alone. Ours: they are codes of 45-degree sectors."""
    counts = np.bincount(direction_codes(np.diff(points, axis=0)), minlength=8)
    if counts[0] + counts[4] > counts.sum() / 2:
        return LEVEL
    return RISING if counts[1:4].sum() > counts[5:].sum() else FALLING


def direction_category(points: Array) -> str:
    """Level if over half of the steps are and the piece gains little height; else up or down."""
    across, down = points[-1] - points[0]
    if abs(down) <= _LEVEL_SLOPE * abs(across):
        steps = np.abs(np.diff(points, axis=0))
        if np.mean(steps[:, 1] <= np.tan(np.pi / 8) * steps[:, 0]) > 0.5:
            return LEVEL
    return RISING if down < 0 else FALLING
