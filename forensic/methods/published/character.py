"""The character scheme as published: features cf1 to cf9, twelve numbers for each zone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from forensic.methods.features.characters import (
    CharacterMeasures,
    Redundancy,
    angles_of,
    measure,
    point_curvatures,
)
from forensic.methods.published.scheme import Scheme2012, pooled
from forensic.page import Writing
from forensic.segmentation import segment
from forensic.strokes.outlines import Outlines
from recognition.arrays import Array

_ZONE_LINES = 3


@dataclass(frozen=True)
class Character2012(Scheme2012):
    """With `by_points`, curvature is cf7's point-based form and not the contour-based one."""

    name = "character-2012"

    redundancy: Redundancy = field(default_factory=Redundancy)
    by_points: bool = False
    pooling: str = "pdf-average"

    @property
    def features(self) -> Mapping[str, int]:
        return {
            "loop_roundness": 1,
            "loop_slant": 1,
            "loop_aspect": 1,
            "loop_direction": 1,
            "direction": 1,
            "slant": 1,
            "point_curvature" if self.by_points else "curvature": 1,
            "centroid_distance": 1,
            "elliptic": 4,
        }

    def _rows(self, scanned: Writing) -> Array:
        measures, lines = measure(scanned), segment(scanned).lines
        kept = np.flatnonzero(self.redundancy.kept(measures, scale=1.0))
        if not len(kept):
            return np.empty((0, len(self.columns)))
        line_of = np.repeat(np.arange(len(lines)), [len(line.characters) for line in lines])
        # Ours: one or two lines left over at the foot join the last zone.
        zone_of = np.minimum(line_of // _ZONE_LINES, max(0, len(lines) // _ZONE_LINES - 1))
        numbers, zone_of = np.unique(zone_of[kept], return_inverse=True)
        measured = _measurements([measures[at] for at in kept], self.by_points)
        return np.column_stack(
            [
                pooled(values, zone_of[owners], len(numbers), self.pooling)
                for values, owners in measured
            ]
        )

    def _entry_settings(self) -> tuple[Any, ...]:
        return self.redundancy, self.by_points, self.pooling


def _measurements(
    measures: Sequence[CharacterMeasures], by_points: bool
) -> list[tuple[Array, Array]]:
    """For each of the twelve numbers: its values, and the character of each. Angles are radians."""
    each = np.arange(len(measures))
    loops = [loop for character in measures for loop in character.loops]
    of_loop = np.repeat(each, [len(character.loops) for character in measures])
    edges = Outlines.of([loop.loop.contour for loop in loops])
    crossings = np.array([loop.loop.crossing for loop in loops]).reshape(-1, 2)
    spokes = edges.points - crossings[edges.owners]
    away = spokes.any(axis=1)
    contours = Outlines.of([character.character.contour for character in measures])
    if by_points:
        curvature = point_curvatures(contours).mean(axis=1), each
    else:
        curvature = contours.curvature(1.0), contours.owners
    return [
        (np.array([loop.roundness for loop in loops]), of_loop),
        (np.radians([loop.slant for loop in loops]), of_loop),
        (np.array([loop.aspect for loop in loops]), of_loop),
        (np.radians(angles_of(spokes[away])), of_loop[edges.owners[away]]),
        (np.radians([character.direction for character in measures]), each),
        (np.radians([character.entry_slope for character in measures]), each),
        curvature,
        (np.array([character.radius for character in measures]), each),
        *((column, each) for column in np.array([m.elliptic for m in measures]).T),
    ]
