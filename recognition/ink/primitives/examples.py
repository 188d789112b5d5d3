"""Training examples, augmented with distorted copies whose cuts fall in other places."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from recognition.arrays import Array
from recognition.curves import resample
from recognition.ink.auto.distortion import distort
from recognition.ink.primitives.features import Primitive, primitives_of
from recognition.ink.primitives.trace import joined_path, whole_trace
from recognition.ink.sample import Ink
from recognition.support.errors import UnsuitableError

# Beyond this it is a word or a scribble: the longest published string has eight.
MOST_PRIMITIVES = 32
_COPY_POINTS, _END_POINTS = 160, 5
_DISTORTION = 1.4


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
