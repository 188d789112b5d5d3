"""The default method: a small convolutional network, in NumPy, on gradient direction maps.

A letter's Sobel gradients are split into eight pooled planes. Training letters are augmented by
elastic and affine distortion, and in stroke width.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, Self

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from recognition.arrays import Array
from recognition.candidates import softmax
from recognition.learning import AdamW, cross_entropy_gradient
from recognition.letters.reader import LetterSettings, Progress, State

# Direction maps.
GRID = 14
DIRECTIONS = 8
SIDE = 42
_FINE = 64
_BLOCK = 16
# Half the picture's side, in standard deviations of the ink.
_REACH = 2.2

# The network.
BATCH = 128
_LAYERS = ("strokes", "parts", "hidden", "output")
_STROKES, _PARTS, _HIDDEN = 48, 96, 384
_POOLED = (GRID - 2) // 2
_DROPOUT, _SMOOTHING = 0.3, 0.05
_OPTIMISER = AdamW(peak_rate=2.5e-3, weight_decay=0.1, warm_up_steps=50)

# Distortion.
_MARGIN = 16
_BENDS = 512
_ROUND = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))

# Training.
_EPOCHS = 27
_STEPS_PER_CLASS = 12
# The upper bound keeps any training to a few minutes.
_FEWEST_STEPS, _MOST_STEPS = 40, 3600


def squared(ink: Array) -> Array:
    """The cropped ink stretched over a square, as darkness from 0 to 255."""
    picture = ink.view(np.uint8) * np.uint8(255)
    # One axis at a time, since averaging works only where both shrink.
    for size in ((_FINE, len(picture)), (_FINE, _FINE)):
        shrinks = size[0] * size[1] < picture.size
        picture = cv2.resize(
            picture, size, None, 0, 0, cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR
        )
    return picture


def centred(picture: Array) -> Array:
    """Moment normalisation, which a long tail or a speck disturbs less than a bounding box."""
    moments = cv2.moments(picture)
    mass = moments["m00"] or 1.0
    centre = np.array([moments["m10"], moments["m01"]]) / mass
    scale = np.sqrt(np.array([moments["mu20"], moments["mu02"]]) / mass + 1) * (2 * _REACH / SIDE)
    origin = centre - scale * (SIDE - 1) / 2
    back = np.array([[scale[0], 0, origin[0]], [0, scale[1], origin[1]]])
    soft = cv2.GaussianBlur(picture, (5, 5), 1.0, borderType=cv2.BORDER_CONSTANT)
    return cv2.warpAffine(soft, back, (SIDE, SIDE), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)


def direction_maps(pictures: Sequence[Array], aspects: Array) -> Array:
    """Bytes of shape (letters, GRID, GRID, DIRECTIONS + 1), from centred pictures.

    The last map is constant, and holds the width over the height that squaring took away.
    """
    maps = np.empty((len(pictures), GRID, GRID, DIRECTIONS + 1), np.uint8)
    for start in range(0, len(pictures), _BLOCK):
        maps[start : start + _BLOCK, ..., :-1] = _pooled(np.array(pictures[start : start + _BLOCK]))
    maps[..., -1] = (40 + 20 * np.log(aspects).clip(-2, 2))[:, None, None]
    return maps


def _pooled(pictures: Array) -> Array:
    # Stacked into one tall image, with blank rows between, so that each call serves them all.
    tall = np.pad(pictures, ((0, 0), (1, 1), (0, 0))).reshape(-1, SIDE)
    across, down = (
        cv2.Sobel(tall, cv2.CV_32F, *order, borderType=cv2.BORDER_CONSTANT)
        for order in ((1, 0), (0, 1))
    )
    # A gradient is split between the axis and the diagonal on either side of it.
    width, height = np.abs(across), np.abs(down)
    rising, falling = np.abs(across + down), np.abs(across - down)
    parts = (
        np.copysign(np.maximum(width - height, 0), across),
        np.copysign(np.maximum(height - width, 0), down),
        np.copysign(np.maximum(rising - falling, 0), across) * np.float32(0.5**0.5),
        np.copysign(np.maximum(falling - rising, 0), across) * np.float32(0.5**0.5),
    )
    pool = _pooling()
    pooled = [
        pool @ (np.maximum(signed, 0) @ pool.T).reshape(-1, SIDE + 2, GRID)[:, 1:-1]
        for part in parts
        for signed in (part, -part)
    ]
    maps = np.stack(pooled, axis=-1)
    maps /= maps.mean(axis=(1, 2, 3), keepdims=True) + 1e-6
    return np.minimum(np.sqrt(maps) * 40 + 0.5, 255)


@cache
def _pooling() -> Array:
    cell = SIDE / GRID
    offsets = np.arange(SIDE) - ((np.arange(GRID) + 0.5) * cell - 0.5)[:, None]
    weights = np.exp(-0.5 * (offsets / (0.45 * cell)) ** 2)
    # Weights too small to matter would make subnormal numbers, which are slow.
    return np.where(weights > 1e-3, weights, 0).astype(np.float32)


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


class Warper:
    """Bends, slants, turns, thickens and thins squared pictures. It never mirrors them."""

    def __init__(self, side: int, rng: np.random.Generator) -> None:
        self._rng, size = rng, side + 2 * _MARGIN
        grid = np.stack(np.meshgrid(*[np.arange(size, dtype=np.float32)] * 2), axis=-1) - size / 2
        self._fields = []
        for _ in range(_BENDS):
            strength = rng.uniform(0.4, 1.3)
            field = grid.copy()
            for knots, push in ((3, 0.07), (5, 0.035), (9, 0.012)):
                coarse = rng.standard_normal((knots, knots, 2), np.float32) * (
                    push * side * strength
                )
                field += cv2.resize(coarse, (size, size), interpolation=cv2.INTER_CUBIC)
            self._fields.append(field)

    def __call__(self, picture: Array) -> Array:
        slant, turn = self._rng.standard_normal(2) * (0.14, 0.07)
        middle = len(picture) / 2
        linear = np.array([[1, slant - turn, middle], [turn, 1, middle]])
        field = cv2.transform(self._fields[self._rng.integers(_BENDS)], linear)
        warped = cv2.remap(picture, field, None, cv2.INTER_LINEAR)
        pen = self._rng.random()
        if pen < 0.15:
            return cv2.dilate(warped, _ROUND)
        if pen < 0.3:
            # Partly, so that a fine stroke fades and does not vanish.
            return cv2.addWeighted(cv2.erode(warped, _ROUND), 0.8, warped, 0.2, 0)
        return warped


@dataclass(frozen=True, eq=False)
class AutoReader:
    """`sharpness` is the inverse temperature of the softmax (temperature scaling)."""

    network: Network
    sharpness: float = 1.0

    @classmethod
    def fit(
        cls, inks: Sequence[Array], classes: Array, settings: LetterSettings, progress: Progress
    ) -> Self:
        rng, count = np.random.default_rng(settings.seed), int(classes.max()) + 1
        wanted = max(_EPOCHS * len(inks) // BATCH, _STEPS_PER_CLASS * count)
        steps = int(np.clip(wanted, _FEWEST_STEPS, _MOST_STEPS))
        return cls.of(fit_network(_batches(inks, classes, steps, rng), steps, count, rng, progress))

    @classmethod
    def of(cls, network: Network, sharpness: float = 1.0) -> Self:
        """With the weights rounded as they are saved, so that saving changes no answer."""
        return cls.restore(*cls(network, sharpness).state())

    def confidences(self, inks: Sequence[Array]) -> Array:
        return softmax(self.sharpness * self.network.scores(maps_of(inks)).astype(float))

    def state(self) -> State:
        weights = {name: array.astype(np.float16) for name, array in self.network.weights.items()}
        return {"sharpness": self.sharpness}, weights

    @classmethod
    def restore(cls, values: Mapping[str, Any], arrays: Mapping[str, Array]) -> Self:
        weights = {name: array.astype(np.float32) for name, array in arrays.items()}
        return cls(Network(weights), float(values["sharpness"]))


def maps_of(inks: Sequence[Array]) -> Array:
    return direction_maps([centred(squared(ink)) for ink in inks], _aspects(inks))


def _aspects(inks: Sequence[Array]) -> Array:
    return np.array([ink.shape[1] / ink.shape[0] for ink in inks])


def _batches(
    inks: Sequence[Array], classes: Array, steps: int, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    pictures, aspects = [squared(ink) for ink in inks], _aspects(inks)
    warp = Warper(len(pictures[0]), rng)
    # Each class is drawn equally often, however few its samples.
    chances = 1 / np.bincount(classes)[classes]
    chances /= chances.sum()
    for step in range(steps):
        chosen = rng.choice(len(inks), BATCH, p=chances)
        # Widely varied, so that a model trained on stretched letters can read unstretched ones.
        stretched = aspects[chosen] * np.exp(rng.normal(0, 0.3, BATCH))
        # Towards the end more letters are shown as they are, to settle the fine distinctions.
        plain = rng.random(BATCH) < np.interp(step / steps, (0.5, 1), (0.05, 0.7))
        warped = [
            centred(pictures[index] if as_is else warp(pictures[index]))
            for index, as_is in zip(chosen, plain, strict=True)
        ]
        yield direction_maps(warped, stretched), classes[chosen]
