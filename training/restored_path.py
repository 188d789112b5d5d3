"""Rebuild the two reference models of `restored-path`.

They build on `training.restoration` and `training.reference`, so run those first. Besides half
pages they see many pieces of a few words, from which they learn what the text does to a vector.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from sklearn.utils.extmath import randomized_svd

from forensic.cleaning import restoration
from forensic.page import HAND_SIZE
from forensic.strokes import descriptor
from forensic.strokes.vlad import Vocabulary
from recognition.arrays import Array
from recognition.modelfile import ModelFile
from training import reference
from training.damage import damaged
from training.exhibits.drawing import Random, between, scaled
from training.exhibits.hands import traced_sheet
from training.page_variants import FITTED_ON, Source, arabic_sources, sources, variant
from training.reference import Sample

_TRACED_WRITERS = 30
_PIECES, _PIECE, _FEWEST_POINTS = 5, np.array([320, 70]), 120


class Design(NamedTuple):
    """`weights` are of the two vocabularies and the hinge."""

    file: Path
    weights: tuple[float, float, float]
    nuisances: int


_PATH = Design(descriptor.PATH_MODEL, (1.0, 0.9, 0.4), 512)
_LINE = Design(descriptor.LINE_MODEL, (1.0, 0.9, 0.6), 320)


def _halves(source: Source) -> list[Array]:
    return np.array_split(source.darkness[:1100, :1900], 2)


def paths(pages: Sequence[Source], rng: Random) -> Iterator[Sample]:
    """Each half page restored from another pen, and from two kinds of damage."""
    for source in pages:
        size = restoration.hand_size(source.darkness, 2 * HAND_SIZE, 512)
        for half in _halves(source):
            for strength in (0, 0.8, 1.3):
                hand = between(rng, 10, 16)
                seen = damaged(scaled(half, hand / size), hand, rng, strength)
                zoom = HAND_SIZE / hand * np.exp(rng.normal(0, 0.07))
                path = restoration.path_of(restoration.rescaled(seen, zoom))
                if np.count_nonzero(ink := path > restoration.PATH_LEVEL) > 1000:
                    yield Sample(source.writer, source.script, 255 - path, ink)


def lines(pages: Sequence[Source], rng: Random) -> Iterator[Sample]:
    """In much the same pen, since this channel is there for what the pen adds."""
    for source in pages:
        for half in _halves(source):
            for broader in ((0, 0.7), (0.5, 2.5)):
                darkness, ink = variant(half, rng, rng.uniform(*broader), rng.normal(0, 0.1))
                yield Sample(source.writer, source.script, 255 - darkness, ink)


def _measured(vocabularies: Sequence[Vocabulary], page: Sample, rng: Random) -> list[list[Array]]:
    """The whole sample, and then pieces of it."""
    seen = descriptor.observe(vocabularies, page.grey, page.ink)
    found = [descriptor.measures(vocabularies, seen.assigned, page.ink)]
    for middle in seen.points[rng.integers(len(seen.points), size=_PIECES)]:
        low = np.minimum(middle - _PIECE // 2, page.ink.shape[::-1] - _PIECE).clip(0)
        at = np.flatnonzero(((seen.points >= low) & (seen.points < low + _PIECE)).all(axis=1))
        if len(at) > _FEWEST_POINTS:
            ink = page.ink[low[1] :, low[0] :][: _PIECE[1], : _PIECE[0]].copy()
            found.append(descriptor.measures(vocabularies, [a.of(at) for a in seen.assigned], ink))
    return found


def _nuisance(vectors: Array, writers: Array, count: int) -> dict[str, Array]:
    """As `reference.fit_nuisance`, by a randomised SVD, and with one half of each row."""
    first, second = np.split(reference.within_writers(vectors, writers), 2, axis=1)
    found = [
        randomized_svd(first + s * second, 2 * count // 3, n_iter=2, random_state=0)
        for s in (1, -1)
    ]
    sizes, rows = (np.concatenate([each[part] for each in found]) for part in (1, 2))
    chosen = np.argsort(-sizes)[:count]
    return {
        "nuisance": rows[chosen] / np.sqrt(2),
        "signs": np.where(chosen < len(sizes) // 2, 1, -1),
        "damping": 1 - sizes[chosen[-1]] / sizes[chosen],
    }


def fit(design: Design, vocabularies: Sequence[Vocabulary], pages: Sequence[Sample]) -> ModelFile:
    """Arabic pages are thinned type, which teaches only what the script looks like."""
    rng = np.random.default_rng(0)
    rows = [(p, at, m) for p in pages for at, m in enumerate(_measured(vocabularies, p, rng))]
    writers, scripts = (np.array([row[0][field] for row in rows]) for field in (0, 1))
    measures = [np.array(each, np.float32) for each in zip(*(row[2] for row in rows), strict=True)]
    hands, whole = scripts != "Arabic", np.array([row[1] == 0 for row in rows])
    kept = descriptor.CLUSTER_LENGTH * np.array([1, 1, reference.HINGE_BLOCKS])
    channels = tuple(
        reference.fit_channel(measure[hands], writers[hands], length, weight)
        for measure, length, weight in zip(measures, kept, design.weights, strict=True)
    )
    model = descriptor.ReferenceModel("", tuple(vocabularies), channels, *np.empty((3, 0)))
    vectors = model.combined(measures).astype(np.float32)
    arrays = _nuisance(vectors[hands], writers[hands], design.nuisances)
    rows_whole = np.hstack([arrays["nuisance"], arrays["signs"][:, None] * arrays["nuisance"]])
    model = replace(model, nuisance=rows_whole, damping=arrays["damping"])
    arrays["scripts"] = reference.fit_scripts(
        model.without_nuisance(vectors[whole]), scripts[whole]
    )
    return reference.model_file(model, arrays, f"{FITTED_ON}, and open Malayalam fonts")


def main() -> None:
    cv2.setNumThreads(1)
    rng = np.random.default_rng(0)
    pages = list(sources())
    for number in range(_TRACED_WRITERS):
        pages.append(Source(f"traced {number}", "Malayalam", traced_sheet("Malayalam", rng)))
    restored = list(paths([*pages, *arabic_sources()], rng))
    vocabularies = reference.fit_vocabularies([p for p in restored if p.script != "Arabic"][::2])
    as_written = descriptor.shipped_model().vocabularies, list(lines(pages, rng))
    for design, parts in ((_PATH, (vocabularies, restored)), (_LINE, as_written)):
        model = fit(design, *parts)
        model.save(design.file)
        print(f"{design.file}: {model.id}", flush=True)


if __name__ == "__main__":
    main()
