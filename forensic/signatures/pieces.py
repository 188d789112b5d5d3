"""Marks grouped into pieces by the gaps between them."""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from forensic.page import Region
from recognition.arrays import Array

_CELLS_PER_HEIGHT = 16
_SMALL = 0.3  # Of a usual piece's strokes: a number, a date, a stray mark.


@dataclass(frozen=True, eq=False)
class Piece:
    """The pixels of marks that lie together."""

    rows: Array
    columns: Array
    box: Region

    @classmethod
    def of(cls, rows: Array, columns: Array) -> "Piece":
        x, y = int(columns.min()), int(rows.min())
        return cls(rows, columns, Region(x, y, int(columns.max()) + 1 - x, int(rows.max()) + 1 - y))

    @property
    def mass(self) -> int:
        return len(self.rows)

    def mask(self) -> Array:
        """Of the box alone."""
        mask = np.zeros((self.box.height, self.box.width), bool)
        mask[self.rows - self.box.y, self.columns - self.box.x] = True
        return mask

    def cut(self, parts: int) -> list["Piece"]:
        """Into so many of about equal mass, at blank columns. Fewer where there are none."""
        counts = np.bincount(self.columns - self.box.x)
        blank, shares = np.flatnonzero(counts == 0), counts.cumsum() / self.mass
        if parts < 2 or not len(blank):
            return [self]
        nearest = np.abs(shares[blank] - np.arange(1, parts)[:, None] / parts).argmin(axis=1)
        part = np.searchsorted(blank[nearest] + self.box.x, self.columns)
        return [Piece.of(self.rows[part == n], self.columns[part == n]) for n in np.unique(part)]


class Marks:
    """A stroke mask that is not empty. `height` is that of its usual mark."""

    def __init__(self, strokes: Array) -> None:
        self._columns, self._rows = cv2.findNonZero(strokes.view(np.uint8)).reshape(-1, 2).T
        whole = Piece.of(self._rows, self._columns)
        stats = cv2.connectedComponentsWithStats(whole.mask().view(np.uint8))[2][1:]
        self.height = _weighted_median(stats[:, cv2.CC_STAT_HEIGHT], stats[:, cv2.CC_STAT_AREA])
        self.mass = whole.mass
        self._cell = max(1, int(self.height / _CELLS_PER_HEIGHT))
        x, y = whole.box[:2]
        self._cells = (self._rows - y) // self._cell, (self._columns - x) // self._cell
        self._coarse = np.zeros([1 + each.max() for each in self._cells], np.uint8)
        self._coarse[self._cells] = 1

    def grouped(self, across: float, down: float) -> list[Piece]:
        """The larger pieces, when gaps up to these multiples of the height are bridged."""
        bridge = [1 + round(gap * self.height / self._cell) for gap in (down, across)]
        joined = cv2.dilate(self._coarse, np.ones(bridge, np.uint8))
        groups = cv2.connectedComponents(joined)[1][self._cells]
        masses = np.bincount(groups)
        large = np.flatnonzero(masses >= _SMALL * _weighted_median(masses, masses))
        return [Piece.of(self._rows[groups == n], self._columns[groups == n]) for n in large]


def in_rows(pieces: list[Piece]) -> list[list[Piece]]:
    """In reading order."""
    by_height = sorted(pieces, key=lambda piece: piece.box.y + piece.box.height / 2)
    middles = [piece.box.y + piece.box.height / 2 for piece in by_height]
    breaks = np.diff(middles) > 0.6 * np.median([piece.box.height for piece in pieces])
    starts = [0, *(np.flatnonzero(breaks) + 1).tolist(), len(pieces)]
    return [sorted(by_height[a:b], key=lambda piece: piece.box.x) for a, b in pairwise(starts)]


def boxes_round(pieces: list[Piece], margin: int) -> list[Region]:
    """Each piece's box with a margin, and cut halfway wherever two would overlap."""
    edges = np.array([piece.box for piece in pieces])
    edges[:, 2:] += edges[:, :2]
    edges += [-margin, -margin, margin, margin]
    for at, first in enumerate(edges):
        for second in edges[at + 1 :]:
            low, high = np.maximum(first[:2], second[:2]), np.minimum(first[2:], second[2:])
            if (high > low - 3).all():
                axis = int(np.argmin((high - low) / (first[2:] - first[:2])))
                before, after = (first, second) if first[axis] < second[axis] else (second, first)
                middle = (low[axis] + high[axis]) // 2
                before[axis + 2], after[axis] = middle - 2, middle + 2
    return [Region(x, y, right - x, bottom - y) for x, y, right, bottom in edges.tolist()]


def _weighted_median(values: Array, weights: Array) -> float:
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))
