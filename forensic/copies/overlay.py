"""Laying the strokes of one page on another's, to see how much of them coincides."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from forensic.cleaning.thinning import centre_lines
from forensic.copies.shared_print import print_mask
from recognition.arrays import Array

_MOST_POINTS = 1500
_TOLERANCE = 1.3  # Between centre lines, in pixels: an eighth of a small letter's height.
_BEND_LENGTH = 300  # Paper and lenses bend writing only over distances like this.
_FEWEST_TO_BEND = 500
_BUMP_SPACING = 90
_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Strokes:
    """A fingerprint's stroke mask, and what is worked out from it when first needed."""

    mask: Array

    @cached_property
    def centre_line(self) -> Array:
        """(n, 2) of x and y, row by row."""
        return np.argwhere(centre_lines(self.mask))[:, ::-1]

    @cached_property
    def sample(self) -> Array:
        """Points spread evenly over the centre line."""
        count = len(self.centre_line)
        spread = np.arange(min(count, _MOST_POINTS)) * 0.6180339887498949 % 1
        return self.centre_line[
            (spread * count).astype(int) if count > _MOST_POINTS else slice(None)
        ]

    @cached_property
    def handwritten(self) -> Array:
        """For each point of `sample`, whether it lies clear of machine print."""
        return ~print_mask(self.mask)[self.sample[:, 1], self.sample[:, 0]]

    def nearest(self, points: Array) -> Array:
        """The pixel of the centre line that is nearest to each point."""
        x, y = np.rint(points).clip(0, np.array(self.mask.shape[::-1]) - 1).astype(int).T
        return self.centre_line[self._nearest[y, x] - 1]

    def normals(self, pixels: Array) -> Array:
        """Unit vectors across the strokes, from the structure tensor."""
        angles = np.angle(self._doubled_edges[pixels[:, 1], pixels[:, 0]]) / 2
        return np.column_stack([np.cos(angles), np.sin(angles)])

    def surround(self, points: Array) -> Array:
        """Whether each point lies within the convex hull of the strokes."""
        sides = np.roll(self._hull, -1, axis=0) - self._hull
        inward = sides[:, ::-1] * (-1, 1)
        return np.all(points @ inward.T >= (self._hull * inward).sum(axis=1), axis=1)

    @cached_property
    def _hull(self) -> Array:
        return cv2.convexHull(self.centre_line.astype(np.int32)).reshape(-1, 2)

    @cached_property
    def _nearest(self) -> Array:
        paper = np.ones(self.mask.shape, np.uint8)
        paper[self.centre_line[:, 1], self.centre_line[:, 0]] = 0
        by_pixel = cv2.DIST_LABEL_PIXEL
        return cv2.distanceTransformWithLabels(paper, cv2.DIST_L2, 5, labelType=by_pixel)[1]

    @cached_property
    def _doubled_edges(self) -> Array:
        mask = self.mask.astype(np.float32)
        across, down = cv2.Sobel(mask, -1, 1, 0), cv2.Sobel(mask, -1, 0, 1)
        tensor = cv2.merge([across * across - down * down, 2 * across * down])
        return cv2.blur(tensor, (5, 5)).view(np.complex64)[..., 0]


@dataclass(frozen=True, eq=False)
class Overlay:
    """For each point of the upper page's `sample`: is it over the lower page, and on a stroke?"""

    over: Array
    on_stroke: Array


def overlay(
    upper: Strokes, lower: Strokes, start: Array, end: Array, mirrored: bool
) -> Overlay | None:
    """Bend `upper` so that the places `start` fall on `end`, and its strokes on those of `lower`.

    Iterated closest points with a stiff, smooth warp, over a region that grows outwards from
    the matched places. None as soon as it is plain that the strokes differ.
    """
    middle = start.mean(axis=0)
    bumps, spacing = _bumps(upper)
    terms, anchors = (_terms(points, middle, bumps, spacing) for points in (upper.sample, start))
    warp = np.zeros((terms.shape[1], 2))
    warp[:3] = _similarity(start - middle, end, mirrored)
    firmness = np.array([1e-6] * 3 + [0.02] * 3 + [0.05] * len(bumps))
    stiffness, pull = np.diag(np.tile(firmness, 2)), np.diag(firmness + 0.02)
    warp += np.linalg.solve(anchors.T @ anchors + pull, anchors.T @ (end - anchors @ warp))
    few = start[:: len(start) // 100 + 1]
    away = np.linalg.norm(upper.sample[:, None] - few, axis=2).min(axis=1)
    for done in range(_ROUNDS + 1):
        moved = terms @ warp
        nearest = lower.nearest(moved)
        gaps = nearest - moved
        distances, over = np.hypot(*gaps.T), lower.surround(moved)
        used = np.flatnonzero(over & (away < 20 * 1.35**done))
        if len(used) < 20 or (done >= 2 and np.mean(distances[used] < _TOLERANCE) < 0.55):
            return None
        if done == _ROUNDS:
            break
        normals = lower.normals(nearest[used])
        rows = (normals[:, :, None] * terms[used, None]).reshape(len(used), -1)
        weighted = rows.T / (1 + (distances[used] / 1.5) ** 2) ** 2
        wanted = weighted @ (gaps[used] * normals).sum(axis=1) - stiffness @ warp.T.ravel()
        warp += np.linalg.solve(weighted @ rows + stiffness, wanted).reshape(2, -1).T
    if not _plausible(warp):
        return None
    return Overlay(over, over & (distances < _TOLERANCE))


def _bumps(strokes: Strokes) -> tuple[Array, float]:
    """The centres and spacing of Gaussian bumps, for curled paper. A few words get none."""
    if len(strokes.centre_line) < _FEWEST_TO_BEND:
        return np.empty((0, 2)), 1.0
    spacing = max(_BUMP_SPACING, np.sqrt(strokes.mask.size / 40), max(strokes.mask.shape) / 20)
    cells = np.unique(np.rint(strokes.sample / spacing) @ (1, 1j))
    return np.column_stack([cells.real, cells.imag]) * spacing, spacing


def _terms(points: Array, middle: Array, bumps: Array, spacing: float) -> Array:
    x, y = (points - middle).T / _BEND_LENGTH
    away = (points[:, :1] - bumps[:, 0]) ** 2 + (points[:, 1:] - bumps[:, 1]) ** 2
    local = np.exp(-np.minimum(away / spacing**2, 30))
    return np.column_stack([np.ones(len(x)), y, x, x * x, x * y, y * y, local])


def _similarity(start: Array, end: Array, mirrored: bool) -> Array:
    """The warp that only moves, turns, scales and perhaps mirrors. `start` is about its mean."""
    here, there = start @ (1, -1j if mirrored else 1j), end @ (1, 1j)
    factor = np.vdot(here, there) / np.vdot(here, here) * _BEND_LENGTH
    warp = np.array([there.mean(), factor * (-1j if mirrored else 1j), factor])
    return np.column_stack([warp.real, warp.imag])


def _plausible(warp: Array) -> bool:
    """A fax may halve one axis. More than that is a warp that has collapsed onto a stroke."""
    longer, shorter = np.linalg.svd(warp[1:3] / _BEND_LENGTH, compute_uv=False)
    return bool(shorter > 0.4 and longer < 2.3 * shorter)
