"""A small convolutional network of the U-Net kind (Ronneberger, Fischer and Brox 2015), in NumPy.

`encode` and `decode` are written against `Network`, so that training runs the very same graph.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from forensic.cleaning.edges import CHANNELS
from recognition.arrays import Array

CELL = 16  # Pixels to one place of the coarse features.
_BAND_NUMBERS = 120_000  # Patches are unfolded in bands that stay in the processor's cache.
_ROOT = np.sqrt(np.arange(256, dtype=np.float32) / 255)


class Shape(NamedTuple):
    """A convolution. A `hidden` one is followed by a rectifier."""

    inputs: int
    outputs: int
    kernel: int = 3
    stride: int = 1
    hidden: bool = True

    @property
    def padding(self) -> int:
        return (self.kernel - self.stride + 1) // 2


ENCODER = {
    "eighth": Shape(CHANNELS, 40, 4, 2),
    "eighth again": Shape(40, 40),
    "coarse": Shape(40, 64, 3, 2),
    "coarse again": Shape(64, 64),
    "wide": Shape(64, 80, 3, 2),
    "wide again": Shape(80, 80),
    "to coarse": Shape(80, 4 * 64, 1),
    "coarse out": Shape(64, 64, 1),
}
DECODER = {
    "context": Shape(64, 64),
    "to eighth": Shape(64, 4 * 40, 1),
    "eighth out": Shape(40, 48),
    "to quarter": Shape(48, 4 * 32, 1),
    "quarter": Shape(CHANNELS, 32),
    "quarter out": Shape(32, 32),
    "to half": Shape(32, 4 * 16, 1),
    "detail": Shape(2, 16, 4, 2),
    "half out": Shape(16, 16),
    "share": Shape(16, 4, 1, hidden=False),
}


class Network(Protocol):
    def layer(self, name: str, features: Any) -> Any: ...

    def spread(self, features: Any) -> Any:
        """Twice the height and width, from a quarter of the channels each (pixel shuffle)."""


def encode(network: Network, edges: Any) -> tuple[Any, Any]:
    """From `edge_histograms`, features at an eighth and a sixteenth of the page's resolution."""
    eighth = network.layer("eighth", edges)
    eighth = eighth + network.layer("eighth again", eighth)
    coarse = network.layer("coarse", eighth)
    coarse = coarse + network.layer("coarse again", coarse)
    wide = network.layer("wide", coarse)
    wide = wide + network.layer("wide again", wide)
    coarse = coarse + network.spread(network.layer("to coarse", wide))
    return eighth, coarse + network.layer("coarse out", coarse)


def decode(network: Network, picture: Any, edges: Any, encoded: tuple[Any, Any]) -> tuple[Any, Any]:
    """One logit for each pixel, and the features at a quarter of the resolution behind it."""
    eighth, coarse = encoded
    coarse = coarse + network.layer("context", coarse)
    eighth = eighth + network.spread(network.layer("to eighth", coarse))
    eighth = network.layer("eighth out", eighth)
    quarter = network.layer("quarter", edges) + network.spread(network.layer("to quarter", eighth))
    quarter = quarter + network.layer("quarter out", quarter)
    half = network.layer("detail", picture) + network.spread(network.layer("to half", quarter))
    return network.spread(network.layer("share", network.layer("half out", half))), quarter


def padded(darkness: Array) -> Array:
    """To whole pairs of cells, as the network needs."""
    height, width = darkness.shape
    edges = 0, -height % (2 * CELL), 0, -width % (2 * CELL)
    return cv2.copyMakeBorder(darkness, *edges, cv2.BORDER_CONSTANT)


def as_picture(darkness: Array) -> Array:
    """(height, width, 2): the root of the darkness, and its share of the darkest nearby."""
    nearby = cv2.add(cv2.dilate(darkness, np.ones((9, 9), np.uint8)), 20)
    return cv2.merge([cv2.LUT(darkness, _ROOT), cv2.divide(darkness, nearby, dtype=cv2.CV_32F)])


def softmax(logits: Array) -> Array:
    odds = np.exp(logits - logits.max(axis=-1, keepdims=True))
    return odds / odds.sum(axis=-1, keepdims=True)


@dataclass(frozen=True, eq=False)
class Fitted:
    """Features are (height, width, channels) float32; weights (kernel, kernel, inputs, outputs)."""

    shapes: Mapping[str, Shape]
    arrays: Mapping[str, Array]

    @classmethod
    def of(cls, shapes: Mapping[str, Shape], stored: Mapping[str, Array]) -> "Fitted":
        return cls(shapes, {name: array.astype(np.float32) for name, array in stored.items()})

    def layer(self, name: str, features: Array) -> Array:
        shape = self.shapes[name]
        weights = self.arrays[f"{name}.weights"].reshape(-1, shape.outputs)
        if pad := shape.padding:
            features = cv2.copyMakeBorder(features, pad, pad, pad, pad, cv2.BORDER_CONSTANT)
        window = (shape.kernel, shape.kernel, shape.inputs)
        patches = sliding_window_view(features, window)[:: shape.stride, :: shape.stride]
        height, width = patches.shape[:2]
        result = np.empty((height, width * shape.outputs), np.float32)
        offsets = np.tile(self.arrays[f"{name}.offsets"], width)
        rows = max(1, _BAND_NUMBERS // (width * len(weights)))
        for top in range(0, height, rows):
            band = result[top : top + rows]
            unfolded = np.ascontiguousarray(patches[top : top + rows]).reshape(-1, len(weights))
            np.matmul(unfolded, weights, out=band.reshape(-1, shape.outputs))
            band += offsets
            if shape.hidden:
                cv2.threshold(band, 0, 0, cv2.THRESH_TOZERO, band)
        return result.reshape(height, width, -1)

    def spread(self, features: Array) -> Array:
        height, width, _ = features.shape
        return (
            features.reshape(height, width, 2, -1).swapaxes(1, 2).reshape(2 * height, 2 * width, -1)
        )
