"""Zones: parts of a page, each of which is one sample for a classifier to learn from."""

import numpy as np

from forensic.segmentation.parts import Segmentation
from recognition.arrays import Array

_ZONE_LINES = 3
_MOST_ZONES = 6
_SHORT_PAGE_ZONES = 5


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
