"""Closed contours at even steps, held end to end in one array, and histograms along them."""

from dataclasses import dataclass

import cv2
import numpy as np

from recognition.arrays import Array

STEP = 1.5  # Pixels between points.
_SHORTEST = 8
_REACH = np.arange(-5, 6)
_SMOOTHING = np.exp(-0.5 * (_REACH / 1.5) ** 2)
# Radians. Fine near zero, where a fluent line differs from a drawn one.
_TURN_EDGES = np.array([-1.2, -0.6, -0.3, -0.15, -0.05, 0.05, 0.15, 0.3, 0.6, 1.2])
_TURN_BINS = len(_TURN_EDGES) + 1
_ANGLES = 48
_APART = (np.arange(_ANGLES) - np.arange(0, _ANGLES, 2)[:, None] + 24) % _ANGLES - 24
_SOFT_ANGLES = np.exp(-0.5 * (_APART / 1.2) ** 2)  # 24 overlapping bins from 48 hard ones.


@dataclass(frozen=True, eq=False)
class Contours:
    """`sizes` is the number of points in each contour."""

    points: Array
    sizes: Array

    @classmethod
    def of(cls, mask: Array) -> "Contours":
        """The smoothed borders of a boolean mask. A centre line is walked along both its sides."""
        found = cv2.findContours(mask.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
        borders = [each[:, 0] @ [1, 1j] for each in found if len(each) >= _SHORTEST]
        if not borders:
            return cls(np.empty(0, complex), np.empty(0, int))
        rough = cls(np.concatenate(borders), np.array([len(each) for each in borders]))
        smooth = _SMOOTHING @ rough.points[rough.ahead(_REACH[:, None])] / _SMOOTHING.sum()
        even = [_resampled(each) for each in np.split(smooth, rough.sizes.cumsum()[:-1])]
        return cls(np.concatenate(even), np.array([len(each) for each in even]))

    def ahead(self, steps: int | Array) -> Array:
        """For each point, the place of the one so many steps further round its own contour."""
        first = np.repeat(self.sizes.cumsum() - self.sizes, self.sizes)
        place = np.arange(len(first)) - first
        return first + (place + steps) % np.repeat(self.sizes, self.sizes)

    def tangents(self, leg: int = 1) -> Array:
        return np.exp(1j * np.angle(self.points[self.ahead(leg)] - self.points[self.ahead(-leg)]))

    def turns(self, leg: int) -> Array:
        """Radians between the chord that arrives at each point and the one that leaves it."""
        before, after = self._legs(leg)
        return np.angle(-after * before.conj())

    def hinge(self, leg: int) -> Array:
        """The joint histogram of the directions of two legs from each point (contour hinge)."""
        before, after = map(_angle_bins, self._legs(leg))
        counts = np.bincount(after * _ANGLES + before, minlength=_ANGLES**2)
        return hellinger(_SOFT_ANGLES @ counts.reshape(_ANGLES, -1) @ _SOFT_ANGLES.T)

    def curvature_pairs(self, leg: int) -> Array:
        """The joint histogram of successive turns. Tremor shows as turns that change sign."""
        bins = np.searchsorted(_TURN_EDGES, self.turns(leg))
        pairs = bins * _TURN_BINS + bins[self.ahead(2 * leg)]
        return hellinger(np.bincount(pairs, minlength=_TURN_BINS**2))

    def _legs(self, leg: int) -> tuple[Array, Array]:
        here = self.points
        return here[self.ahead(-leg)] - here, here[self.ahead(leg)] - here


def turns_by_direction(tangents: Array, turns: Array) -> Array:
    """The joint histogram of a line's direction and its turning, whichever way it is walked."""
    bins = np.searchsorted(_TURN_EDGES, np.concatenate([turns, -turns]))
    pairs = _angle_bins(np.concatenate([tangents, -tangents])) * _TURN_BINS + bins
    counts = np.bincount(pairs, minlength=_ANGLES * _TURN_BINS)
    return hellinger(_SOFT_ANGLES @ counts.reshape(_ANGLES, -1))


def hellinger(counts: Array) -> Array:
    """A histogram as a unit vector, between which Euclidean distance is Hellinger's."""
    return np.sqrt(counts.ravel() / max(counts.sum(), 1e-9))


def _angle_bins(vectors: Array) -> Array:
    return np.floor(np.angle(vectors) * (_ANGLES / (2 * np.pi))).astype(int) % _ANGLES


def _resampled(contour: Array) -> Array:
    closed = np.append(contour, contour[0])
    along = np.append(0, np.abs(np.diff(closed)).cumsum())
    wanted = np.linspace(0, along[-1], max(4, int(along[-1] / STEP)), endpoint=False)
    return np.interp(wanted, along, closed)
