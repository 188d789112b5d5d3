"""Writing without its slant or pen, as maps of edge direction, and the likeness of cuttings."""

from dataclasses import dataclass

import cv2
import numpy as np

from forensic.cleaning.measures import slant_of
from forensic.page import Region, Writing, once_per_writing
from forensic.segmentation import Segmentation, segment
from forensic.strokes.thinning import centre_lines
from recognition.arrays import Array

FINE, COARSE = 2, 4  # Pixels to a cell, for comparing and for scanning.
DIRECTIONS = 8
_POOLING = 0.8

_BESIDE, _ABOVE = 1, 6  # The paper around a pattern that is compared too, in pixels.
_NARROWEST = 14
_REACH = 2  # How far a part of a letter may lie from its place, in cells.
_STRAIN = 0.007
_PATCH = 2.0  # The standard deviation of a patch's window, in cells.
_MOST_CELLS = 700
_POWER = 1.5  # Above 1, so that one part that is plainly different outweighs many slight ones.


@dataclass(frozen=True, eq=False)
class Deslanted:
    """A pixel (x, y) of the writing lies at (x + shear * y + shift, y) here.

    `lines` is the mask of centre lines. `fine` holds 8 edge directions in each cell, as uint8, and
    `coarse` 4 orientations, as float32. `pieces` has the box of each character and word, a row
    each. `zones` is each coarse cell's distance below the middle of its line, in letter bodies.
    """

    shear: float
    shift: float
    lines: Array
    fine: Array
    coarse: Array
    pieces: Array
    zones: Array

    def from_writing(self, points: Array) -> Array:
        return points + np.outer(self.shear * points[:, 1] + self.shift, (1, 0))

    def to_writing(self, points: Array) -> Array:
        return points - np.outer(self.shear * points[:, 1] + self.shift, (1, 0))

    def points_in(self, box: Region) -> Array:
        """The (x, y) of the centre lines in a box of this picture."""
        left, top = max(box.x, 0), max(box.y, 0)
        part = self.lines[top : max(box.y + box.height, 0), left : max(box.x + box.width, 0)]
        return np.argwhere(part)[:, ::-1] + (left, top)


@once_per_writing
def deslant(writing: Writing) -> Deslanted:
    shear = slant_of(writing.ink)
    height, width = writing.ink.shape
    shift = max(0.0, -shear * height)
    size = [-(-round(side) // COARSE) * COARSE for side in (width + abs(shear) * height, height)]
    sheared = np.array([[1, shear, shift], [0, 1, 0]])
    strokes = cv2.warpAffine(writing.ink * np.uint8(255), sheared, size) > 100
    lines = centre_lines(strokes)
    fine = _edge_maps(lines, strokes)
    both_ways = cv2.addWeighted(fine[..., :4], 0.5, fine[..., 4:], 0.5, 0)
    coarse = cv2.pyrDown(both_ways).astype(np.float32) / 255
    found = segment(writing)
    pieces, zones = _pieces(found, sheared), _zones(found, sheared, coarse.shape[:2])
    return Deslanted(shear, shift, lines, fine, coarse, pieces, zones)


def _pieces(found: Segmentation, sheared: Array) -> Array:
    boxes = []
    for word in found.words:
        outlines = [each.contour @ sheared[:, :2].T + sheared[:, 2] for each in word.characters]
        extents = np.array([[*each.min(axis=0), *each.max(axis=0) + 1] for each in outlines])
        if len(extents) > 1:
            boxes.append([*extents[:, :2].min(axis=0), *extents[:, 2:].max(axis=0)])
        boxes += extents.tolist()
    corners = np.array(boxes).reshape(-1, 4)
    return np.hstack([corners[:, :2], corners[:, 2:] - corners[:, :2]])


def _zones(found: Segmentation, sheared: Array, shape: tuple[int, ...]) -> Array:
    y, x = ((np.arange(side, dtype=np.float32) + 0.5) * COARSE for side in shape)
    zones = np.full(shape, np.inf if found.lines else 0, np.float32)
    for line in found.lines:
        along = line.centre @ sheared[0, :2] + sheared[0, 2]
        below = (y[:, None] - np.interp(x, along, line.centre[:, 1])) / found.body_height
        np.copyto(zones, below, where=np.abs(below) < np.abs(zones))
    return zones.clip(-1.5, 1.5)


def _edge_maps(lines: Array, strokes: Array) -> Array:
    """Root edge strength in each direction, of the centre lines drawn with one standard pen."""
    # A blot has no centre line to speak of, and keeps its body.
    drawn = cv2.dilate(lines.view(np.uint8), cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3)))
    drawn |= cv2.erode(strokes.view(np.uint8), np.ones((4, 4), np.uint8))
    across, down = cv2.spatialGradient(cv2.GaussianBlur(drawn * np.uint8(255), (5, 5), 1.0))
    at = np.flatnonzero(cv2.add(cv2.convertScaleAbs(across), cv2.convertScaleAbs(down)) > 60)
    across, down = (part.ravel()[at].astype(np.float32) for part in (across, down))
    strength = np.hypot(across, down)
    turn = np.arctan2(down, across) * (DIRECTIONS / (2 * np.pi)) + DIRECTIONS
    lower, upper_share = turn.astype(int), strength * (turn % 1)
    height, width = (side // FINE for side in lines.shape)
    y, x = np.divmod(at, lines.shape[1])
    cells = (y // FINE * width + x // FINE) * DIRECTIONS
    maps = np.zeros(height * width * DIRECTIONS, np.float32)
    np.add.at(maps, cells + lower % DIRECTIONS, strength - upper_share)
    np.add.at(maps, cells + (lower + 1) % DIRECTIONS, upper_share)
    maps = cv2.GaussianBlur(maps.reshape(height, width, DIRECTIONS), (0, 0), _POOLING)
    return cv2.convertScaleAbs(cv2.sqrt(maps), alpha=7)


def with_margin(boxes: Array, own: Array) -> Array:
    """Rows of x, y, width and height, with the margin of the box `own` scaled to each."""
    margins = boxes[:, 2:] / own[2:] * (max(_BESIDE, (_NARROWEST - own[2]) / 2), _ABOVE)
    return np.hstack([boxes[:, :2] - margins, boxes[:, 2:] + 2 * margins])


def cuttings(maps: Array, windows: Array, across: int, down: int) -> Array:
    """Windows of the maps, given in their cells, as float32 (windows, down, across, directions)."""
    cut = np.empty((len(windows), down, across, maps.shape[2]), np.float32)
    steps = windows[:, 2:] / (across, down)
    to_maps = np.zeros((len(windows), 2, 3))
    to_maps[:, [0, 1], [0, 1]], to_maps[:, :, 2] = steps, windows[:, :2] + steps / 2 - 0.5
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    for at, each in enumerate(to_maps):
        cut[at] = cv2.warpAffine(maps, each, (across, down), flags=flags)
    return cut


def elastic_likeness(own_page: Deslanted, own: Array, page: Deslanted, boxes: Array) -> Array:
    """From 1 for the same shape down to about 0, for the box `own` against each of `boxes`.

    The image distortion model, both ways: each patch takes its best match within a small reach.
    """
    window = with_margin(own[None], own)
    step = max(1.0, np.sqrt(window[0, 2:].prod() / FINE**2 / _MOST_CELLS))
    across, down = np.maximum(3, np.rint(window[0, 2:] / FINE / step)).astype(int)
    rows, columns = _patches(down), _patches(across)

    def padded(maps: Array, windows: Array) -> Array:
        """Axes: direction, down, across, box."""
        spare = windows[:, 2:] / (across, down) * _REACH
        wider = np.hstack([windows[:, :2] - spare, windows[:, 2:] + 2 * spare]) / FINE
        cut = cuttings(maps, wider, across + 2 * _REACH, down + 2 * _REACH)
        return cut.transpose(3, 1, 2, 0).copy()

    def pooled(values: Array) -> Array:
        return columns @ (rows @ values.reshape(down, -1)).reshape(len(rows), across, -1)

    def part(maps: Array, y: int, x: int) -> Array:
        return maps[..., y : y + down, x : x + across, :]

    first, second = padded(own_page.fine, window), padded(page.fine, with_margin(boxes, own))
    unmatched, whole = np.zeros((2, len(boxes)))
    for fixed, moving in ((first, second), (second, first)):
        still = part(fixed, _REACH, _REACH)
        energy, other = pooled((still**2).sum(axis=0)), (moving**2).sum(axis=0)
        least = np.full((len(rows), len(columns), len(boxes)), np.inf, np.float32)
        for y, x in np.ndindex(2 * _REACH + 1, 2 * _REACH + 1):
            products = np.einsum("dyxb,dyxb->yxb", still, part(moving, y, x))
            strain = _STRAIN * ((y - _REACH) ** 2 + (x - _REACH) ** 2)
            distance = (1 + strain) * energy + pooled(part(other, y, x) - 2 * products)
            np.minimum(least, distance, out=least)
        unmatched += (least.clip(0) ** _POWER).sum(axis=(0, 1))
        whole += (energy**_POWER).sum(axis=(0, 1))
    return 1 - (unmatched / (whole + 1e-6)) ** (1 / _POWER)


def _patches(cells: int) -> Array:
    """Gaussian windows along one side, a row each, at every second cell."""
    centres = np.linspace(0.5, cells - 1.5, max(2, cells // 2))
    return np.exp(-0.5 * ((np.arange(cells) - centres[:, None]) / _PATCH) ** 2).astype(np.float32)
