"""Ink becomes observation codes: runs of increasing, decreasing and constant x, and of y."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from recognition.arrays import Array
from recognition.curves import arc_lengths, resample

START, INCREASING, DECREASING, CONSTANT = 1, 2, 3, 4
BOX = (40, 60)
THINNING_SQUARED = 25
# A flatter shape is not stretched to fill the box, which would turn its tremor into runs.
FLATTEST = 0.2
MAX_FILLED_POINTS = 4000

Runs = tuple[tuple[int, int], ...]
"""One axis of one stroke, as (code, length in steps)."""


@dataclass(frozen=True, eq=False)
class Observation:
    """A character. The codes are indexed by stroke, then by axis."""

    points: tuple[Array, ...]
    coarse: tuple[tuple[Runs, ...], ...]
    detailed: tuple[tuple[Runs, ...], ...]


def observe(strokes: Sequence[Array]) -> Observation:
    """Preprocess and code strokes whose y grows downwards."""
    corner = np.concatenate([stroke[:, :2] for stroke in strokes]).min(axis=0)
    upright = [(stroke[:, :2] - corner) * (1, -1) for stroke in strokes]
    return encode([thin(np.trunc(_filled(stroke))) for stroke in scale_to_box(upright)])


def encode(points: Sequence[Array]) -> Observation:
    """The codes of strokes that are already preprocessed."""
    detailed = tuple(tuple(refine(runs(axis)) for axis in stroke.T) for stroke in points)
    coarse = tuple(tuple(coarsen(axis) for axis in stroke) for stroke in detailed)
    return Observation(tuple(points), coarse, detailed)


def scale_to_box(strokes: Sequence[Array]) -> list[Array]:
    extent = np.ptp(np.concatenate(strokes), axis=0)
    extent = np.maximum(extent, FLATTEST * extent.max())
    return [stroke * BOX / extent if extent.any() else stroke for stroke in strokes]


def thin(stroke: Array) -> Array:
    """The first point, then each that lies five units from the last kept, so no repeats."""
    kept = [stroke[0].tolist()]
    for x, y in stroke[1:].tolist():
        if (x - kept[-1][0]) ** 2 + (y - kept[-1][1]) ** 2 >= THINNING_SQUARED:
            kept.append([x, y])
    return np.array(kept)


def runs(axis: Array) -> Runs:
    steps = np.diff(axis)
    codes = np.where(steps > 1, INCREASING, np.where(steps < -1, DECREASING, CONSTANT))
    return ((START, 0), *_merged((code, 1) for code in codes.tolist()))


def refine(raw: Runs) -> Runs:
    """The detailed sequence: runs of a single step are noise."""
    return _merged(run for run in raw if run[1] != 1)


def coarsen(detailed: Runs) -> Runs:
    return _merged(run for run in detailed if run[0] != CONSTANT)


def _merged(pairs: Iterable[tuple[int, int]]) -> Runs:
    return tuple(
        (code, sum(length for _, length in same)) for code, same in groupby(pairs, lambda p: p[0])
    )


def _filled(stroke: Array) -> Array:
    # A fast pen crosses the box in a few points, and a run of one step would be dropped as noise.
    return resample(stroke, min(int(arc_lengths(stroke)[-1]) + 2, MAX_FILLED_POINTS))
