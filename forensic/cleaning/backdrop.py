"""Finding a sheet that lies on something busy: a patterned cloth, or a phone's screen.

Such a backdrop may be as light as the paper, so the sheet is known by its one even colour.
"""

import cv2
import numpy as np

from forensic.cleaning.colour import colour_in
from forensic.cleaning.sheet import square_on
from forensic.cleaning.view import View
from recognition.arrays import Array

_SKETCH = 200  # Pixels along the copy on which the sheet is sought.
_EDGE = 9  # The least step in level, over three pixels of that copy, at the edge of a sheet.
_MARK = 22


def sheet_on_backdrop(view: View, colour: Array | None) -> tuple[Array, tuple[int, int]] | None:
    """As `sheet_view`. None unless there are marks outside the sheet that are plainly not on it."""
    stride = max(1, round(max(view.pixels.shape) / _SKETCH))
    if min(view.pixels.shape) < 24 * stride:
        return None
    grey = np.ascontiguousarray(view.pixels[stride // 2 :: stride, stride // 2 :: stride])
    paper = levels = cv2.medianBlur(grey, 9)
    if colour is not None:
        to_view = np.array([[stride, 0, stride // 2], [0, stride, stride // 2], [0, 0, 1]])
        levels = cv2.medianBlur(colour_in(colour, View(grey, view.to_page @ to_view), False), 9)
    steps = np.atleast_3d(cv2.morphologyEx(levels, cv2.MORPH_GRADIENT, None)).max(axis=2)
    if np.count_nonzero(steps >= _EDGE) < min(grey.shape):
        return None
    corners = _even_quadrilateral(steps < _EDGE, paper)
    if corners is None:
        return None
    inside = cv2.fillConvexPoly(np.zeros_like(grey), corners, 1)
    outside = ~cv2.dilate(inside, np.ones((7, 7), np.uint8)).view(bool)
    marks = cv2.absdiff(grey, paper) > _MARK
    if outside.mean() < 0.05 or not marks[inside.view(bool)].any():
        return None
    if not (_is_screen(grey, paper, inside.view(bool), outside) or _is_cloth(marks, outside)):
        return None
    return square_on(corners, 1 / stride, view.pixels.shape)


def _even_quadrilateral(even: Array, paper: Array) -> Array | None:
    """The corners of the largest light patch without steps, if it has four straight sides."""
    count, patches = cv2.connectedComponents(even.view(np.uint8), connectivity=4)
    light = np.bincount(patches.ravel(), (paper.ravel() / 255) ** 3, count)
    light[0] = 0
    patch = cv2.dilate((patches == light.argmax()).view(np.uint8), None)
    outline = max(cv2.findContours(patch, cv2.RETR_EXTERNAL, 1)[0], key=cv2.contourArea)
    hull = cv2.convexHull(outline)
    corners = cv2.approxPolyDP(hull, 0.025 * cv2.arcLength(hull, True), True)[:, 0]
    if len(corners) != 4 or not 0.06 < cv2.contourArea(corners) / paper.size < 0.93:
        return None
    # A median rounds the corners off, so a rectangle that fits as well is the better guess.
    box = cv2.boxPoints(cv2.minAreaRect(hull))
    if cv2.contourArea(box) < 1.03 * cv2.contourArea(hull):
        corners = np.rint(box).astype(np.int32)
    return corners if 0.88 < cv2.contourArea(outline) / cv2.contourArea(corners) < 1.08 else None


def _is_screen(grey: Array, paper: Array, inside: Array, outside: Array) -> bool:
    """Dark, and any marks on it are light: a shadow over writing has dark ones."""
    lighter = np.count_nonzero(cv2.subtract(grey, paper)[outside] > 2 * _MARK)
    darker = np.count_nonzero(cv2.subtract(paper, grey)[outside] > _MARK)
    dark = np.median(paper[outside]) < 0.6 * np.median(paper[inside])
    return bool(dark and lighter > max(10, 2 * int(darker)))


def _is_cloth(marks: Array, outside: Array) -> bool:
    """Marked all over and right up to the frame, as writing on a larger sheet would not be."""
    rim = np.ones(marks.shape, bool)
    rim[4:-4, 4:-4] = False
    near = cv2.dilate((marks & outside).view(np.uint8), np.ones((7, 7), np.uint8)).view(bool)
    frame = rim & outside
    return bool(
        frame.sum() > 0.45 * rim.sum() and min(near[outside].mean(), near[frame].mean()) > 0.7
    )
