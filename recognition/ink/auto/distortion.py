"""Data augmentation for ink: random elastic and affine distortion, imitating other hands."""

from collections.abc import Sequence

import numpy as np

from recognition.arrays import Array

# Bends of the whole shape, of its parts, and tremor: radians per unit of size, and displacement.
_WAVES = np.repeat([(3.0, 0.040), (7.0, 0.016), (18.0, 0.005)], 4, axis=0)


def distort(
    strokes: Sequence[Array], rng: np.random.Generator, strength: float = 1.0
) -> list[Array]:
    """The strokes bent, slanted, stretched and turned, and each a little off its place.

    Points keep their number and order, and the whole keeps its rough size and position.
    """
    counts = [len(stroke) for stroke in strokes]
    points = np.concatenate(strokes)[:, :2]
    low, high = points.min(axis=0), points.max(axis=0)
    extent = high - low
    size = float(np.sqrt(max(extent.min(), extent.max() / 3) * extent.max())) or 1.0
    points = (points - (low + high) / 2) / size

    waves = rng.standard_normal((2, len(_WAVES))) * _WAVES[:, 0] / np.sqrt(2)
    pushes = rng.standard_normal((len(_WAVES), 2)) * _WAVES[:, 1:] * strength
    points = points + np.sin(points @ waves + rng.uniform(0, 2 * np.pi, len(_WAVES))) @ pushes
    points += np.repeat(rng.standard_normal((len(counts), 2)) * 0.012 * strength, counts, axis=0)

    stretch, slant, turn = rng.standard_normal(3) * (0.11, 0.13, 0.07) * strength
    linear = np.array([[np.exp(stretch), turn], [slant - turn, np.exp(-stretch)]])
    points = points @ linear * size + (low + high) / 2
    ends = np.cumsum(counts)
    return [points[end - count : end] for end, count in zip(ends, counts, strict=True)]
