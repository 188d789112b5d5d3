"""Sorting a page's marks, each as a whole, by a small perceptron on their traits."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from forensic.cleaning.network import Fitted, Network, Shape, softmax
from forensic.cleaning.segmenter import LAYERS
from forensic.cleaning.traits import Blobs, traits_of
from recognition.arrays import Array
from recognition.modelfile import ModelFile

MODEL_PATH = Path(__file__).parents[1] / "models" / "marks.model"
MODEL_KIND = "mark-sorting"
FAINTEST = 18  # The darkness of the faintest mark that is sorted.
_WIDTH = 96


@dataclass(frozen=True, eq=False)
class Sorted:
    """`shares` has a row for each mark: how much of it belongs to each of `LAYERS`."""

    blobs: Blobs
    shares: Array

    @property
    def foreign(self) -> Array:
        """Ruling is not counted: a writer's own dashes and underlines look like it."""
        return self.shares[:, 1:-1].sum(axis=1)


def sort_marks(darkness: Array, faintest: float, glanced: Array) -> Sorted:
    """`glanced` is what a `Glance` says of each cell."""
    blobs = Blobs.of(darkness, max(FAINTEST, faintest))
    if not len(blobs.areas):
        return Sorted(blobs, np.empty((0, len(LAYERS)), np.float32))
    network = _network()
    traits = (traits_of(blobs, darkness, glanced) - network.arrays["centre"]) / network.arrays[
        "spread"
    ]
    return Sorted(blobs, softmax(logits_of(network, traits.clip(-6, 6)[None]))[0])


def shapes_for(traits: int) -> dict[str, Shape]:
    return {
        "first": Shape(traits, _WIDTH, 1),
        "second": Shape(_WIDTH, _WIDTH, 1),
        "layer": Shape(_WIDTH, len(LAYERS), 1, hidden=False),
    }


def logits_of(network: Network, traits: Any) -> Any:
    hidden = network.layer("first", traits)
    return network.layer("layer", hidden + network.layer("second", hidden))


@cache
def marks_model() -> ModelFile:
    return ModelFile.load(MODEL_PATH, MODEL_KIND)


@cache
def _network() -> Fitted:
    arrays = marks_model().arrays
    return Fitted.of(shapes_for(len(arrays["centre"])), arrays)
