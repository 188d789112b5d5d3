"""Laying one page on another: landmarks propose where, and the strokes show what coincides."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from forensic.screening.fingerprints import LANDMARK, LEVEL_STEP, flip_masks
from forensic.strokes.thinning import centre_lines
from recognition.arrays import Array
from recognition.distances import unit_rows

_PARTS, _PART_VALUES = 4, 2**16
_MOST_WRONG_BITS = 14
_COMMONEST = 12  # A part of a code that fills more than this of one page is a pattern, not writing.
_NEIGHBOURS = 14
_NEAREST, _FARTHEST = 5, 110  # Between two landmarks that vouch for each other, in pixels.

_MOST_MARKS = 1200
_PATCH = 20
_TWINS = 0.965
_FEWEST_TWINS, _SHARE_OF_TWINS = 8, 0.25
_AROUND = (161, 13)  # The stretch of a line over which marks are counted, in pixels.

_MOST_POINTS = 1500
_TOLERANCE = 1.3  # Between centre lines, in pixels: an eighth of a small letter's height.
_BEND_LENGTH = 300  # Paper and lenses bend writing only over distances like this.
_FEWEST_TO_BEND = 500
_BUMP_SPACING = 90
_ROUNDS = 12


@dataclass(frozen=True, eq=False)
class Proposal:
    """Matched places, as (n, 2) of x and y, on the page asked about and on the indexed `page`.

    `support` says for each match how many others nearby agree with it.
    """

    page: int
    asked: Array
    known: Array
    support: Array
    mirrored: bool


class LandmarkIndex:
    """Multi-index hashing: like codes nearly always share one 16-bit part."""

    def __init__(self, pages: Sequence[Array]) -> None:
        landmarks = np.concatenate([np.empty(0, LANDMARK), *pages])
        self._codes = np.ascontiguousarray(landmarks["code"])
        self._places, self._levels = _places(landmarks), landmarks["level"].copy()
        self._pages = np.repeat(np.arange(len(pages)), [len(page) for page in pages])
        parts = self._codes.view(np.uint16).reshape(-1, _PARTS).T
        self._order = np.argsort(parts, axis=1, kind="stable").ravel()
        self._codes_in_order = self._codes[self._order]
        counts = np.bincount(_buckets(self._codes), minlength=_PARTS * _PART_VALUES)
        self._starts = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
        self._most_in_bucket = _COMMONEST * (len(pages) + 3)

    def proposals(self, landmarks: Array, least: Array) -> Iterator[Proposal]:
        """For each page and flip that has `least[page]` well supported matches or more."""
        flips, asked, known = self._like_codes(landmarks["code"])
        here, there = _places(landmarks)[asked], self._places[known]
        scales = LEVEL_STEP ** (self._levels[known] - landmarks["level"][asked]).astype(np.float32)
        # As complex numbers, in which a flip is a sign and a conjugate.
        flipped = np.where((flips == 1) | (flips == 2), here.conj(), here)
        flipped = np.where(flips % 2 == 1, -flipped, flipped)
        groups = self._pages[known] * 4 + flips
        order = np.argsort(groups * 2.0**18 + (flipped.real + there.real))
        here, there, groups = here[order], there[order], groups[order]
        support = _support(groups, flipped[order], there, scales[order])
        counts = np.bincount(groups[support >= 2], minlength=4 * len(least))
        likely = np.flatnonzero(counts >= np.repeat(least, 4))
        for group in likely[np.argsort(-counts[likely], kind="stable")].tolist():
            start, stop = np.searchsorted(groups, [group, group + 1])
            kept = start + np.flatnonzero(support[start:stop])
            places = (side[kept].view(np.float32).reshape(-1, 2) for side in (here, there))
            yield Proposal(
                group // 4, next(places), next(places), support[kept], group % 4 in (1, 2)
            )

    def _like_codes(self, codes: Array) -> tuple[Array, Array, Array]:
        """The flip, the landmark asked about and the indexed landmark of each match."""
        flipped = (flip_masks()[:, None] ^ codes).ravel()
        buckets = _buckets(flipped)
        starts = self._starts[buckets]
        counts = self._starts[buckets + 1] - starts
        counts[counts > self._most_in_bucket] = 0
        probes = np.repeat(np.arange(len(buckets)), counts)
        at = np.arange(len(probes)) + (starts - np.cumsum(counts) + counts)[probes]
        wrong = np.bitwise_count(self._codes_in_order[at] ^ flipped[probes // _PARTS])
        near = np.flatnonzero(wrong <= _MOST_WRONG_BITS)
        pairs = np.sort(probes[near] // _PARTS * len(self._codes) + self._order[at[near]])
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        asked, known = np.divmod(pairs, max(1, len(self._codes)))
        flips, asked = np.divmod(asked, max(1, len(codes)))
        return flips, asked, known


def _buckets(codes: Array) -> Array:
    return (codes.view(np.uint16).reshape(-1, _PARTS) + np.arange(_PARTS) * _PART_VALUES).ravel()


def _places(landmarks: Array) -> Array:
    return (landmarks["x"] + 1j * landmarks["y"]).astype(np.complex64)


def _support(groups: Array, here: Array, there: Array, scales: Array) -> Array:
    """For each match, the others that lie the same way from it on both pages.

    Matches come sorted across the page, so that only a few need be tried for each.
    """
    support = np.zeros(len(groups), np.int32)
    rows = there.imag + groups * 2.0**17
    for step in range(1, min(_NEIGHBOURS + 1, len(groups))):
        first = np.flatnonzero(np.abs(rows[step:] - rows[:-step]) < _FARTHEST)
        second = first + step
        expected = (here[second] - here[first]) * scales[first]
        apart, off = np.abs(expected), np.abs(there[second] - there[first] - expected)
        agree = (apart > _NEAREST) & (apart < _FARTHEST) & (off < 1.5 + 0.15 * apart)
        agree &= np.abs(scales[second] / scales[first] - 1) < 0.2
        support[first[agree]] += 1
        support[second[agree]] += 1
    return support


def print_mask(strokes: Array) -> Array:
    """True along lines whose letters have all but exact twins on the page, as type has."""
    pixels = strokes.view(np.uint8)
    _, labels, boxes, centres = cv2.connectedComponentsWithStats(pixels)
    width, height, area = boxes[:, 2:].T
    # Dots and bare strokes are alike in any hand.
    shaped = (np.minimum(width, height) >= 5) & (area < 0.85 * width * height)
    shaped[0] = False
    marks = np.flatnonzero(shaped)[:_MOST_MARKS]
    if len(marks) < _FEWEST_TWINS:
        return np.zeros(strokes.shape, bool)
    patches = np.array([_patch(labels, mark, boxes[mark], centres[mark]) for mark in marks])
    patches = unit_rows(patches - patches.mean(axis=1, keepdims=True))
    sizes = boxes[marks, 2:4]
    comparable = (np.abs(sizes[:, None] - sizes) <= 1).all(axis=2)
    np.fill_diagonal(comparable, False)
    twinned = (comparable & (patches @ patches.T > _TWINS)).any(axis=1)
    if twinned.sum() < _FEWEST_TWINS:
        return np.zeros(strokes.shape, bool)
    is_twin = np.zeros(len(boxes), np.uint8)
    is_twin[marks[twinned]] = 1
    twins, everything = (
        cv2.boxFilter(each, cv2.CV_32F, _AROUND, normalize=False)
        for each in (is_twin[labels], pixels)
    )
    return twins > _SHARE_OF_TWINS * everything


def _patch(labels: Array, mark: int, box: Array, centre: Array) -> Array:
    """The mark, softened, about its centre of gravity."""
    x, y, width, height = box[:4]
    alone = np.pad(labels[y : y + height, x : x + width] == mark, 2).astype(np.float32)
    step = max(1.0, (max(width, height) // 4 * 4 + 4) / _PATCH)
    corner = centre - (x - 2, y - 2) - step * (_PATCH - 1) / 2
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    to_mark = np.column_stack([step * np.eye(2), corner])
    soft = cv2.GaussianBlur(alone, (5, 5), 0.8)
    return cv2.warpAffine(soft, to_mark, (_PATCH, _PATCH), flags=flags).ravel()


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
