"""What is measured on each primitive."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from recognition.arrays import Array
from recognition.curves import arc_lengths
from recognition.ink.primitives.codes import direction_category, reduced_code, sign_codes
from recognition.ink.primitives.geometry import (
    LINE_CURVATURE,
    cusp_points,
    fitted_curvature,
    redrawn_line,
    self_crossings,
)
from recognition.ink.primitives.segmenters import combined_cuts
from recognition.ink.primitives.trace import Trace

_MARKS = 5


@dataclass(frozen=True, eq=False)
class Primitive:
    """The source's features, then two of ours that depend on no later ink.

    `course` is the pen's direction over each quarter. `place` says where the primitive lies in,
    and how it relates to, all that was written up to its end.
    """

    direction: str
    code: str
    line: bool
    slant: bool
    length: int
    cusp: bool
    cross: bool
    course: Array
    place: Array

    @property
    def turns(self) -> int:
        return len(self.code)

    @property
    def shape(self) -> Array:
        """The features that do not depend on where the primitive lies."""
        codes = [digit in self.code for digit in "1357"]
        return np.array([self.line, self.cusp, min(self.turns, 4) / 2, *codes, *self.course])


def primitives_of(trace: Trace, cuts: Sequence[int] | None = None) -> list[Primitive]:
    """The primitives between `cuts`, which by default are the combined segmenter's."""
    cuts = combined_cuts(trace.points) if cuts is None else cuts
    cusps = cusp_points(trace.points).tolist()
    owners = np.searchsorted(cuts, self_crossings(trace.points), side="right") - 1
    crossed = [(first, second) for first, second in owners.tolist() if first != second]
    courses, places = _courses_and_places(trace, np.array(cuts))
    primitives = []
    for index, (start, end) in enumerate(pairwise(cuts)):
        piece = trace.points[start : end + 1]
        line = fitted_curvature(piece) < LINE_CURVATURE
        drawn, slant = redrawn_line(piece) if line else (piece, False)
        crosses_earlier = any(index == later for _, later in crossed)
        primitives.append(
            Primitive(
                direction=direction_category(piece),
                code=reduced_code(sign_codes(drawn)),
                line=line,
                slant=slant,
                length=len(piece),
                cusp=any(start + 2 < point < end - 2 for point in cusps),
                cross=any(index in pair for pair in crossed),
                course=courses[index],
                place=np.append(places[index], crosses_earlier),
            )
        )
    return primitives


def directions_of(primitives: Sequence[Primitive]) -> str:
    return "".join(primitive.direction for primitive in primitives)


def _courses_and_places(trace: Trace, cuts: Array) -> tuple[Array, Array]:
    points = trace.points * trace.scale / trace.scale.max()
    starts, ends = cuts[:-1], cuts[1:]
    at = np.linspace(starts, ends, _MARKS, axis=1)
    marks = np.stack([np.interp(at, np.arange(len(points)), axis) for axis in points.T], axis=2)
    steps = np.diff(marks, axis=1)
    steps /= np.maximum(np.linalg.norm(steps, axis=2, keepdims=True), 1e-9)

    low, high = np.minimum.accumulate(points)[ends], np.maximum.accumulate(points)[ends]
    extent = np.maximum(high - low, 0.2 * (high - low).max(axis=1, keepdims=True) + 1e-9)
    marks = np.concatenate([np.broadcast_to(points[0], (len(ends), 1, 2)), marks], axis=1)
    within = (marks - (low + high)[:, None] / 2) / extent[:, None]
    along = arc_lengths(points) + 1e-9
    aspect, share = np.log(extent[:, 0] / extent[:, 1]), along[starts] / along[ends]
    places = np.column_stack([2 * within.reshape(len(ends), -1), aspect, 2 * share])
    return steps.reshape(len(ends), -1), places
