"""Rebuild the model that reads the size of a hand."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from forensic.cleaning.measures import measure_hand
from forensic.cleaning.standard import MODEL_KIND, MODEL_PATH, size_terms
from recognition.arrays import Array
from recognition.modelfile import ModelFile
from training.page_variants import FITTED_ON, Source, arabic_sources, sources, variant

_VARIANTS = 6
# Steadiness across one writer's pages matters most; the rest ties all writers to one standard.
_WITHIN_WRITER = 0.6


def variants(source: Source, rng: np.random.Generator) -> Iterator[tuple[float, Array]]:
    height = len(source.darkness)
    for _ in range(_VARIANTS):
        part = round(height * rng.uniform(0.3, 0.6))
        top, zoom = rng.integers(height - part), rng.uniform(-0.35, 0.35)
        broader = 4.5 * rng.random() ** 1.4
        yield zoom, variant(source.darkness[top : top + part], rng, broader, zoom)[1]


def fit_size(crowding: Array, zooms: Array, writers: Array) -> dict[str, Array]:
    centre, spread = crowding.mean(axis=0), crowding.std(axis=0)
    table = np.column_stack([size_terms(crowding, centre, spread), zooms])
    same = writers[:, None] == writers
    means = same @ table / same.sum(axis=1, keepdims=True)
    eased = table - _WITHIN_WRITER * means - (1 - _WITHIN_WRITER) * table.mean(axis=0)
    weights = _ridge(eased[:, :-1], eased[:, -1], 0.01)
    # A regression under-reacts; doubling a page must double the size that is read.
    within = table - means
    weights *= within[:, -1] @ within[:, -1] / (within[:, :-1] @ weights @ within[:, -1])
    offset = np.mean(zooms - table[:, :-1] @ weights, keepdims=True)
    return {
        "size_centre": centre,
        "size_spread": spread,
        "size_weights": weights,
        "size_offset": offset,
    }


def _ridge(terms: Array, wanted: Array, strength: float) -> Array:
    normal = terms.T @ terms / len(terms) + strength * np.eye(terms.shape[1])
    return np.linalg.solve(normal, terms.T @ wanted / len(terms))


def main() -> None:
    rng = np.random.default_rng(0)
    rows = [
        (hand.crowding, zoom, source.writer)
        for source in chain(sources(), arabic_sources())
        for zoom, ink in variants(source, rng)
        if (hand := measure_hand(ink))
    ]
    crowding, zooms, writers = map(np.array, zip(*rows, strict=True))
    arrays = fit_size(crowding, zooms, writers)
    single = {name: array.astype(np.float32) for name, array in arrays.items()}
    model = ModelFile(MODEL_KIND, FITTED_ON, {}, single)
    model.save(MODEL_PATH)
    print(f"{MODEL_PATH}: {model.id}")


if __name__ == "__main__":
    main()
