"""The connected marks of a page, each classified as a whole by a small perceptron.

Type repeats its letters exactly and stands them on a true line, which the network sees too little
of the page to know. A mark is also judged by its neighbours, and by all marks in the same ink.
"""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from forensic.cleaning.measures import components
from forensic.cleaning.network import CELL, LAYERS, Convolution, Network, NumpyNetwork, softmax
from recognition.arrays import Array
from recognition.distances import unit_rows
from recognition.modelfile import ModelFile

MODEL_PATH = Path(__file__).parents[1] / "models" / "marks.model"


MODEL_KIND = "mark-sorting"


FAINTEST = 18  # The darkness of the faintest mark that is classified.


_WIDTH = 96


_LEAST_AREA, _MOST_MARKS = 4, 12_000
_PATCH = 12
_NEIGHBOURS = 12
_MOST_TWINS, _MOST_KIN = 900, 300
_SLOPES = np.tan(np.radians(np.arange(-3, 3.1, 0.5))).astype(np.float32)


@dataclass(frozen=True, eq=False)
class Blobs:
    """The marks' pixels: `at` indexes the flattened page, and `owner` numbers each one's mark."""

    shape: tuple[int, int]
    at: Array
    owner: Array
    boxes: Array

    @classmethod
    def of(cls, darkness: Array, faintest: float) -> "Blobs":
        """Each stroke ends at about half its own darkness, so faint marks count as dark ones do."""
        limits = np.maximum(0.4 * np.arange(256), faintest).clip(0, 255).astype(np.uint8)
        mask = darkness > cv2.LUT(cv2.dilate(darkness, np.ones((5, 5), np.uint8)), limits)
        labels, boxes, _ = components(mask)
        areas = boxes[:, cv2.CC_STAT_AREA]
        kept = areas >= max(
            _LEAST_AREA, np.sort(areas)[-_MOST_MARKS:][0] + (len(areas) > _MOST_MARKS)
        )
        kept[0] = False
        at = np.flatnonzero(mask)
        owner = labels.take(at)
        return cls(
            mask.shape, at[kept[owner]], (kept.cumsum() - 1)[owner[kept[owner]]], boxes[kept]
        )

    @property
    def areas(self) -> Array:
        return self.boxes[:, cv2.CC_STAT_AREA]

    def mean(self, values: Array) -> Array:
        """For each mark, from a value for each of its pixels."""
        return np.bincount(self.owner, values, len(self.boxes)) / self.areas

    def painted(self, values: Array) -> Array:
        """A picture in which each mark has its own value, and paper 0."""
        picture = np.zeros(self.shape, values.dtype)
        picture.put(self.at, values[self.owner])
        return picture


@dataclass(frozen=True, eq=False)
class MarkScores:
    """`shares` has a row for each mark: how much of it belongs to each of `LAYERS`."""

    blobs: Blobs
    shares: Array

    @property
    def clutter(self) -> Array:
        """Ruling is not counted: a writer's own dashes and underlines look like it."""
        return self.shares[:, 1:-1].sum(axis=1)


def classify_marks(darkness: Array, faintest: float, cell_shares: Array) -> MarkScores:
    """`cell_shares` is `CellScores.shares`."""
    blobs = Blobs.of(darkness, max(FAINTEST, faintest))
    if not len(blobs.areas):
        return MarkScores(blobs, np.empty((0, len(LAYERS)), np.float32))
    network = _network()
    centre, spread = network.arrays["centre"], network.arrays["spread"]
    features = (mark_features(blobs, darkness, cell_shares) - centre) / spread
    return MarkScores(blobs, softmax(logits_of(network, features.clip(-6, 6)[None]))[0])


@cache
def marks_model() -> ModelFile:
    return ModelFile.load(MODEL_PATH, MODEL_KIND)


@cache
def _network() -> NumpyNetwork:
    arrays = marks_model().arrays
    return NumpyNetwork.of(shapes_for(len(arrays["centre"])), arrays)


def shapes_for(features: int) -> dict[str, Convolution]:
    return {
        "first": Convolution(features, _WIDTH, 1),
        "second": Convolution(_WIDTH, _WIDTH, 1),
        "layer": Convolution(_WIDTH, len(LAYERS), 1, hidden=False),
    }


def logits_of(network: Network, features: Any) -> Any:
    hidden = network.layer("first", features)
    return network.layer("layer", hidden + network.layer("second", hidden))


def mark_features(blobs: Blobs, darkness: Array, shares: Array) -> Array:
    """A row for each mark. `shares` is `CellScores.shares`."""
    y, x = np.divmod(blobs.at, blobs.shape[1])
    cell = y // CELL * shares.shape[1] + x // CELL
    predicted = np.column_stack([blobs.mean(each.take(cell)) for each in np.moveaxis(shares, 2, 0)])
    written = np.log((predicted[:, 0] + 0.01) / (1.01 - predicted[:, 0]))
    ink, texture = _ink(blobs, darkness)
    centres, spreads = _moments(blobs, darkness, x, y)
    twins = _twins(darkness, centres, spreads, blobs.areas / np.exp(2 * ink[:, 1]))
    size = np.log(spreads.min(axis=1))
    looks = np.column_stack([ink / (0.13, 0.16), size / 0.6]).astype(np.float32)
    weight = np.sqrt(blobs.areas.clip(max=400)).astype(np.float32)

    near, closeness, aligned = max(
        (_rows(blobs, centres, looks, along, way) for way, along in enumerate((y, x))),
        key=lambda found: float(weight @ found[2][:, 0]),
    )
    evidence = np.column_stack([written, twins, aligned, texture]).astype(np.float32)
    by_row = _pooled(evidence, near, closeness * weight[near])
    by_line = _pooled(by_row, near, closeness * weight[near])
    pen = weight * predicted[:, 0] ** 3 + 1e-6
    own = np.column_stack([ink, size, np.log(spreads.max(axis=1))])
    columns = [
        np.log(predicted + 0.01),
        own,
        own - pen @ own / pen.sum(),
        np.log(blobs.areas),
        np.log(blobs.areas / spreads.prod(axis=1)),
        np.log1p(closeness.sum(axis=1)),
        evidence,
        by_row,
        by_line,
        _by_kin(np.column_stack([evidence, predicted[:, 1:]]), looks, weight),
        np.tile(weight @ predicted / weight.sum(), (len(predicted), 1)),
    ]
    return np.column_stack(columns).astype(np.float32)


def darkness_and_width(blobs: Blobs, darkness: Array) -> Array:
    """For each mark, the logarithms of its darkness and its stroke width."""
    return _ink(blobs, darkness)[0]


def _ink(blobs: Blobs, darkness: Array) -> tuple[Array, Array]:
    """Logarithms of darkness and stroke width; then how they vary, and how square the edges are."""
    peak = cv2.dilate(darkness, None).take(blobs.at).astype(np.float32)
    depth = blobs.mean(peak)
    across, down = (
        np.abs(each.take(blobs.at).astype(np.float32)) for each in cv2.spatialGradient(darkness)
    )
    slope = np.sqrt(across * across + down * down)
    edges = blobs.mean(slope) + 1
    width = 8 * blobs.mean(darkness.take(blobs.at)) / edges
    texture = [
        np.sqrt(np.maximum(blobs.mean(peak * peak) / depth**2 - 1, 0)),
        blobs.mean(slope * (down < 0.07 * across)) / edges,
        blobs.mean(slope * (across < 0.07 * down)) / edges,
    ]
    return np.log(np.column_stack([depth, width.clip(0.5, 50)])), np.column_stack(texture)


def _moments(blobs: Blobs, darkness: Array, x: Array, y: Array) -> tuple[Array, Array]:
    """Centres of gravity and standard deviations, as (x, y), to a fraction of a pixel."""
    mass = darkness.take(blobs.at).astype(float)
    total = blobs.mean(mass)
    centres, squares = (
        np.column_stack([blobs.mean(mass * axis**power) / total for axis in (x, y)])
        for power in (1, 2)
    )
    return centres, np.sqrt(np.maximum(squares - centres**2, 0) + 0.3)


def _twins(darkness: Array, centres: Array, spreads: Array, length: Array) -> Array:
    """How exactly each mark is repeated, best and third best, as it is and times its intricacy."""
    grid = np.linspace(-1.9, 1.9, _PATCH)
    x, y = np.moveaxis(centres[:, :, None] + spreads[:, :, None] * grid, 1, 0).astype(np.float32)
    soft = cv2.GaussianBlur(darkness, (5, 5), 0.8)
    patches = cv2.remap(soft, np.tile(x, _PATCH), y.repeat(_PATCH, axis=1), cv2.INTER_LINEAR)
    patches = unit_rows((patches - patches.mean(axis=1, keepdims=True)).astype(np.float32))
    codes = np.column_stack([patches, 1.5 * np.log(spreads)]).astype(np.float32)
    others = np.arange(0, len(codes), 1 + len(codes) // _MOST_TWINS)
    lengths = (codes**2).sum(axis=1)
    gaps = codes @ (-2 * codes[others].T) + lengths[others]
    gaps[others, np.arange(len(others))] = np.inf
    gaps = np.pad(gaps, ((0, 0), (0, 3)), constant_values=np.inf)
    nearest = np.partition(gaps, 2, axis=1)[:, :3] + lengths[:, None]
    exact = -np.log(np.sort(nearest, axis=1)[:, ::2].clip(0.01, 1))
    return np.column_stack([exact, exact[:, 0] * np.log(length.clip(3, 40) / 3)])


def _rows(
    blobs: Blobs, centres: Array, looks: Array, along: Array, way: int
) -> tuple[Array, Array, Array]:
    """Each mark's neighbours in its row, how near and like it they are, and how well aligned.

    Rows run across if `way` is 0, else down. `along` is each pixel's place at right angles to that.
    """
    x, y = centres[:, way], centres[:, 1 - way]
    top, width, height = (blobs.boxes[:, index] for index in (1 - way, 2 + way, 3 - way))
    near = _nearest(np.column_stack([x, 5 * y]).astype(np.float32))
    dx, reach = x[near] - x[:, None], np.maximum(height[near], height[:, None])
    gap = np.maximum(np.abs(dx) - (width[near] + width[:, None]) / 2, 0)
    apart = (gap / (5 * reach)) ** 2 + ((y[near] - y[:, None]) / (0.5 * reach)) ** 2
    closeness = np.exp(-0.5 * apart - 0.15 * ((looks[near] - looks[:, None]) ** 2).sum(axis=2))
    others = closeness * (near != np.arange(len(near))[:, None])

    starts = height.cumsum() - height
    counts = np.bincount((starts - top)[blobs.owner] + along, minlength=height.sum())
    fullest = np.maximum.reduceat(counts * 2**20 + np.arange(len(counts)), starts)
    anchors = (top + height, top, fullest % 2**20 - starts + top)  # Foot, head, headline.
    drift = dx.astype(np.float32) * _SLOPES[:, None, None]
    misses = [
        np.float32(1) * (each[near] - each[:, None]).astype(np.float32) - drift for each in anchors
    ]
    level = [(np.maximum(1 - miss * miss, 0) * others).sum(axis=2).max(axis=0) for miss in misses]
    aligned = np.column_stack(
        [*(np.array(level) / (others.sum(axis=1) + 1)), fullest // 2**20 / width]
    )
    return near, closeness.astype(np.float32), aligned


def _nearest(points: Array) -> Array:
    """The indices of each point's nearest, itself among them. Sought in bands, to save time."""
    count, order = min(_NEIGHBOURS, len(points)), np.argsort(points[:, 1])
    near = np.empty((len(points), count), np.int64)
    for start in range(0, len(points), 200):
        own, band = order[start : start + 200], order[max(0, start - 150) : start + 350]
        gaps = sum((points[own, axis, None] - points[band, axis]) ** 2 for axis in (0, 1))
        near[own] = band[np.argpartition(gaps, count - 1, axis=1)[:, :count]]
    return near


def _pooled(values: Array, near: Array, weights: Array) -> Array:
    return (weights[:, None] @ values[near])[:, 0] / (weights.sum(axis=1, keepdims=True) + 1e-6)


def _by_kin(values: Array, looks: Array, weight: Array) -> Array:
    """The mean over marks anywhere on the page of a like darkness, stroke width and size."""
    some = slice(None, None, 1 + len(looks) // _MOST_KIN)
    gaps = sum((looks[:, axis, None] - looks[some, axis]) ** 2 for axis in range(3))
    kinship = np.exp(-0.5 * np.minimum(gaps, 60)) * weight[some]
    total = kinship.sum(axis=1) + weight
    means = (kinship @ values[some] + weight[:, None] * values) / total[:, None]
    return np.column_stack([means, np.log(total / (weight[some].sum() + weight))])
