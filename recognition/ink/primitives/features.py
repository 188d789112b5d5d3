"""What is measured on each primitive, and the training examples that are made of it.

Examples are augmented with distorted copies, whose cuts fall in other places.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from recognition.arrays import Array
from recognition.curves import arc_lengths, resample
from recognition.ink.auto.distortion import distort
from recognition.ink.primitives.segmenters import combined_cuts
from recognition.ink.primitives.trace import (
    LINE_CURVATURE,
    Trace,
    cusp_points,
    direction_category,
    fitted_curvature,
    joined_path,
    redrawn_line,
    reduced_code,
    self_crossings,
    sign_codes,
    whole_trace,
)
from recognition.ink.sample import Ink
from recognition.support.errors import UnsuitableError

_MARKS = 5

# Beyond this it is a word or a scribble: the longest published string has eight.
MOST_PRIMITIVES = 32
_COPY_POINTS, _END_POINTS = 160, 5
_DISTORTION = 1.4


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


@dataclass(frozen=True)
class Example:
    label: str
    primitives: Sequence[Primitive]
    source: int
    """The sample that it is, or is a copy of."""


def cut_symbol(ink: Ink) -> list[Primitive] | str:
    """The primitives of a finished symbol, or why it has none."""
    trace = whole_trace(ink)
    if trace.is_dot:
        return "It is a dot, which has no primitives. Use the method 'auto' for dots."
    primitives = primitives_of(trace)
    if len(primitives) > MOST_PRIMITIVES:
        return f"It has over {MOST_PRIMITIVES} primitives. Give one symbol a sample."
    return primitives


def with_copies(samples: Sequence[Ink], per_label: int) -> Iterator[tuple[int, Ink]]:
    """Each sample with its number, followed by enough copies to give its label `per_label`."""
    counts = Counter(sample.label for sample in samples)
    random = np.random.default_rng(0)
    for number, sample in enumerate(samples):
        yield number, sample
        path = resample(joined_path(sample)[:, :2], _COPY_POINTS)
        for _ in range(round(per_label / counts[sample.label]) - 1):
            moved = distort([_other_ends(path, random)], random, _DISTORTION)
            yield number, replace(sample, strokes=tuple(moved))


def cut_examples(samples: Sequence[Ink], per_label: int) -> list[Example]:
    """Samples that cannot be cut are passed over, but each label must keep one."""
    examples = []
    refusals: dict[str | None, str] = {}
    for number, sample in with_copies(samples, per_label):
        cut = cut_symbol(sample)
        if isinstance(cut, str):
            refusals.setdefault(sample.label, cut)
        else:
            examples.append(Example(str(sample.label), cut, number))
    learned = {example.label for example in examples}
    for label, reason in refusals.items():
        if label not in learned:
            raise UnsuitableError(f"No sample of {label!r} can be cut into primitives. {reason}")
    return examples


def _other_ends(path: Array, random: np.random.Generator) -> Array:
    """Begun and ended a little early or late: that is where hands differ most in their cuts."""
    for _ in range(2):
        change = round(random.normal(0, _END_POINTS))
        if change > 0:
            step = complex(*(path[0] - path[2])) / 2
            curl = np.cumsum(step * np.exp(1j * random.normal(0, 0.3) * np.arange(1, change + 1)))
            path = np.vstack([path[0] + np.column_stack([curl.real, curl.imag])[::-1], path])
        path = path[max(0, -change) :][::-1]
    return path
