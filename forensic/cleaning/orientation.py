"""Which way up writing lies, and whether it is a mirror image, judged by its stroke shapes.

Each score is about 1 for writing as it should be, -1 for the opposite, and near 0 where the shapes
say nothing, as in a script unlike the 22 that the model was fitted on. Then the page is left alone.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from recognition.arrays import Array
from recognition.modelfile import ModelFile

MODEL_PATH = Path(__file__).parents[1] / "models" / "orientation.model"
MODEL_KIND = "page-orientation"


@dataclass(frozen=True)
class Orientation:
    """`level` is low where the letters lie across the lines that were found."""

    upright: float
    unmirrored: float
    level: float


@cache
def orientation_model() -> ModelFile:
    return ModelFile.load(MODEL_PATH, MODEL_KIND)


def orientation_of(measures: Sequence[Array], vector: Array) -> Orientation:
    """From the default method's VLAD residuals and hinge, and the vector that it makes of them."""
    fitted = _arrays()
    even, odd = even_and_odd(joined(measures))
    either_way, this_way = kernels(coded(vector[None], fitted), fitted["examples"])
    return Orientation(
        float(odd @ fitted["upright"] + this_way[0] @ fitted["upright_by_example"]) / 2,
        float(either_way[0] @ fitted["unmirrored"]),
        float((even - fitted["level_centre"]) @ fitted["level"]),
    )


def joined(measures: Sequence[Array]) -> Array:
    """One row: a half for each way up, end to end."""
    return np.concatenate([each.reshape(2, -1) for each in measures], axis=1).ravel()


def even_and_odd(rows: Array) -> tuple[Array, Array]:
    """The part that stays when a page is turned upside down, and the part that changes sign."""
    first, second = np.split(rows, 2, axis=-1)
    return first + second, first - second


def coded(vectors: Array, fitted: Mapping[str, Array]) -> Array:
    """(pages, 2, components): the principal components of the even and the odd part."""
    even, odd = even_and_odd(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
    even = even - fitted["even_centre"]
    length = np.sqrt((even**2 + odd**2).sum(axis=1))[:, None, None]
    return np.stack([even @ fitted["even_axes"].T, odd @ fitted["odd_axes"].T], axis=1) / length


def kernels(first: Array, second: Array) -> tuple[Array, Array]:
    """Cubic, so that the most alike examples decide. Half a turn negates only the second."""
    even, odd = (first[:, part] @ second[:, part].T for part in (0, 1))
    as_is, turned = (each * (1 + 2 * each) ** 2 / 3 for each in (even + odd, even - odd))
    return as_is + turned, as_is - turned


@cache
def _arrays() -> dict[str, Array]:
    return {name: array.astype(np.float32) for name, array in orientation_model().arrays.items()}
