"""Grapheme windows along the ink trace (after Siddiqi and Vincent), and zones of a page."""

from dataclasses import dataclass

import cv2
import numpy as np

from forensic.page import Writing, once_per_writing
from forensic.segmentation.characters import Segmentation
from forensic.segmentation.lines import segment
from recognition.arrays import Array

SIDE = 11
_HALF = SIDE // 2
_LEAST_INK = 6

_ZONE_LINES = 3
_MOST_ZONES = 6
_SHORT_PAGE_ZONES = 5


@dataclass(frozen=True, eq=False)
class Windows:
    """For each window: its centre (x, y), its ink, and the number of its character."""

    centres: Array
    patches: Array
    owners: Array

    def holding(self, points: Array) -> Array:
        """The number of the window that each (x, y) falls in, or -1."""
        width, height = np.vstack([points, self.centres, (0, 0)]).max(axis=0) + 2 * SIDE
        numbers = np.full((height, width), -1, np.int32)
        numbers[_squares(self.centres + SIDE)] = np.arange(len(self.centres))[:, None, None]
        return numbers[points[:, 1] + SIDE, points[:, 0] + SIDE]


@once_per_writing
def lay_windows(writing: Writing) -> Windows:
    """Each contour is followed in turn. Where it leaves the windows laid so far, a new one is put
    over it, slid to the free place where the stroke runs most through its middle.
    """
    margin = 2 * SIDE
    ink = np.pad(writing.ink, margin)
    grey = ink * np.uint8(255)
    fit = cv2.GaussianBlur(grey, (SIDE, SIDE), 3.5)
    fit[cv2.blur(grey, (SIDE, SIDE)) < 255 * _LEAST_INK / SIDE**2] = 0
    covered = np.zeros(ink.shape, bool)
    laid = []
    for number, character in enumerate(segment(writing).characters):
        trace = np.concatenate([character.contour, *character.holes])[::3] + margin
        for x, y in trace.tolist():
            if covered[y, x]:
                continue
            places = fit[y - _HALF : y + _HALF + 1, x - _HALF : x + _HALF + 1]
            down, across = divmod(int(places.argmax()), SIDE)
            if places[down, across]:
                x, y = x + across - _HALF, y + down - _HALF
                covered[y - _HALF : y + _HALF + 1, x - _HALF : x + _HALF + 1] = True
                fit[y - SIDE + 1 : y + SIDE, x - SIDE + 1 : x + SIDE] = 0
                laid.append((x, y, number))
    table = np.array(laid, int).reshape(-1, 3)
    return Windows(table[:, :2] - margin, ink[_squares(table[:, :2])], table[:, 2])


def _squares(centres: Array) -> tuple[Array, Array]:
    offsets = np.arange(-_HALF, _HALF + 1)
    return centres[:, 1, None, None] + offsets[:, None], centres[:, 0, None, None] + offsets


def line_zones(segmentation: Segmentation) -> Array:
    """A boolean row per zone of three lines, and a column per character.

    Zones overlap where a page is short and grow where it is long. A page of under six lines gives
    overlapping runs of a third of its characters.
    """
    ends = np.cumsum([0, *(len(line.characters) for line in segmentation.lines)])
    lines, count = len(ends) - 1, int(ends[-1])
    if lines >= 2 * _ZONE_LINES:
        span = max(_ZONE_LINES, -(-lines // _MOST_ZONES))
        firsts = np.unique(np.linspace(0, lines - span, _MOST_ZONES).round().astype(int))
        starts, stops = ends[firsts], ends[firsts + span]
    else:
        span = -(-count // 3)
        starts = np.unique(np.linspace(0, count - span, _SHORT_PAGE_ZONES).round())
        stops = starts + span
    places = np.arange(count)
    return (places >= starts[:, None]) & (places < stops[:, None])


def equal_ink_zones(points: Array, columns: int, rows: int) -> Array:
    """The zone of each (x, y), in a grid whose cells hold equal numbers of the points."""
    zones = np.empty(len(points), int)
    for row, band in enumerate(np.array_split(np.argsort(points[:, 1], kind="stable"), rows)):
        across = band[np.argsort(points[band, 0], kind="stable")]
        for column, cell in enumerate(np.array_split(across, columns)):
            zones[cell] = row * columns + column
    return zones
