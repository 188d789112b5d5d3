"""The network that says how much of each mark on a page a pen wrote, and what the rest is."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from forensic.cleaning.edges import edge_histograms
from forensic.cleaning.network import (
    CELL,
    DECODER,
    ENCODER,
    Fitted,
    Shape,
    as_picture,
    decode,
    encode,
    padded,
    softmax,
)
from forensic.page import Layer
from recognition.arrays import Array
from recognition.modelfile import ModelFile

MODEL_PATH = Path(__file__).parents[1] / "models" / "separation.model"
MODEL_KIND = "page-separation"
# In the order of the network's outputs. The last is ruling.
LAYERS = (Layer.WRITING, Layer.PRINT, Layer.STAMP, Layer.GROUND, Layer.SCRIBBLE, Layer.OTHER)
SHAPES = {
    **ENCODER,
    **DECODER,
    "glance": Shape(64, len(LAYERS), 1, hidden=False),
    "kind": Shape(32, len(LAYERS), 1, hidden=False),
}
_SUSPECT, _SUSPECT_PIXELS, _SUSPECT_SPECKS = 0.5, 120, 25
_CONTEXT = 4  # Cells above and below a mark that bear on how it is cut.


@cache
def separation_model() -> ModelFile:
    return ModelFile.load(MODEL_PATH, MODEL_KIND)


@dataclass(frozen=True, eq=False)
class Glance:
    """For each cell of 16 pixels, the share of each of `LAYERS`, and how much strokes cover."""

    shares: Array
    cover: Array

    @classmethod
    def at(cls, darkness: Array, strokes: Array) -> "Glance":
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
    def foreign(self) -> Array:
        """Ruling is not counted: a writer's own dashes and underlines look like it."""
        return self.shares[..., 1:-1].sum(axis=2)

    @property
    def written(self) -> float:
        """The share of all the strokes that a pen seems to have made."""
        return float((self.shares[..., 0] * self.cover).sum() / max(self.cover.sum(), 1e-6))

    def suspects_clutter(self) -> bool:
        """Whether the page is worth a closer look."""
        doubted = (self.foreign > _SUSPECT) & (self.cover > 0)
        _, patches = cv2.connectedComponents(doubted.view(np.uint8))
        weights = self.cover * self.foreign**3 * doubted
        largest = np.bincount(patches.ravel(), weights.ravel()).max() * CELL**2
        ground = self.shares[..., LAYERS.index(Layer.GROUND)] > _SUSPECT
        return bool(largest > _SUSPECT_PIXELS or np.sum(doubted & ground) >= _SUSPECT_SPECKS)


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
def _network() -> Fitted:
    return Fitted.of(SHAPES, separation_model().arrays)


def _widened(flags: Array, by: int) -> Array:
    return np.flatnonzero(np.convolve(flags, np.ones(2 * by + 1))[by:-by])


def _pixels(cells: Array, limit: int) -> Array:
    pixels = (CELL * cells[:, None] + np.arange(CELL)).ravel()
    return pixels[pixels < limit]
