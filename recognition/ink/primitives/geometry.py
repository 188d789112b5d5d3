"""Straightness, cusps and self-crossings of a path."""

import numpy as np

from recognition.arrays import Array

LINE_CURVATURE = 0.75
LEVEL_SLOPE, UPRIGHT_SLOPE = 0.2, 4.0
_COLLINEAR = 0.05
_CUSP_SHARPNESS = 1.0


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
