"""Grapheme features: chain-code pairs, stroke direction, curvature and edge hinge per window."""

from dataclasses import dataclass

import numpy as np

from forensic.methods.features.characters import angles_of
from forensic.methods.features.histograms import Axis, histograms, tally
from forensic.page import Writing, once_per_writing
from forensic.segmentation import segment
from forensic.segmentation.windows import Windows, lay_windows
from forensic.strokes.outlines import Outlines
from recognition.arrays import Array
from recognition.curves import direction_codes
from recognition.distances import unit_rows

_HINGE_LEGS = (4, 9)
_CURVATURE_SIGMAS = (1.0, 2.0, 4.0)


@dataclass(frozen=True, eq=False)
class Graphemes:
    """The windows of a page, and the contour points in them.

    Point arrays run in step: the window of each, its chain code and the next, its curvature under
    each smoothing, and the angles of its legs back and ahead at each length.
    """

    windows: Windows
    window: Array
    codes: Array
    curvatures: Array
    legs: Array

    def chain_code_pairs(self, groups: Array, count: int) -> Array:
        """8x8 counts of one direction following another. `groups` says where a window counts."""
        return tally(groups[self.window], count, self.codes @ (8, 1), 64)

    def stroke_directions(self, groups: Array, count: int) -> Array:
        """The 8x10 accumulator of the share that each direction has of a window's contour."""
        bins = direction_bins(tally(self.window, len(groups), self.codes[:, 0], 8))
        windows, directions = np.nonzero(bins)
        return tally(groups[windows], count, directions * 10 + bins[windows, directions] - 1, 80)

    def curvature(self, groups: Array, count: int, bins: int = 16) -> Array:
        owners = groups[self.window]
        return np.hstack(
            [histograms(owners, count, curvature_axis(values, bins)) for values in self.curvatures]
        )

    def hinge(self, groups: Array, count: int, directions: int) -> Array:
        """The full table of the two legs' angles, for each length of leg."""
        owners = groups[self.window]
        return np.hstack(
            [
                histograms(owners, count, *(Axis(leg, 0, 360, directions, True) for leg in pair))
                for pair in self.legs
            ]
        )

    def descriptors(self) -> Array:
        """A row per window, of its four features and its ink: what the Kohonen map clusters."""
        count = len(self.windows.centres)
        each = np.arange(count)
        parts = (
            self.chain_code_pairs(each, count),
            tally(self.window, count, self.codes[:, 0], 8),
            self.curvature(each, count, bins=6),
            self.hinge(each, count, 8),
            self.windows.patches.reshape(count, self.windows.patches.shape[1] ** 2),
        )
        return np.hstack([unit_rows(np.sqrt(part, dtype=np.float32)) for part in parts])


@once_per_writing
def find_graphemes(writing: Writing) -> Graphemes:
    windows = lay_windows(writing)
    characters = segment(writing).characters
    contours = [curve for each in characters for curve in (each.contour, *each.holes)]
    outlines = Outlines.of(contours)
    window, smoothed = windows.holding(outlines.points), outlines.smoothed(1.0)
    inside, following = window >= 0, outlines.ahead(1)
    codes = direction_codes(outlines.points[following] - outlines.points)
    legs = [
        [angles_of((smoothed[outlines.ahead(steps)] - smoothed)[inside]) for steps in (-leg, leg)]
        for leg in _HINGE_LEGS
    ]
    return Graphemes(
        windows,
        window[inside],
        np.column_stack([codes, codes[following]])[inside],
        np.array([outlines.curvature(sigma)[inside] for sigma in _CURVATURE_SIGMAS]),
        np.array(legs),
    )


def direction_bins(counts: Array) -> Array:
    """ceil(10 x share) for each direction's count along the last axis: 1 to 10, or 0 if absent."""
    return -(-10 * counts // np.maximum(counts.sum(axis=-1, keepdims=True), 1))


def curvature_axis(curvatures: Array, bins: int) -> Axis:
    """Bins on an arcsinh scale, finest near zero curvature, where most of a contour is."""
    return Axis(np.arcsinh(curvatures / 0.05), -3, 3.5, bins)
