"""Finding the sheet in a photograph or scan: its corners, and the desk or border around it."""

import cv2
import numpy as np

from recognition.arrays import Array

_SKETCH = 320  # The sheet's outline is found on a copy this many pixels long.
_FOCAL_LENGTH = 0.7  # A phone's main camera, in diagonals of the picture.


def sheet_view(grey: Array) -> tuple[Array, tuple[int, int]] | None:
    """If a whole sheet lies on a darker desk: the 3x3 map to a square-on view, and its size."""
    paper, factor = _paper_sketch(grey)
    split = cv2.threshold(paper, 0, 1, cv2.THRESH_OTSU)[0]
    desk = np.median(np.concatenate([paper[0], paper[-1], paper[:, 0], paper[:, -1]]))
    # A corner in shadow may be darker than the split, and still lighter than the desk.
    for level in np.linspace(split, min(split, desk), 4, endpoint=False):
        if (corners := _corners(paper, level)) is not None:
            return square_on(corners, factor, grey.shape)
    return None


def _corners(paper: Array, level: float) -> Array | None:
    bright = (paper > level).view(np.uint8)
    if not 0.12 < bright.mean() < 0.97:
        return None
    outlines = cv2.findContours(bright, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]
    outline = max(outlines, key=cv2.contourArea)
    hull = cv2.convexHull(outline)
    corners = cv2.approxPolyDP(hull, 0.02 * cv2.arcLength(hull, True), True)[:, 0]
    if len(corners) != 4 or cv2.contourArea(corners) < 0.1 * paper.size:
        return None
    if abs(cv2.contourArea(outline) / cv2.contourArea(corners) - 1) > 0.04:
        return None
    # A shadow's edge also cuts out a bright four-sided patch, but it runs off the picture.
    on_frame = ((outline[:, 0] <= 0) | (outline[:, 0] >= np.array(paper.shape[::-1]) - 1)).any(1)
    outside = cv2.fillConvexPoly(np.ones_like(paper), corners, 0).view(bool)
    if on_frame.mean() > 0.1 or np.median(paper[outside]) > 0.75 * np.median(paper[~outside]):
        return None
    if np.mean(paper[outside] > level) > 0.15:  # There is more paper: a second leaf, or a form.
        return None
    return corners


def surroundings(grey: Array, darkness: Array) -> Array | None:
    """A mask of what is not paper: dark ground that reaches the frame and carries no writing."""
    paper, _ = _paper_sketch(grey)
    level = float(np.quantile(paper, 0.9))
    count, patches, boxes, _ = cv2.connectedComponentsWithStats(
        (paper < 0.6 * level).view(np.uint8)
    )
    if count == 1:
        return None
    size = paper.shape[::-1]
    typical = cv2.resize(darkness, size, interpolation=cv2.INTER_NEAREST)
    depth = np.quantile(typical[patches == 0], 0.998)
    ground = np.zeros(count, bool)
    frame = np.concatenate([patches[0], patches[-1], patches[:, 0], patches[:, -1]])
    for patch in np.unique(frame[frame > 0]):
        inside = patches == patch
        # Paper in shadow is as even as paper in the light; wood and cloth are not.
        textured = np.quantile(typical[inside], 0.7) > 0.12 * depth
        small = boxes[patch, cv2.CC_STAT_AREA] < 0.03 * paper.size
        ground[patch] = textured or small or np.median(paper[inside]) < 0.2 * level
    if not ground.any():
        return None
    mask = cv2.dilate(ground[patches].view(np.uint8), np.ones((5, 5), np.uint8))
    return cv2.resize(mask, grey.shape[::-1], interpolation=cv2.INTER_NEAREST).view(bool)


def _paper_sketch(grey: Array) -> tuple[Array, float]:
    """A small copy with the writing closed over, and its scale."""
    factor = min(1.0, _SKETCH / max(grey.shape))
    size = [max(1, round(side * factor)) for side in grey.shape[::-1]]
    # Sampled, not averaged, so that dense writing does not dim the paper around it.
    sampled = cv2.resize(cv2.dilate(grey, None), size, interpolation=cv2.INTER_NEAREST_EXACT)
    return cv2.medianBlur(cv2.morphologyEx(sampled, cv2.MORPH_CLOSE, np.ones((5, 5))), 3), factor


def _clockwise(corners: Array) -> Array:
    """Clockwise from the top left."""
    x, y = (corners - corners.mean(axis=0)).T
    ring = corners[np.argsort(np.arctan2(y, x))].astype(np.float32)
    sides = np.roll(ring, -1, axis=0) - ring
    return np.roll(ring, -np.argmax(sides[:, 0] / np.hypot(*sides.T)), axis=0)


def square_on(found: Array, factor: float, shape: tuple[int, ...]) -> tuple[Array, tuple[int, int]]:
    """The map and size for a sheet whose corners were `found` on a copy reduced by `factor`.

    Its true proportions follow from the camera's (Zhang and He, 2007).
    """
    corners = (_clockwise(found) + 0.5) / factor - 0.5
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], np.float32)
    to_picture = cv2.getPerspectiveTransform(square, corners.astype(np.float32))
    focal = _FOCAL_LENGTH * np.linalg.norm(shape)
    camera = np.array([[focal, 0, shape[1] / 2], [0, focal, shape[0] / 2], [0, 0, 1]])
    across, down = np.linalg.norm(np.linalg.solve(camera, to_picture)[:, :2], axis=0)
    height = np.sqrt(cv2.contourArea(corners.astype(np.float32)) * down / across)
    width = height * across / down
    trim = 0.008 * max(width, height)  # The corners are only as exact as the sketch.
    to_view = np.array([[width, 0, -trim], [0, height, -trim], [0, 0, 1]])
    size = max(1, round(width - 2 * trim)), max(1, round(height - 2 * trim))
    return to_view @ np.linalg.inv(to_picture), size
