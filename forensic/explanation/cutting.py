"""Parts of a page as it was read, named by their place in its `Writing`."""

import cv2
import numpy as np

from forensic.page import Page, Region, Writing
from forensic.segmentation import segment
from recognition.arrays import Array


def page_box(writing: Writing, box: Region) -> Region:
    """The upright box, in pixels of the page as read, around a box of the writing."""
    corners = _corners_on_page(writing, box)
    left, top = np.floor(corners.min(axis=0)).clip(min=0).astype(int).tolist()
    right, bottom = np.ceil(corners.max(axis=0)).astype(int).tolist()
    return Region(left, top, right - left, bottom - top)


def cut(page: Page, writing: Writing, box: Region, zoom: float) -> Array:
    """The page's own pixels in a box of the writing: levelled and enlarged, but not cleaned."""
    around = page_box(writing, box)
    left, top = max(around.x - 4, 0), max(around.y - 4, 0)
    part = page.grey[top : around.y + around.height + 4, left : around.x + around.width + 4]
    size = max(1, round(box.width * zoom)), max(1, round(box.height * zoom))
    if not part.size:
        return np.full(size[::-1], 255, np.uint8)
    shrink = np.sqrt(around.width * around.height / (size[0] * size[1]))
    if shrink > 1.5:
        part = cv2.GaussianBlur(part, (0, 0), 0.4 * shrink)
    from_cut = np.array([[1 / zoom, 0, box.x], [0, 1 / zoom, box.y], [0, 0, 1]])
    to_part = np.array([[1, 0, -left], [0, 1, -top], [0, 0, 1]]) @ writing.to_page @ from_cut
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return cv2.warpPerspective(part, to_part, size, flags=flags, borderValue=float(np.median(part)))


def strip_box(writing: Writing, bodies_wide: float = 32, bodies_high: float = 3.2) -> Region:
    """The start of the line that has most ink, measured in heights of a letter's body."""
    found = segment(writing)
    if not found.lines:
        return Region(0, 0, writing.ink.shape[1], writing.ink.shape[0])
    line = max(found.lines, key=lambda line: sum(c.mask.sum() for c in line.characters))
    width, height = round(bodies_wide * found.body_height), round(bodies_high * found.body_height)
    left = line.box.x - round(found.body_height / 2)
    shown = [c.pixels[:, 1] for c in line.characters if c.box.x < left + width]
    return Region(left, round(float(np.median(np.concatenate(shown))) - height / 2), width, height)


def _corners_on_page(writing: Writing, box: Region) -> Array:
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * box[2:] + box[:2]
    return cv2.perspectiveTransform(corners[None].astype(float), writing.to_page.astype(float))[0]
