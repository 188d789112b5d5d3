"""Rebuild the model that tells upright writing from inverted, sideways and mirrored writing.

It builds on the reference model, so run `training.reference` first if that changes.
"""

from collections.abc import Iterable
from itertools import chain

import cv2
import numpy as np
from sklearn.utils.extmath import randomized_svd

from forensic.cleaning.orientation import (
    MODEL_KIND,
    MODEL_PATH,
    coded,
    even_and_odd,
    joined,
    kernels,
)
from forensic.strokes.descriptor import measures, observe, shipped_model
from recognition.arrays import Array
from recognition.modelfile import ModelFile
from training.exhibits.drawing import Random
from training.exhibits.hands import FITTED_ON, HandSheet, hand_sheets
from training.page_variants import arabic_sources, variant

_ROWS, _COLUMNS = 480, 1500
_COMPONENTS = 64
_RIDGE, _KERNEL_RIDGE = 0.3, 0.2

# The measures of one piece of writing: as it is, mirrored, and on its side.
Example = list[list[Array]]


def examples_of(sheets: Iterable[HandSheet], rng: Random) -> list[Example]:
    found = []
    for sheet in sheets:
        top = rng.integers(max(1, len(sheet.darkness) - _ROWS))
        darkness = sheet.darkness[top : top + _ROWS, :_COLUMNS]
        # Slant is a habit, not a sign of a mirror: a backhand must not be flipped.
        shear = rng.normal(0.1, 0.2) * sheet.real
        lean = np.array([[1, shear, -shear * _ROWS / 2], [0, 1, 0]])
        darkness = cv2.warpAffine(darkness, lean, darkness.shape[::-1])
        darkness, ink = variant(darkness, rng, rng.choice([0, 0.5, 1]), rng.normal(0, 0.1))
        ways = (np.asarray, np.fliplr, np.transpose)
        found.append([_measured(way(darkness), way(ink), rng) for way in ways])
    return found


def _measured(darkness: Array, ink: Array, rng: Random) -> list[Array]:
    """Half are measured upside down, and their halves swapped back. Thinning favours one corner,
    and the model would otherwise learn that, which is the same whichever way up a page lies.
    """
    vocabularies, step = shipped_model().vocabularies, rng.choice([1, -1])
    grey, strokes = (np.ascontiguousarray(each[::step, ::step]) for each in (255 - darkness, ink))
    seen = observe(vocabularies, grey, strokes).assigned
    return [each[::step].astype(np.float16) for each in measures(vocabularies, seen, strokes)]


def fit(examples: list[Example]) -> dict[str, Array]:
    """Ridge regression for the turns, and kernel ridge regression for half a turn and a mirror."""
    count, model = len(examples), shipped_model()
    rows = np.array([[joined(each[way]) for each in examples] for way in range(3)], np.float32)
    even, odd = even_and_odd(rows.reshape(3 * count, -1))
    arrays = {"level_centre": even.mean(axis=0)}
    arrays["level"] = _ridge(even - arrays["level_centre"], np.repeat([1, 1, -2], count))
    arrays["upright"] = _ridge(odd[: 2 * count], np.ones(2 * count))

    channels = zip(*(each[way] for way in (0, 1) for each in examples), strict=True)
    vectors = model.without_nuisance(
        model.combined([np.array(each, np.float32) for each in channels])
    )
    even, odd = even_and_odd(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
    arrays["even_centre"] = even.mean(axis=0)
    for name, part in (("even", even - arrays["even_centre"]), ("odd", odd)):
        arrays[f"{name}_axes"] = randomized_svd(part, _COMPONENTS, random_state=0)[2]
    codes = arrays["examples"] = coded(vectors, arrays)
    either_way, this_way = (k + _KERNEL_RIDGE * np.eye(2 * count) for k in kernels(codes, codes))
    arrays["unmirrored"] = np.linalg.solve(either_way, np.repeat([1, -1], count))
    arrays["upright_by_example"] = np.linalg.solve(this_way, np.ones(2 * count))
    return {name: array.astype(np.float16) for name, array in arrays.items()}


def _ridge(rows: Array, wanted: Array) -> Array:
    gram = rows @ rows.T + _RIDGE * np.eye(len(rows), dtype=np.float32)
    return np.linalg.solve(gram, np.float32(wanted)) @ rows


def save(arrays: dict[str, Array]) -> None:
    model = ModelFile(MODEL_KIND, FITTED_ON, {"reference": shipped_model().id}, arrays)
    model.save(MODEL_PATH)
    print(f"{MODEL_PATH}: {model.id}")


def main() -> None:
    sheets = list(hand_sheets(np.random.default_rng(0)))
    real, traced = ([each for each in sheets if each.real == side] for side in (True, False))
    arabic = (HandSheet(source.darkness, source.script, False) for source in arabic_sources())
    save(fit(examples_of(chain(real, real, traced, arabic), np.random.default_rng(0))))


if __name__ == "__main__":
    main()
