"""Rebuild the default method's reference model from the open pages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from sklearn.cluster import KMeans

from forensic.methods.auto import model as auto
from forensic.methods.auto.patches import TURNED, describe_patches, stroke_points
from forensic.methods.auto.vocabulary import Vocabulary
from recognition.arrays import Array
from recognition.distances import squared_euclidean
from recognition.modelfile import ModelFile
from training.page_variants import FITTED_ON, sources, variant

WORDS = (72, 36)  # For each cell width; each word also stands upside down.
WEIGHTS = (1.0, 0.9, 0.75)  # The two vocabularies and the hinge.
SHAPE_LENGTH = 48
HINGE_BLOCKS = 8
NUISANCES = 256
_BROADER = ((0, 1.2), (1, 3), (2.5, 5))

Sample = tuple[str, Array, Array]  # Writer, grey and ink.


def samples(rng: np.random.Generator) -> Iterator[Sample]:
    """Both halves of each page, so that text differs too, each in three pens and sizes."""
    for source in sources():
        for half in np.array_split(source.darkness, 2):
            for broader in _BROADER:
                darkness, ink = variant(half, rng, rng.uniform(*broader), rng.normal(0, 0.1))
                yield source.writer, 255 - darkness, ink


def fit_vocabulary(patches: Array, count: int) -> Vocabulary:
    both_ways = np.concatenate([patches, patches[:, TURNED]])
    energies, directions = np.linalg.eigh(np.cov(both_ways.T))
    projection = (directions / np.abs(energies) ** 0.25)[:, -SHAPE_LENGTH:].astype(np.float32)
    vocabulary = Vocabulary(both_ways.mean(axis=0), projection, np.empty(0))
    shapes = vocabulary.shapes(patches)
    words = KMeans(count, n_init=1, max_iter=3, random_state=0).fit(shapes[0]).cluster_centers_
    for _ in range(20):  # Each patch counts the way up that suits a word best.
        way = np.argmin([squared_euclidean(side, words).min(axis=1) for side in shapes], axis=0)
        chosen = shapes[way, np.arange(len(way))]
        words = KMeans(count, init=words, n_init=1, max_iter=1).fit(chosen).cluster_centers_
    return replace(vocabulary, words=words.astype(np.float32))


def within_writers(rows: Array, writers: Array) -> Array:
    same = (writers[:, None] == writers).astype(np.float32)
    return rows - np.tensordot(same / same.sum(axis=1, keepdims=True), rows, 1)


def fit_channel(measures: Array, writers: Array, kept: int, weight: float) -> auto.Channel:
    """Whiten each block against one writer's variation, and keep where writers differ most."""
    centre = measures.mean(axis=(0, 1))

    def covariance(rows: Array) -> Array:
        blocks = rows.reshape(-1, *rows.shape[2:]).transpose(1, 0, 2)
        return blocks.transpose(0, 2, 1) @ blocks / blocks.shape[1]

    energies, directions = np.linalg.eigh(covariance(within_writers(measures, writers)))
    floor = (0.1 if len(centre) > 1 else 3.0) * energies.mean(axis=1, keepdims=True)
    whitening = directions / np.sqrt(energies + floor)[:, None]
    spread = whitening.transpose(0, 2, 1) @ covariance(measures - centre) @ whitening
    maps = whitening @ np.linalg.eigh(spread)[1][:, :, -kept:]
    mapped = auto.Channel(centre, maps)(measures)
    return auto.Channel(
        centre, maps * weight / np.sqrt(within_writers(mapped, writers).var() * mapped[0].size)
    )


def fit_nuisance(vectors: Array, writers: Array) -> tuple[Array, Array]:
    """The main ways in which one writer's vectors differ, damped to the size of the rest."""
    departures = within_writers(vectors, writers)
    first, second = np.split(departures, 2, axis=1)
    found, strengths = [], []
    # What stays and what changes sign upside down are kept apart, so that turning stays a swap.
    for sign in (1, -1):
        _, sizes, directions = np.linalg.svd(first + sign * second, full_matrices=False)
        found.append(np.hstack([directions, sign * directions])[:NUISANCES] / np.sqrt(2))
        strengths.append(sizes[:NUISANCES])
    sizes = np.concatenate(strengths)
    chosen = np.argsort(-sizes)[:NUISANCES]
    return np.concatenate(found)[chosen], 1 - sizes[chosen[-1]] / sizes[chosen]


def fit_vocabularies(pages: Sequence[Sample]) -> tuple[Vocabulary, ...]:
    patches = [describe_patches(grey, stroke_points(ink, 60), auto.CELLS) for _, grey, ink in pages]
    return tuple(map(fit_vocabulary, map(np.concatenate, zip(*patches, strict=True)), WORDS))


def measure(vocabularies: Sequence[Vocabulary], pages: Sequence[Sample]) -> list[Array]:
    rows = [
        auto.measures(vocabularies, auto.observe(vocabularies, grey, ink).assigned, ink)
        for _, grey, ink in pages
    ]
    return [np.array(channel) for channel in zip(*rows, strict=True)]


def fit(vocabularies: tuple[Vocabulary, ...], measures: list[Array], writers: Array) -> ModelFile:
    kept = (*(auto.WORD_LENGTH for _ in WORDS), HINGE_BLOCKS * auto.WORD_LENGTH)
    channels = tuple(map(fit_channel, measures, [writers] * len(kept), kept, WEIGHTS))
    plain = auto.ReferenceModel("", vocabularies, channels, np.empty(0), np.empty(0))
    nuisance, damping = fit_nuisance(plain.combined(measures), writers)
    arrays = {"nuisance": nuisance, "damping": damping}
    for kind, parts in (("vocabulary", vocabularies), ("channel", channels)):
        for number, part in enumerate(parts):
            arrays |= {f"{kind}{number}.{name}": array for name, array in vars(part).items()}
    halved = {name: array.astype(np.float16) for name, array in arrays.items()}
    return ModelFile(auto.MODEL_KIND, FITTED_ON, {}, halved)


def main() -> None:
    pages = list(samples(np.random.default_rng(0)))
    vocabularies = fit_vocabularies(pages)
    writers = np.array([writer for writer, _, _ in pages])
    model = fit(vocabularies, measure(vocabularies, pages), writers)
    model.save(auto.MODEL_PATH)
    print(f"{auto.MODEL_PATH}: {model.id}")


if __name__ == "__main__":
    main()
