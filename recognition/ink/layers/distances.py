"""How far a character lies from a model: by its codes, and by superimposing its points."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from recognition.arrays import Array
from recognition.curves import resample
from recognition.ink.layers.observations import Runs

Variants = tuple[tuple[tuple[Runs, ...], ...], ...]
"""The ways in which a letter was coded, indexed by stroke, then by axis."""


def variants_of(samples: Iterable[Runs]) -> tuple[Runs, ...]:
    """One variant for each string of codes, with its mean lengths rounded down."""
    groups: dict[tuple[int, ...], list[tuple[int, ...]]] = {}
    for sample in samples:
        codes, lengths = zip(*sample, strict=True)
        groups.setdefault(codes, []).append(lengths)
    return tuple(
        tuple(zip(codes, (sum(run) // len(run) for run in zip(*group, strict=True)), strict=True))
        for codes, group in groups.items()
    )


@lru_cache(maxsize=2**16)
def stroke_distance(first: Runs, second: Runs) -> int:
    """Differences in run length, with the shorter sequence padded where that costs least."""
    short, long = sorted((first, second), key=len)
    spare = len(long) - len(short)
    # least[n] is the cheapest way through the runs so far with n fillers placed.
    least = [0]
    for _, length in long[:spare]:
        least.append(least[-1] + length)
    for place, (code, length) in enumerate(short):
        for fillers in range(spare + 1):
            other_code, other = long[place + fillers]
            cost = least[fillers] + (abs(length - other) if code == other_code else length + other)
            least[fillers] = min(cost, least[fillers - 1] + other) if fillers else cost
    return least[-1]


def code_distance(codes: Sequence[Sequence[Runs]], model: Variants) -> int:
    """The sum, over strokes and both axes, of the distance to the closest variant."""
    return sum(
        min(stroke_distance(axis, variant) for variant in variants)
        for stroke, stored in zip(codes, model, strict=True)
        for axis, variants in zip(stroke, stored, strict=True)
    )


def superimposed_distance(unknown: Sequence[Array], reference: Sequence[Array]) -> float:
    """Mean city-block distance between corresponding points, once the boxes share a centre."""
    paired = [resample(own, len(other)) for own, other in zip(unknown, reference, strict=True)]
    shift = _centre(reference) - _centre(unknown)
    return float(np.abs(np.concatenate(paired) + shift - np.concatenate(reference)).sum(1).mean())


def _centre(strokes: Sequence[Array]) -> Array:
    points = np.concatenate(strokes)
    return (points.min(axis=0) + points.max(axis=0)) / 2
