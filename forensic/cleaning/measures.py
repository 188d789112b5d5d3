"""Measures of an ink mask: size of hand, pen tip, line direction and slant."""

from dataclasses import dataclass
from typing import Literal

import cv2
import numpy as np

from forensic.strokes.thinning import centre_lines
from recognition.arrays import Array

_FEWEST_GAPS = 12
_GAP_BINS = np.log([2, 3.5, 5.5, 8, 11, 15, 21, 30, 42])
_BOX_WIDTHS, _BOX_HEIGHTS = (3, 8, 20, 45), (3, 6, 10, 16, 24)

_POINTS = 5000
_SIDEWAYS_ODDS = 1.25  # A page is taken to lie as given unless the other way is this much clearer.

_SHEARS = np.linspace(-0.6, 1.2, 19)


@dataclass(frozen=True)
class Spacing:
    """Typical distances between neighbouring strokes, and runs of ink: across, then down."""

    gaps: tuple[float, float]
    widths: tuple[float, float]

    @property
    def size(self) -> float:
        """About half the height of a small letter, whichever way the lines run.

        A broad pen fills small loops, which widens the gaps; the second factor takes that out.
        """
        gap, width = np.sqrt(np.prod(self.gaps)), np.sqrt(np.prod(self.widths))
        return float(0.8 * gap * (gap / width) ** 0.3)


@dataclass(frozen=True, eq=False)
class HandMeasures:
    """Level writing at about the standard size. `crowding` is what its exact size is read from."""

    crowding: Array
    pen_width: float
    path_length: int


def spacing_of(ink: Array) -> Spacing | None:
    """None where there is too little ink to measure."""
    both_ways = _runs(ink[::2]), _runs(_transposed(ink)[::2])
    across, down = (_gaps(runs) for runs in both_ways)
    if min(len(across), len(down)) < _FEWEST_GAPS:
        return None
    wide, high = (_typical(runs[2]) for runs in both_ways)
    return Spacing((_typical(across), _typical(down)), (wide, high))


def measure_hand(ink: Array) -> HandMeasures | None:
    """How closely the centre lines crowd each other, at several distances across and down."""
    lines = centre_lines(ink)
    along, across = _gaps(_runs(lines)), _gaps(_runs(_transposed(lines)))
    if min(len(along), len(across)) < _FEWEST_GAPS:
        return None
    length = int(np.count_nonzero(lines))
    pen_width = int(np.count_nonzero(ink)) / length
    crowding = [np.log([pen_width, _typical(along), _typical(across)]), _neighbours(lines)]
    crowding += [np.sqrt(_gap_histogram(gaps) / length) for gaps in (along, across)]
    return HandMeasures(np.concatenate(crowding), pen_width, length)


def pen_tip_shape(darkness: Array, ink: Array) -> float:
    """The width of upright strokes over the height of level ones: about 1 in square pixels."""
    across = _runs_through(darkness, ink)
    down = cv2.transpose(_runs_through(cv2.transpose(darkness), _transposed(ink)))
    across, down = across[ink], down[ink]
    shape = 1.0
    for _ in range(3):  # Which strokes are upright depends on the answer.
        upright, level = across[down * shape > 2 * across], down[across > 2 * down * shape]
        if min(len(upright), len(level)) < 200:
            return 1.0
        shape = float(_lower_mean(upright) / _lower_mean(level))
    return shape


def _lower_mean(runs: Array) -> Array:
    """Without the longest, which cross a stroke at a slant or where it meets another."""
    return np.sort(runs)[: len(runs) * 3 // 4].mean()


def _runs_through(darkness: Array, ink: Array) -> Array:
    """At each ink pixel the total darkness of its run along the row, soft ends included."""
    _, middles, lengths = _runs(ink)
    total = np.cumsum(np.pad(darkness, ((0, 0), (1, 0))), dtype=np.int64)
    first = (middles - lengths / 2).astype(int)
    sums = total[np.minimum(first + lengths + 1, len(total) - 1)] - total[np.maximum(first - 1, 0)]
    through = np.zeros(ink.shape, np.float32)
    through[ink] = np.repeat(sums, lengths)
    return through


def _neighbours(lines: Array) -> Array:
    """The mean logarithm of the centre line within boxes around its own points."""
    margin = max(_BOX_WIDTHS) + 1
    total = cv2.integral(np.pad(lines, margin).view(np.uint8))
    at = np.flatnonzero(lines)
    y, x = np.array(np.divmod(at[:: 1 + len(at) // 2500], lines.shape[1])) + margin
    reach_x, reach_y = np.array(_BOX_WIDTHS)[:, None, None], np.array(_BOX_HEIGHTS)[:, None]
    left, right, top, foot = x - reach_x, x + reach_x + 1, y - reach_y, y + reach_y + 1
    top, foot, corner = top * total.shape[1], foot * total.shape[1], total.take
    inside = corner(foot + right) - corner(top + right) - corner(foot + left) + corner(top + left)
    return np.log(inside).mean(axis=2).ravel()


def _gap_histogram(gaps: Array) -> Array:
    place = np.interp(np.log(gaps[gaps < 50]), _GAP_BINS, np.arange(len(_GAP_BINS)))
    lower, bins = place.astype(int), len(_GAP_BINS) + 1
    shares = np.bincount(lower, lower + 1 - place, bins) + np.bincount(
        lower + 1, place - lower, bins
    )
    return shares[:-1]


def _transposed(mask: Array) -> Array:
    return cv2.transpose(mask.view(np.uint8)).view(bool)


def _runs(mask: Array) -> tuple[Array, Array, Array]:
    """Row, middle and length of every run of true pixels along the rows."""
    stride = mask.shape[1] + 1
    flat = np.zeros(len(mask) * stride + 1, bool)
    flat[:-1].reshape(-1, stride)[:, 1:] = mask
    starts, stops = np.flatnonzero(flat[:-1] != flat[1:]).reshape(-1, 2).T
    return starts // stride, (starts + stops) / 2, stops - starts


def _gaps(runs: tuple[Array, Array, Array]) -> Array:
    rows, middles, _ = runs
    return np.diff(middles)[np.diff(rows) == 0]


def _typical(lengths: Array) -> float:
    """A geometric mean that fades out lengths far above it, such as the spaces between words."""
    counts = np.bincount(np.rint(lengths * 2).astype(int))
    values = np.flatnonzero(counts) / 2
    counts = counts[counts > 0]
    typical = float(np.quantile(lengths, 0.4))
    for _ in range(6):
        weights = counts / (1 + (values / (2 * typical)) ** 4)
        typical = float(np.exp(np.average(np.log(values), weights=weights)))
    return typical


def line_direction(
    points: Array, size: float, only: Literal["level", "sideways"] | None = None
) -> tuple[float, float]:
    """The lines' angle in degrees, from -45 to 135, and how much it stands out from other angles.

    `points` lie along the strokes; `size` is the size of the hand in the same pixels. With `only`,
    the angle is under 45, or not.
    """
    points = points[:: 1 + len(points) // _POINTS] / size
    angles = np.arange(-45.0, 135.0, 1.5)
    banding = _banding(points, angles)
    odds = {None: (1, 1 / _SIDEWAYS_ODDS), "level": (1, 0), "sideways": (0, 1)}[only]
    best = angles[np.argmax(banding * np.where(angles < 45, *odds))]
    near = best + np.arange(-1.5, 1.6, 0.15)
    sharp = _banding(points, near)
    return float(near[np.argmax(sharp)]), float(sharp.max() / max(np.median(banding), 1e-9))


def _banding(points: Array, angles: Array) -> Array:
    """For each angle, the energy of the projection profile at about the thickness of a line."""
    radians = np.radians(angles)
    normals = np.column_stack([-np.sin(radians), np.cos(radians)]).astype(np.float32)
    across = normals @ (points - points.mean(axis=0)).T.astype(np.float32)
    per_size, margin = 4, 48
    bins = ((across - across.min()) * per_size).astype(np.int32) + margin
    length = int(bins.max()) + margin
    bins += length * np.arange(len(angles), dtype=np.int32)[:, None]
    profiles = np.bincount(bins.ravel(), minlength=length * len(angles))
    profiles = profiles.reshape(len(angles), length).astype(np.float32)
    fine = cv2.GaussianBlur(profiles, (0, 1), 0.3 * per_size)
    broad = cv2.GaussianBlur(profiles, (0, 1), 2.5 * per_size)
    return ((fine - broad) ** 2).sum(axis=1)


def slant_of(strokes: Array) -> float:
    """The shear that brings most of the strokes into upright runs."""
    y, x = np.nonzero(strokes[::2])
    if not len(x):
        return 0.0
    across = 3 * strokes.shape[1] + 4 * len(strokes)

    def energy(shear: float) -> float:
        columns = np.rint(x + shear * 2 * (y % 16) + 32).astype(int)
        return float((np.bincount(y // 16 * across + columns) ** 2).sum())

    energies = np.convolve(
        np.pad([energy(shear) for shear in _SHEARS], 1, "edge"), [1, 2, 1], "valid"
    )
    return float(_SHEARS[energies.argmax()])


def components(mask: Array) -> tuple[Array, Array, Array]:
    """Labels, boxes with areas, and centres, as OpenCV's `connectedComponentsWithStats` gives them.

    That visits every pixel of the paper too, and so takes three times as long on a page.
    """
    count, labels = cv2.connectedComponents(mask.view(np.uint8))
    at = np.flatnonzero(mask).astype(np.int32)
    owner, y = labels.take(at), at // mask.shape[1]
    boxes, centres = np.zeros((count, 5), np.int32), np.zeros((count, 2))
    boxes[:, 4] = np.bincount(owner, minlength=count)
    for axis, places in enumerate((at - y * mask.shape[1], y)):
        first, last = np.full(count, 2**30, np.int32), np.zeros(count, np.int32)
        np.minimum.at(first, owner, places)
        np.maximum.at(last, owner, places)
        boxes[:, axis], boxes[:, axis + 2] = first, last - first + 1
        centres[:, axis] = np.bincount(owner, places, count) / np.maximum(boxes[:, 4], 1)
    boxes[0] = 0, 0, *mask.shape[::-1], mask.size - len(at)
    return labels, boxes, centres
