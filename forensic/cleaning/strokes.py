"""The sizes of the hand and of the pen, read from the ink alone: resolution tags may be false."""

from dataclasses import dataclass

import cv2
import numpy as np
from skimage.morphology import skeletonize

from recognition.arrays import Array

_FEWEST_GAPS = 12


@dataclass(frozen=True)
class Spacing:
    """Typical distances between neighbouring strokes, and typical runs of ink: across, then down."""

    gaps: tuple[float, float]
    widths: tuple[float, float]

    def rough_size(self) -> float:
        """A first guess at `Hand.size`, whichever way the lines run."""
        return float(np.sqrt(np.prod(self.gaps)) ** 1.25 * np.sqrt(np.prod(self.widths)) ** -0.25) * 0.75

    @property
    def squash(self) -> float:
        """How far both the pen's tip and the letters are wider than high; 1 where they disagree."""
        tip, letters = self.widths[0] / self.widths[1], self.gaps[0] / self.gaps[1]
        return float(np.sqrt(tip * letters)) if (tip - 1) * (letters - 1) > 0 else 1.0


@dataclass(frozen=True)
class Hand:
    """In pixels. `size` scales with the writing and is about half the height of a small letter."""

    size: float
    pen_width: float
    path_length: float


def centre_lines(ink: Array) -> Array:
    """The skeleton, with the bumps that would sprout spurs from broad strokes smoothed off first."""
    mask = ink.view(np.uint8)
    outline = np.count_nonzero(ink[1:] != ink[:-1]) + np.count_nonzero(ink[:, 1:] != ink[:, :-1])
    if 2.5 * np.count_nonzero(ink) > 4.5 * outline:
        mask = cv2.medianBlur(mask, 3 if 2.5 * np.count_nonzero(ink) < 7 * outline else 5)
    return skeletonize(mask.view(bool))


def spacing_of(ink: Array) -> Spacing | None:
    """None where there is too little ink to measure."""
    both_ways = ink[::2], _turned(ink)[::2]
    across, down = (_gaps(mask) for mask in both_ways)
    if min(len(across), len(down)) < _FEWEST_GAPS:
        return None
    wide, high = (_typical(_runs(mask)[2]) for mask in both_ways)
    return Spacing((_typical(across), _typical(down)), (wide, high))


def hand_of(ink: Array) -> Hand | None:
    """Measured between the centre lines of level writing, so that the pen hardly counts.

    The gaps along the line vary least between one writer's pages. A broad pen fills small loops,
    which widens both gaps; the last factor takes that out again.
    """
    lines = centre_lines(ink)
    along, across = _gaps(lines), _gaps(_turned(lines))
    if min(len(along), len(across)) < _FEWEST_GAPS:
        return None
    length = int(np.count_nonzero(lines))
    pen_width = int(np.count_nonzero(ink)) / length
    size = _typical(along) ** 0.72 * _typical(across) ** 0.43 * pen_width**-0.15
    return Hand(size, pen_width, length)


def _turned(mask: Array) -> Array:
    return cv2.transpose(mask.view(np.uint8)).view(bool)


def _runs(mask: Array) -> tuple[Array, Array, Array]:
    """Row, middle and length of every run of true pixels along the rows."""
    stride = mask.shape[1] + 1
    flat = np.pad(mask, ((0, 0), (1, 0))).ravel()
    starts, stops = np.flatnonzero(flat != np.append(flat[1:], False)).reshape(-1, 2).T
    return starts // stride, (starts + stops) / 2, stops - starts


def _gaps(lines: Array) -> Array:
    rows, middles, _ = _runs(lines)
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
