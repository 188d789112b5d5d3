"""The training set: augmented symbols, and negative examples for a reject class."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array
from recognition.curves import arc_lengths, resample, smooth
from recognition.ink.auto.distortion import distort
from recognition.ink.auto.features import shape_features
from recognition.ink.preprocessing import pen_paths
from recognition.ink.sample import Ink

NO_SYMBOL = ""
# Examples of no symbol, for each example of a symbol.
_NO_SYMBOL_SHARE = 0.22

Strokes = list[Array]


@dataclass(frozen=True, eq=False)
class Examples:
    features: Array
    labels: Array

    @classmethod
    def joined(cls, parts: Sequence["Examples"]) -> "Examples":
        return cls(
            np.concatenate([part.features for part in parts]),
            np.concatenate([part.labels for part in parts]),
        )


def make_examples(samples: Sequence[Ink], copies: Sequence[int], seed: int = 0) -> Examples:
    """So many `copies` of each sample, with run-together pairs, fragments and scribbles beside.

    The pairs and fragments are what later lets a line be cut into symbols.
    """
    rng = np.random.default_rng(seed)
    drawings = [pen_paths(sample) for sample in samples]
    sources = np.repeat(np.arange(len(samples)), copies).tolist()
    features = [_varied(drawings[source], rng) for source in sources]
    labels = [samples[source].label or NO_SYMBOL for source in sources]
    for first, second in rng.choice(sources, (round(_NO_SYMBOL_SHARE * len(sources)), 2)):
        kind = rng.random()
        if kind < 0.6:
            strokes = _paired(drawings[first], drawings[second], rng)
        elif kind < 0.8:
            strokes = _fragment(drawings[first], rng)
        else:
            strokes = _scribble(rng)
        features.append(_varied(strokes, rng))
        labels.append(NO_SYMBOL)
    return Examples(np.array(features), np.array(labels))


def _varied(strokes: Strokes, rng: np.random.Generator) -> Array:
    if rng.random() < 0.5:
        strokes = _coarsened(strokes, rng)
    return shape_features(distort(strokes, rng, rng.uniform(0.5, 2.3)))


def _coarsened(strokes: Strokes, rng: np.random.Generator) -> Strokes:
    """Subsampled, as a quick hand on a slow tablet would leave the strokes."""
    spacing = rng.uniform(0.04, 0.13) * np.sqrt(_extent(strokes).prod())
    coarse = []
    for stroke in strokes:
        along = arc_lengths(stroke) / (spacing or 1.0)
        kept = np.diff((along + rng.random()).astype(int), prepend=-1) > 0
        kept[-1] = True
        coarse.append(stroke[kept])
    return coarse


def _paired(first: Strokes, second: Strokes, rng: np.random.Generator) -> Strokes:
    """Two symbols: side by side, stacked, or one the size and at the height of a sign."""
    first, second = _unit_high(first), _unit_high(second)
    kind = rng.random()
    scale = np.exp(rng.normal(0, 0.2 if kind < 0.5 else 0.45))
    if kind < 0.25:
        scale *= 0.7
    (width, height), (other_width, other_height) = _extent(first), _extent(second) * scale
    if kind < 0.25:
        corner = (width - other_width) * rng.uniform(0.3, 1), height + rng.uniform(0, 0.25)
    else:
        corner = width + rng.uniform(-0.1, 0.4), (height - other_height) * rng.random()
    return first + [stroke * scale + corner for stroke in second]


def _unit_high(strokes: Strokes) -> Strokes:
    width, height = _extent(strokes)
    low = np.concatenate(strokes).min(axis=0)
    return [(stroke - low) / (max(height, width / 3) or 1.0) for stroke in strokes]


def _fragment(strokes: Strokes, rng: np.random.Generator) -> Strokes:
    """The left or the right part of a symbol."""
    x = np.concatenate(strokes)[:, 0] * (side := rng.choice([-1, 1]))
    edge = x.min() + rng.uniform(0.25, 0.55) * np.ptp(x)
    pieces = []
    for stroke in strokes:
        inside = np.flatnonzero(stroke[:, 0] * side <= edge)
        runs = np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1)
        pieces += [stroke[run] for run in runs if len(run)]
    return pieces


def _scribble(rng: np.random.Generator) -> Strokes:
    strokes = []
    for _ in range(rng.integers(1, 4)):
        corners = rng.random((rng.integers(2, 12), 2))
        if rng.random() < 0.4:
            corners = np.cumsum(corners - 0.5, axis=0)
        path = resample(corners, 6 * len(corners))
        strokes.append(smooth(path, rng.uniform(0.3, 3)))
    stretch = np.array([np.exp(rng.normal(0.1, 0.4)), 1.0])
    return [stroke * stretch for stroke in strokes]


def _extent(strokes: Strokes) -> Array:
    return np.ptp(np.concatenate(strokes), axis=0)
