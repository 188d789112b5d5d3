"""Rebuild the default method's reference model from the open pages."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from sklearn.cluster import KMeans
from sklearn.linear_model import Ridge

from forensic.strokes import descriptor
from forensic.strokes.vlad import TURNED, Vocabulary, describe_patches, stroke_points
from recognition.arrays import Array
from recognition.distances import squared_euclidean, unit_rows
from recognition.modelfile import ModelFile
from training.page_variants import FITTED_ON, Source, arabic_sources, sources, variant

CLUSTERS = (72, 36)  # For each cell width; each cluster also stands upside down.
WEIGHTS = (1.0, 0.9, 0.75)  # The two vocabularies and the hinge.
SHAPE_LENGTH = 48
HINGE_BLOCKS = 8
NUISANCES = 256
_BROADER = ((0, 1.2), (1, 3), (2.5, 5))


class Sample(NamedTuple):
    writer: str
    script: str
    grey: Array
    ink: Array


def samples(pages: Iterable[Source], rng: np.random.Generator) -> Iterator[Sample]:
    """Both halves of each page, so that text differs too, each in three pens and sizes."""
    for source in pages:
        for half in np.array_split(source.darkness, 2):
            for broader in _BROADER:
                darkness, ink = variant(half, rng, rng.uniform(*broader), rng.normal(0, 0.1))
                yield Sample(source.writer, source.script, 255 - darkness, ink)


def fit_vocabulary(patches: Array, count: int) -> Vocabulary:
    both_ways = np.concatenate([patches, patches[:, TURNED]])
    energies, directions = np.linalg.eigh(np.cov(both_ways.T))
    projection = (directions / np.abs(energies) ** 0.25)[:, -SHAPE_LENGTH:].astype(np.float32)
    vocabulary = Vocabulary(both_ways.mean(axis=0), projection, np.empty(0))
    shapes = vocabulary.shapes(patches)
    clusters = KMeans(count, n_init=1, max_iter=3, random_state=0).fit(shapes[0]).cluster_centers_
    for _ in range(20):  # Each patch counts the way up that suits a cluster best.
        way = np.argmin([squared_euclidean(side, clusters).min(axis=1) for side in shapes], axis=0)
        chosen = shapes[way, np.arange(len(way))]
        clusters = KMeans(count, init=clusters, n_init=1, max_iter=1).fit(chosen).cluster_centers_
    return replace(vocabulary, clusters=clusters.astype(np.float32))


def within_writers(rows: Array, writers: Array) -> Array:
    names, owners = np.unique(writers, return_inverse=True)
    own = (names[:, None] == writers).astype(np.float32)
    return rows - np.tensordot(own / own.sum(axis=1, keepdims=True), rows, 1)[owners]


def fit_channel(measures: Array, writers: Array, kept: int, weight: float) -> descriptor.Channel:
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
    mapped = descriptor.Channel(centre, maps)(measures)
    return descriptor.Channel(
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
    patches = [describe_patches(p.grey, stroke_points(p.ink, 60), descriptor.CELLS) for p in pages]
    return tuple(map(fit_vocabulary, map(np.concatenate, zip(*patches, strict=True)), CLUSTERS))


def measure(vocabularies: Sequence[Vocabulary], pages: Sequence[Sample]) -> list[Array]:
    rows = [
        descriptor.measures(vocabularies, descriptor.observe(vocabularies, grey, ink).assigned, ink)
        for _, _, grey, ink in pages
    ]
    return [np.array(channel) for channel in zip(*rows, strict=True)]


def fit_scripts(vectors: Array, scripts: Array) -> Array:
    members = scripts[:, None] == np.unique(scripts)
    either_way = np.add(*np.split(unit_rows(vectors), 2, axis=1))
    fitted = Ridge(3.0).fit(either_way, members, members @ (0.3 / members.mean(axis=0)))
    return np.column_stack([fitted.coef_, fitted.intercept_])


def fit(pages: Sequence[Sample], arabic: Sequence[Sample]) -> ModelFile:
    """The Arabic pages are thinned type, which teaches only what the script looks like."""
    vocabularies, writers = fit_vocabularies(pages), np.array([page.writer for page in pages])
    measures = measure(vocabularies, pages)
    kept = (
        *(descriptor.CLUSTER_LENGTH for _ in CLUSTERS),
        HINGE_BLOCKS * descriptor.CLUSTER_LENGTH,
    )
    channels = tuple(map(fit_channel, measures, [writers] * len(kept), kept, WEIGHTS))
    model = descriptor.ReferenceModel("", vocabularies, channels, *np.empty((3, 0)))
    vectors = model.combined(measures)
    nuisance, damping = fit_nuisance(vectors, writers)
    vectors = np.vstack([vectors, model.combined(measure(vocabularies, arabic))])
    quiet = replace(model, nuisance=nuisance, damping=damping).without_nuisance(vectors)
    scripts = fit_scripts(quiet, np.array([page.script for page in (*pages, *arabic)]))

    arrays = {"nuisance": nuisance, "damping": damping, "scripts": scripts}
    return model_file(model, arrays, FITTED_ON)


def model_file(model: descriptor.ReferenceModel, arrays: dict[str, Array], on: str) -> ModelFile:
    for kind, parts in (("vocabulary", model.vocabularies), ("channel", model.channels)):
        for number, part in enumerate(parts):
            arrays |= {f"{kind}{number}.{name}": array for name, array in vars(part).items()}
    arrays = {name.replace(".clusters", ".words"): array for name, array in arrays.items()}
    halved = {name: array.astype(np.float16) for name, array in arrays.items()}
    return ModelFile(descriptor.MODEL_KIND, on, {}, halved)


def main() -> None:
    rng = np.random.default_rng(0)
    model = fit(list(samples(sources(), rng)), list(samples(arabic_sources(), rng)))
    model.save(descriptor.MODEL_PATH)
    print(f"{descriptor.MODEL_PATH}: {model.id}")


if __name__ == "__main__":
    main()
