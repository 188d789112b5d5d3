"""The network that says how much of each place on a page a pen wrote, and what the rest is.

It is a small U-Net (Ronneberger, Fischer and Brox 2015), run in NumPy. `encode` and `decode` are
written against `Network`, so that training runs the very same graph.

Its input is histograms of oriented gradients (Dalal and Triggs 2005), which do not change with a
stroke's darkness or with a shift of a pixel. A network that had to learn as much from pixels took
many times longer to train.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import cv2
import numpy as np

from forensic.page import Layer
from recognition.arrays import Array
from recognition.modelfile import ModelFile

MODEL_PATH = Path(__file__).parents[1] / "models" / "separation.model"
MODEL_KIND = "page-separation"
_DIRECTIONS = 16
CHANNELS = _DIRECTIONS + 5
_LEAST_SLOPE = 40
_SQUARE_ON = 0.07  # The tangent of 4 degrees. The stems and bars of type are as true as this.
_FLOOR = 20  # Added to a stroke's darkness before dividing by it, so that noise stays faint.

CELL = 16  # Pixels to one place of the coarse features.
_BAND_NUMBERS = 120_000  # Patches are unfolded in bands that stay in the processor's cache.
_ROOT = np.sqrt(np.arange(256, dtype=np.float32) / 255)

# Toom-Cook interpolation at these points and infinity (Lavin and Gray 2016).
_TILE, _POINTS = 4, (0, 1, -1, 2, -0.5)


def _powers(count: int) -> Array:
    return np.vstack([np.vander(_POINTS, count, increasing=True), np.eye(count)[-1]])


_OF_WEIGHTS, _OF_PRODUCTS = _powers(3), _powers(_TILE).T.astype(np.float32, order="C")
_OF_ROWS = np.linalg.inv(_powers(_TILE + 2)).T.astype(np.float32, order="C")

# In the order of the network's outputs. The last is ruling.
LAYERS = (Layer.WRITING, Layer.PRINT, Layer.STAMP, Layer.GROUND, Layer.SCRIBBLE, Layer.OTHER)
_SUSPECT, _SUSPECT_PIXELS = 0.5, 120
_SUSPECT_GROUND, _SUSPECT_SPECKS = 0.3, 18
_CONTEXT = 4  # Cells above and below a mark that bear on how it is cut.


class Convolution(NamedTuple):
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
    "eighth": Convolution(CHANNELS, 40, 4, 2),
    "eighth again": Convolution(40, 40),
    "coarse": Convolution(40, 64, 3, 2),
    "coarse again": Convolution(64, 64),
    "wide": Convolution(64, 80, 3, 2),
    "wide again": Convolution(80, 80),
    "to coarse": Convolution(80, 4 * 64, 1),
    "coarse out": Convolution(64, 64, 1),
}
DECODER = {
    "context": Convolution(64, 64),
    "to eighth": Convolution(64, 4 * 40, 1),
    "eighth out": Convolution(40, 48),
    "to quarter": Convolution(48, 4 * 32, 1),
    "quarter": Convolution(CHANNELS, 32),
    "quarter out": Convolution(32, 32),
    "to half": Convolution(32, 4 * 16, 1),
    "detail": Convolution(2, 16, 4, 2),
    "half out": Convolution(16, 16),
    "share": Convolution(16, 4, 1, hidden=False),
}


SHAPES = {
    **ENCODER,
    **DECODER,
    # The heads that classify cells and pixels, under their names in the model file.
    "glance": Convolution(64, len(LAYERS), 1, hidden=False),
    "kind": Convolution(32, len(LAYERS), 1, hidden=False),
}


class Network(Protocol):
    def layer(self, name: str, features: Any) -> Any: ...

    def pixel_shuffle(self, features: Any) -> Any:
        """Twice the height and width, from a quarter of the channels each."""


@dataclass(frozen=True, eq=False)
class NumpyNetwork:
    """Features are (height, width, channels) float32; weights (kernel, kernel, inputs, outputs)."""

    shapes: Mapping[str, Convolution]
    arrays: Mapping[str, Array]

    @classmethod
    def of(cls, shapes: Mapping[str, Convolution], stored: Mapping[str, Array]) -> "NumpyNetwork":
        return cls(shapes, {name: array.astype(np.float32) for name, array in stored.items()})

    def layer(self, name: str, features: Array) -> Array:
        shape, weights = self.shapes[name], self.arrays[f"{name}.weights"]
        kernel, stride, pad = shape.kernel, shape.stride, shape.padding
        height, width = ((side + 2 * pad - kernel) // stride + 1 for side in features.shape[:2])
        winograd = (kernel, stride) == (3, 1)
        spare = -height % _TILE if winograd else 0
        if pad:
            features = cv2.copyMakeBorder(features, pad, pad + spare, pad, pad, cv2.BORDER_CONSTANT)
        result = np.empty((height + spare, width * shape.outputs), np.float32)
        offsets = np.tile(self.arrays[f"{name}.offsets"], width)
        features = np.ascontiguousarray(features, np.float32).reshape(*features.shape[:2], -1)
        for band in (_winograd if winograd else _unfolded)(features, weights, stride, result):
            band += offsets
            if shape.hidden:
                cv2.threshold(band, 0, 0, cv2.THRESH_TOZERO, band)
        return result[:height].reshape(height, width, -1)

    def pixel_shuffle(self, features: Array) -> Array:
        height, width, _ = features.shape
        return (
            features.reshape(height, width, 2, -1).swapaxes(1, 2).reshape(2 * height, 2 * width, -1)
        )


def _unfolded(features: Array, weights: Array, stride: int, result: Array) -> Iterator[Array]:
    """Fills the result by im2col, and yields each band of it while that is still in the cache."""
    kernel, outputs = len(weights), weights.shape[-1]
    runs, weights = _runs(features, kernel, stride), weights.reshape(-1, outputs)
    rows = max(1, _BAND_NUMBERS // (runs.shape[1] * max(weights.shape)))
    patches = np.empty((rows, runs.shape[1], kernel), runs.dtype)
    for top in range(0, len(result), rows):
        band = result[top : top + rows]
        unfolded = patches[: len(band)] if kernel > 1 else runs[top * stride :: stride][:rows]
        for down in range(kernel if kernel > 1 else 0):
            unfolded[..., down] = runs[top * stride + down :: stride][: len(band)]
        unfolded = unfolded.view(np.float32).reshape(-1, len(weights))
        np.matmul(unfolded, weights, out=band.reshape(-1, outputs))
        yield band


def _winograd(features: Array, weights: Array, stride: int, result: Array) -> Iterator[Array]:
    """As `_unfolded` with half the products, by Winograd's F(4, 3) down the columns."""
    size, outputs = len(_OF_ROWS), weights.shape[-1]
    weights = (_OF_WEIGHTS @ weights.reshape(3, -1)).astype(np.float32).reshape(size, -1, outputs)
    mixed = np.empty((size, *features.shape[1:]), np.float32)
    runs = _runs(mixed, 3, stride)
    for top in range(0, len(result), _TILE):
        rows = features[top : top + size].reshape(size, -1)
        np.matmul(_OF_ROWS, rows, out=mixed.reshape(size, -1))
        products = runs.copy().view(np.float32).reshape(size, runs.shape[1], -1) @ weights
        yield np.matmul(_OF_PRODUCTS, products.reshape(size, -1), out=result[top : top + _TILE])


def _runs(features: Array, kernel: int, stride: int) -> Array:
    """A view with each row of each patch as one item, which NumPy copies far faster."""
    height, width, channels = features.shape
    pixel, shape = channels * features.itemsize, (height, (width - kernel) // stride + 1)
    return np.ndarray(shape, f"V{kernel * pixel}", features, 0, (width * pixel, stride * pixel))


def encode(network: Network, edges: Any) -> tuple[Any, Any]:
    """From `edge_histograms`, features at an eighth and a sixteenth of the page's resolution."""
    eighth = network.layer("eighth", edges)
    eighth = eighth + network.layer("eighth again", eighth)
    coarse = network.layer("coarse", eighth)
    coarse = coarse + network.layer("coarse again", coarse)
    wide = network.layer("wide", coarse)
    wide = wide + network.layer("wide again", wide)
    coarse = coarse + network.pixel_shuffle(network.layer("to coarse", wide))
    return eighth, coarse + network.layer("coarse out", coarse)


def decode(network: Network, picture: Any, edges: Any, encoded: tuple[Any, Any]) -> tuple[Any, Any]:
    """One logit for each pixel, and the features at a quarter of the resolution behind it."""
    eighth, coarse = encoded
    coarse = coarse + network.layer("context", coarse)
    eighth = eighth + network.pixel_shuffle(network.layer("to eighth", coarse))
    eighth = network.layer("eighth out", eighth)
    quarter = network.layer("quarter", edges) + network.pixel_shuffle(
        network.layer("to quarter", eighth)
    )
    quarter = quarter + network.layer("quarter out", quarter)
    half = network.layer("detail", picture) + network.pixel_shuffle(
        network.layer("to half", quarter)
    )
    return network.pixel_shuffle(network.layer("share", network.layer("half out", half))), quarter


def edge_histograms(darkness: Array) -> Array:
    """(height / 4, width / 4, CHANNELS) float32, from darkness whose sides are multiples of four.

    After the directions come edges that are truly upright and truly level; then the mean darkness
    and the stroke's own, and the first as a share of the second.
    """
    height, width = darkness.shape
    peak = cv2.dilate(darkness, np.ones((5, 5), np.uint8))
    across, down = cv2.spatialGradient(darkness)
    at = np.flatnonzero(
        cv2.add(cv2.convertScaleAbs(across), cv2.convertScaleAbs(down)) > _LEAST_SLOPE
    )
    at = at.astype(np.int32)
    counts = np.zeros((height // 4, width // 4, CHANNELS), np.float32)
    if len(at):
        across, down = (part.take(at).astype(np.float32) for part in (across, down))
        strength, angle = (part.ravel() for part in cv2.cartToPolar(across, down))
        strength /= (peak.take(at) + np.float32(_FLOOR)) * 16
        turn = angle * np.float32(_DIRECTIONS / (2 * np.pi))
        lower = turn.astype(np.int32)
        upper_share = strength * (turn - np.floor(turn))
        y = at // width
        square = ((y >> 2) * (width // 4) + ((at - y * width) >> 2)) * CHANNELS
        flat = counts.ravel()
        np.add.at(flat, square + (lower & _DIRECTIONS - 1), strength - upper_share)
        np.add.at(flat, square + (lower + 1 & _DIRECTIONS - 1), upper_share)
        across, down = np.abs(across), np.abs(down)
        true = np.flatnonzero(np.minimum(across, down) < _SQUARE_ON * np.maximum(across, down))
        np.add.at(flat, square[true] + _DIRECTIONS + (down[true] > across[true]), strength[true])
    mean, own = _quartered(darkness), _quartered(peak)
    counts[..., -3], counts[..., -2], counts[..., -1] = mean / 255, own / 255, mean / (own + _FLOOR)
    return np.sqrt(counts, out=counts)


def _quartered(levels: Array) -> Array:
    for _ in range(2):  # Exact halves are much quicker than a quarter at once.
        levels = cv2.resize(levels, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    return levels.astype(np.float32)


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


@cache
def separation_model() -> ModelFile:
    return ModelFile.load(MODEL_PATH, MODEL_KIND)


@dataclass(frozen=True, eq=False)
class CellScores:
    """For each cell of 16 pixels, the share of each of `LAYERS`, and how much strokes cover."""

    shares: Array
    cover: Array

    @classmethod
    def of(cls, darkness: Array, strokes: Array) -> "CellScores":
        """By the network's first half alone, passing over rows and margins without strokes."""
        cover = cell_means(strokes, CELL)
        rows, columns = (_widened(cover.max(axis=axis) > 0, 1) for axis in (1, 0))
        shares = np.zeros((*cover.shape, len(LAYERS)), np.float32)
        if len(rows):
            left, right = columns[0], columns[-1] + 1
            kept = darkness[_pixels(rows, len(darkness)), CELL * left : CELL * right]
            coarse = encode(_network(), edge_histograms(padded(kept)))[-1]
            logits = _network().layer("glance", coarse)
            shares[rows, left:right] = softmax(logits[: len(rows), : right - left])
        return cls(shares, cover)

    @property
    def clutter(self) -> Array:
        """Ruling is not counted: a writer's own dashes and underlines look like it."""
        return self.shares[..., 1:-1].sum(axis=2)

    @property
    def written(self) -> float:
        """The share of all the strokes that a pen seems to have made."""
        return float((self.shares[..., 0] * self.cover).sum() / max(self.cover.sum(), 1e-6))

    def suspects_clutter(self) -> bool:
        """Whether the page is worth a closer look."""
        doubted = (self.clutter > _SUSPECT) & (self.cover > 0)
        _, patches = cv2.connectedComponents(doubted.view(np.uint8))
        weights = self.cover * self.clutter**3 * doubted
        largest = np.bincount(patches.ravel(), weights.ravel()).max() * CELL**2
        ground = self.shares[..., LAYERS.index(Layer.GROUND)] > _SUSPECT_GROUND
        return bool(largest > _SUSPECT_PIXELS or np.sum(ground[self.cover > 0]) >= _SUSPECT_SPECKS)


def segment(darkness: Array, wanted: Array) -> tuple[Array, Array]:
    """The pen's share of each pixel's darkness, 0 to 1, and the likeliest `Layer` of the rest.

    Only rows that hold some of the mask `wanted` are worked out.
    """
    rows = _pixels(_widened(cell_means(wanted, CELL).max(axis=1) > 0, _CONTEXT), len(darkness))
    part, cut = padded(darkness[rows]), np.s_[: len(rows), : darkness.shape[1]]
    edges = edge_histograms(part)
    logits, features = decode(_network(), as_picture(part), edges, encode(_network(), edges))
    kinds = cv2.blur(softmax(_network().layer("kind", features)[..., 1:]), (5, 5))
    likeliest = np.array(LAYERS[1:], np.uint8)[kinds.argmax(axis=2)]
    share, layers = np.ones(darkness.shape, np.float32), np.zeros(darkness.shape, np.uint8)
    share[rows] = 0.5 + 0.5 * np.tanh(logits[..., 0][cut] / 2)
    layers[rows] = likeliest.repeat(4, axis=0).repeat(4, axis=1)[cut]
    return share, layers


def cell_means(mask: Array, side: int) -> Array:
    """The share of each square of `side` pixels that the mask covers."""
    height, width = mask.shape
    edges = 0, -height % side, 0, -width % side
    totals = cv2.integral(cv2.copyMakeBorder(mask.view(np.uint8), *edges, cv2.BORDER_CONSTANT))
    return np.diff(np.diff(totals[::side, ::side], axis=0), axis=1).astype(np.float32) / side**2


@cache
def _network() -> NumpyNetwork:
    return NumpyNetwork.of(SHAPES, separation_model().arrays)


def _widened(flags: Array, by: int) -> Array:
    return np.flatnonzero(np.convolve(flags, np.ones(2 * by + 1))[by:-by])


def _pixels(cells: Array, limit: int) -> Array:
    pixels = (CELL * cells[:, None] + np.arange(CELL)).ravel()
    return pixels[pixels < limit]
