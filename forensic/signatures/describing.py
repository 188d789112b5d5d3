"""From a signature's stroke mask to its outline and its summary. No grey level gets this far."""

from dataclasses import dataclass

import cv2
import numpy as np

from forensic.cleaning.thinning import centre_lines
from forensic.signatures.contours import STEP, Contours, hellinger
from forensic.signatures.signature import PAPER_POINTS, Outline, evenly, unit_of
from recognition.arrays import Array
from recognition.support.errors import UnsuitableError

_PIXELS_PER_UNIT = 64
_MARGIN = 8
_END_REACH = 4  # Pixels from a stroke's end within which its width is the end's.
_SHADING_REACH = 2.5  # Pixels over which a width is averaged.
_GRID = (8, 5)
_GRID_REACH = 1.7  # Standard deviations.


@dataclass(frozen=True, eq=False)
class Placement:
    """Where a form lies in its picture: pixels are `centre + unit * points`."""

    centre: complex
    unit: float

    def __call__(self, points: Array) -> Array:
        return self.centre + self.unit * points


def describe_strokes(strokes: Array) -> tuple[Array, Outline, Placement]:
    """The summary and the outline of a boolean stroke mask, and where the outline lies on it."""
    mask, corner, scale = _standard_size(strokes)
    skeleton = centre_lines(mask)
    edges, lines = Contours.of(mask), Contours.of(skeleton)
    if len(lines.points) < 20 or not len(edges.points):
        raise UnsuitableError("there is a spot here, but no stroke. Give the whole signature.")
    centre, kept = lines.points.mean(), evenly(PAPER_POINTS, len(lines.points))
    outline = Outline(
        (lines.points[kept] - centre) / _PIXELS_PER_UNIT,
        lines.tangents()[kept],
        lines.turns(2)[kept],
        _shading(mask, skeleton, lines.points[kept]),
        edges.curvature_pairs(3),
        _bluntness(mask, skeleton),
        len(lines.points) * STEP / 2 / _PIXELS_PER_UNIT,
    )
    grids = [
        _gradient_grid(edges.points, np.angle(edges.tangents()), 12),
        _gradient_grid(lines.points, 2 * np.angle(lines.tangents()), 8),
    ]
    placement = Placement(complex(corner + centre / scale), _PIXELS_PER_UNIT / scale)
    return np.concatenate([*grids, edges.hinge(10)]), outline, placement


def _standard_size(strokes: Array) -> tuple[Array, complex, float]:
    """The mask at the standard size, where its first pixel lies on the given one, and the scale."""
    places = cv2.findNonZero(strokes.view(np.uint8)).reshape(-1, 2)
    left, top, width, height = cv2.boundingRect(places)
    scale = _PIXELS_PER_UNIT / max(unit_of(places @ [1, 1j]), 1.0)
    cut = np.pad(strokes[top : top + height, left : left + width], _MARGIN).astype(np.float32)
    how = cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    shares = cv2.resize(cut, None, fx=scale, fy=scale, interpolation=how)
    shares = cv2.GaussianBlur(np.pad(shares, 2), (0, 0), 0.8)
    # A hairline in a large signature covers only part of each reduced pixel.
    level = min(0.42, 0.6 * float(np.quantile(shares[shares > 0.02], 0.9)))
    corner = complex(left, top) + (1 + 1j) * (-_MARGIN - 0.5 - 1.5 / scale)
    return shares > level, corner, scale


def _shading(mask: Array, skeleton: Array, points: Array) -> Array:
    """A line swells where the pen presses or slows, and thins where it flies.

    The width is standardised, so that only the pattern remains, and not the breadth of the pen.
    """
    at = np.rint(points.imag).astype(int), np.rint(points.real).astype(int)
    area, length = (
        cv2.GaussianBlur(each.astype(np.float32), (0, 0), _SHADING_REACH)[at]
        for each in (mask, skeleton)
    )
    widths = np.log((area + 0.01) / (length + 0.005))
    widths -= np.median(widths)
    return np.asarray(widths / (np.abs(widths).mean() + 1e-6))


def _bluntness(mask: Array, skeleton: Array) -> float:
    """A moving pen lands and lifts in a taper. One that is drawing stops first, and ends blunt."""
    neighbours = cv2.boxFilter(skeleton.view(np.uint8), -1, (3, 3), normalize=False)
    ends = skeleton & (neighbours == 2)
    disc = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (2 * _END_REACH - 1,) * 2)
    near_end = cv2.dilate(ends.view(np.uint8), disc)[skeleton] > 0
    widths = cv2.distanceTransform(mask.view(np.uint8), cv2.DIST_L2, 5)[skeleton]
    return float(np.log(widths[near_end] / widths.mean()).sum() / (near_end.sum() + 3))


def _gradient_grid(points: Array, angles: Array, bins: int) -> Array:
    """Histograms of direction in overlapping cells, on a grid that is fitted by moments."""

    def cells(values: Array, count: int) -> Array:
        centres, step = np.linspace(-_GRID_REACH, _GRID_REACH, count, retstep=True)
        places = (values - values.mean()) / max(values.std(), 1.0)
        return np.exp(-0.5 * np.minimum(((places[:, None] - centres) / (0.55 * step)) ** 2, 40))

    apart = (angles[:, None] * bins / (2 * np.pi) - np.arange(bins) + bins / 2) % bins - bins / 2
    where = cells(points.real, _GRID[0])[:, :, None] * cells(points.imag, _GRID[1])[:, None]
    return hellinger(where.reshape(len(points), -1).T @ np.maximum(0, 1 - np.abs(apart)))
