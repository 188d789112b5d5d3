"""A small convolutional network over direction maps, in NumPy."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from recognition.arrays import Array
from recognition.learning import AdamW, cross_entropy_gradient
from recognition.letters.directions import DIRECTIONS, GRID

BATCH = 128
_LAYERS = ("strokes", "parts", "hidden", "output")
_STROKES, _PARTS, _HIDDEN = 48, 96, 384
_POOLED = (GRID - 2) // 2
_DROPOUT, _SMOOTHING = 0.3, 0.05
_OPTIMISER = AdamW(peak_rate=2.5e-3, weight_decay=0.1, warm_up_steps=50)


class _Pass(NamedTuple):
    """A forward pass: each layer's input, and the pooling's argmax for backpropagation."""

    inputs: list[Array]
    winners: Array
    pooled: Array
    scores: Array


@dataclass(frozen=True, eq=False)
class Network:
    """3x3 convolution, 2x2 max pooling, 3x3 convolution and two dense layers, with ReLU."""

    weights: Mapping[str, Array]

    def scores(self, maps: Array) -> Array:
        """Log-scale scores, a row per letter and a column per class."""
        starts = range(0, len(maps), BATCH)
        return np.concatenate([self._forward(maps[at : at + BATCH]).scores for at in starts])

    def _apply(self, layer: str, inputs: Array) -> Array:
        outputs = inputs @ self.weights[layer]
        outputs += self.weights[f"{layer}_bias"]
        return outputs

    def _forward(self, maps: Array, keep: Array | float = 1.0) -> _Pass:
        count = len(maps)
        # The four places of a pooling cell come first, so the maximum runs over whole blocks.
        patches = (
            _patches(maps).reshape(count, _POOLED, 2, _POOLED, 2, -1).transpose(2, 4, 0, 1, 3, 5)
        )
        first = patches.astype(np.float32, order="C").reshape(-1, patches.shape[-1])
        first -= 25
        first *= 1 / 35
        strokes = (first @ self.weights["strokes"]).reshape(4, -1, _STROKES)
        highest = strokes.max(axis=0)
        pooled = np.maximum(highest + self.weights["strokes_bias"], 0)
        second = _patches(pooled.reshape(count, _POOLED, _POOLED, -1)).reshape(-1, 9 * _STROKES)
        parts = np.maximum(self._apply("parts", second), 0).reshape(count, -1)
        hidden = np.maximum(self._apply("hidden", parts), 0) * keep
        scores = self._apply("output", hidden)
        return _Pass([first, second, parts, hidden], strokes == highest, pooled, scores)

    def gradients(self, maps: Array, classes: Array, rng: np.random.Generator) -> dict[str, Array]:
        """Backpropagation of label-smoothed cross-entropy, with dropout before the last layer."""
        count = len(maps)
        keep = (rng.random((count, _HIDDEN)) > _DROPOUT) / np.float32(1 - _DROPOUT)
        (first, second, parts, hidden), winners, pooled, scores = self._forward(maps, keep)
        output = cross_entropy_gradient(scores, classes, _SMOOTHING)
        at_hidden = output @ self.weights["output"].T * keep * (hidden > 0)
        at_parts = (at_hidden @ self.weights["hidden"].T * (parts > 0)).reshape(-1, _PARTS)
        side = _POOLED - 2
        spread = (at_parts @ self.weights["parts"].T).reshape(count, side, side, 3, 3, -1)
        at_pooled = np.zeros((count, _POOLED, _POOLED, _STROKES), spread.dtype)
        for row, column in np.ndindex(3, 3):
            at_pooled[:, row : row + side, column : column + side] += spread[:, :, :, row, column]
        gated = at_pooled.reshape(pooled.shape) * (pooled > 0)
        # Blank paper ties all four places.
        shared = gated / winners.sum(axis=0, dtype=np.uint8)
        at_strokes = (winners * shared).reshape(-1, _STROKES)
        return {
            "strokes": first.T @ at_strokes,
            "strokes_bias": gated.sum(axis=0),
            "parts": second.T @ at_parts,
            "parts_bias": at_parts.sum(axis=0),
            "hidden": parts.T @ at_hidden,
            "hidden_bias": at_hidden.sum(axis=0),
            "output": hidden.T @ output,
            "output_bias": output.sum(axis=0),
        }


def new_network(classes: int, rng: np.random.Generator) -> Network:
    inputs = (9 * (DIRECTIONS + 1), 9 * _STROKES, (_POOLED - 2) ** 2 * _PARTS, _HIDDEN)
    outputs = (_STROKES, _PARTS, _HIDDEN, classes)
    weights = {}
    for layer, shape in zip(_LAYERS, zip(inputs, outputs, strict=True), strict=True):
        weights[layer] = rng.standard_normal(shape, np.float32) / shape[0] ** 0.5
        weights[f"{layer}_bias"] = np.zeros(shape[1], np.float32)
    return Network(weights)


def fit_network(
    batches: Iterable[tuple[Array, Array]],
    steps: int,
    classes: int,
    rng: np.random.Generator,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Network:
    """AdamW over `steps` batches of maps and class numbers, with a rate that falls to zero."""
    network = new_network(classes, rng)
    # Once a block this large is freed, glibc stops handing each step's arrays back to the system.
    np.empty(30 * 2**20, np.uint8)
    gradients = (network.gradients(maps, numbers, rng) for maps, numbers in batches)
    _OPTIMISER.train(network.weights, gradients, steps, progress)
    return network


def _patches(maps: Array) -> Array:
    """Every 3x3 window, as (letters, rows, columns, 9 * channels)."""
    count, side, _, channels = maps.shape
    rows = np.ascontiguousarray(maps).reshape(count, side, -1)
    windows = sliding_window_view(rows, (3, 3 * channels), axis=(1, 2))[:, :, ::channels]
    return windows.reshape(count, side - 2, side - 2, -1)
