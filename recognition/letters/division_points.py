"""The division-point feature: where lines that halve the ink cross, level by level.

The shape is first normalised by line density projection interpolation (LDPI), or by plain scaling.
"""

import cv2
import numpy as np

from recognition.arrays import Array

SIDE = 64
_STRIP_WEIGHT = 0.75


def scale_linearly(ink: Array, side: int = SIDE) -> Array:
    """The cropped ink stretched evenly over a square."""
    height, width = ink.shape
    across, down = np.meshgrid(np.linspace(0, 1, width + 1), np.linspace(0, 1, height + 1))
    return _painted(ink, across, down, side)


def scale_by_line_density(ink: Array, side: int = SIDE) -> Array:
    """The cropped ink stretched over a square so that its strokes come out evenly spaced."""
    return _painted(ink, _new_across(ink), _new_across(ink.T).T, side)


def line_density(ink: Array) -> Array:
    """Along rows: one over the length of each run of paper, and 1/(2W) on ink.

    A run that reaches the border counts as W longer.
    """
    width = ink.shape[1]
    columns = np.arange(width)
    before = np.maximum.accumulate(np.where(ink, columns, -1), axis=1)
    after = np.minimum.accumulate(np.where(ink, columns, width)[:, ::-1], axis=1)[:, ::-1]
    run = after - before - 1 + width * ((before < 0) | (after == width))
    return 1 / np.where(ink, 2 * width, run)


def _new_across(ink: Array) -> Array:
    """Where each pixel corner goes, from 0 to 1: a blend of three horizontal strips' own maps."""
    density, height = line_density(ink), len(ink)
    middles = np.arange(height) + 0.5
    centroid = float(middles @ density.sum(axis=1) / density.sum())
    # The trace of even density gives a strip that holds nothing an even map.
    projections = _strips(middles, centroid, height) @ density + 1e-12
    maps = np.pad(projections.cumsum(axis=1), ((0, 0), (1, 0)))
    return _strips(np.arange(height + 1.0), centroid, height).T @ (maps / maps[:, -1:])


def _strips(rows: Array, centroid: float, height: int) -> Array:
    upper = _STRIP_WEIGHT * np.maximum(centroid - rows, 0) / centroid
    lower = _STRIP_WEIGHT * np.maximum(rows - centroid, 0) / (height - centroid)
    return np.stack([upper, 1 - upper - lower, lower])


def _painted(ink: Array, across: Array, down: Array, side: int) -> Array:
    """Each ink pixel fills the box of its four moved corners, so that no holes open."""
    y, x = np.nonzero(ink)

    def span(places: Array) -> tuple[Array, Array]:
        corners = np.rint(places * side).astype(int)[[y, y, y + 1, y + 1], [x, x + 1, x, x + 1]]
        first = np.minimum(corners.min(axis=0), side - 1)
        return first, np.maximum(corners.max(axis=0), first + 1)

    (left, right), (top, bottom) = span(across), span(down)
    edges = np.zeros((side + 1, side + 1))
    for rows, columns, sign in (
        (top, left, 1),
        (top, right, -1),
        (bottom, left, -1),
        (bottom, right, 1),
    ):
        np.add.at(edges, (rows, columns), sign)
    return cv2.integral(edges)[1:-1, 1:-1] > 0.5


def division_points(ink: Array, level: int = 2) -> Array:
    """The 4**level points of the last level as (x, y) rows, in shares of the picture's sides.

    Each rectangle's parts follow as top left, top right, bottom left, bottom right.
    """
    height, width = ink.shape
    counts = cv2.integral(np.ascontiguousarray(ink).view(np.uint8))
    boxes = [(0, 0, width, height)]
    points: list[tuple[float, float]] = []
    for _ in range(level + 1):
        points, parts = [], []
        for left, top, right, bottom in boxes:
            x = left + _halving(counts[bottom, left : right + 1] - counts[top, left : right + 1])
            y = top + _halving(counts[top : bottom + 1, right] - counts[top : bottom + 1, left])
            points.append((x, y))
            columns, rows = ((left, int(x)), (int(x), right)), ((top, int(y)), (int(y), bottom))
            parts += [(x0, y0, x1, y1) for y0, y1 in rows for x0, x1 in columns]
        boxes = parts
    return np.array(points) / (width, height)


def _halving(running: Array) -> float:
    """The line between pixels that best halves a running count; of several, the middle one."""
    length, ends = len(running) - 1, int(running[0] + running[-1])
    if length < 2 or running[0] == running[-1]:
        return length / 2
    imbalance = np.abs(2 * running[1:-1] - ends)
    best = np.flatnonzero(imbalance == imbalance.min())
    return 1.0 + best[(len(best) - 1) // 2]
