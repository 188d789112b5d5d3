"""The division-point feature: where lines that halve the ink cross, level by level."""

import cv2
import numpy as np

from recognition.arrays import Array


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
