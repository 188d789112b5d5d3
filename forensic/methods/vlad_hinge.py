"""A method for scans: VLAD over SIFT-like patches, joined to the contour hinge.

Pen, scale and text are taken out by nuisance attribute projection, and scores are cosines after
whitening against other writers.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forensic.cleaning import cleaning_id
from forensic.methods.protocol import Known, Scorer, Transform
from forensic.methods.whitening import Whitening, principal_directions
from forensic.page import Entry, Writing
from forensic.strokes.descriptor import (
    CLUSTER_LENGTH,
    Observed,
    ReferenceModel,
    observe,
    observed,
    shipped_model,
)
from recognition.arrays import Array
from recognition.distances import unit_rows

RIDGE = 0.5
_MOST_ANCHORS = 300
_OPPOSED = -0.1

MOST_EXACT = 600  # Writers. Beyond this, a quick pass picks those who are compared in full.
SHORTLIST = 200
_FEWEST_TO_WHITEN = 3
_ROWS_IN_CACHE = 32
_ROWS_IN_MEMORY = 2048

# Raise this with any change to the code that gives other entries, so that caches are rebuilt.
_VERSION = 1
_ZONES = 3
# The ids under which earlier releases calibrated, by the descriptor that they had. Cleaning has
# changed since, but it leaves a clean page as it did then, so their entries still compare.
_RELEASED_IDS = {"1 4b8e2a09aaceee7e 0.5": ("8d322488720fb0e2", "d1d15ea03f0fb8be")}


def turned(vectors: Array) -> Array:
    """The vectors of the same pages upside down."""
    return np.roll(vectors, vectors.shape[-1] // 2, axis=-1)


@dataclass(frozen=True, eq=False)
class Orientation:
    """Resolves the 180-degree ambiguity: pages are turned as most of a collection lies."""

    anchors: Array

    @classmethod
    def of(cls, vectors: Array) -> "Orientation":
        anchors = _asymmetry(vectors[:: 1 + len(vectors) // _MOST_ANCHORS])
        agreement = (anchors @ anchors.T) ** 3
        np.fill_diagonal(agreement, 0)
        ways = np.ones(len(anchors), np.float32)
        for page in np.argsort(agreement.sum(axis=1), kind="stable"):
            ways[page] = -1 if agreement[page] @ ways < 0 else 1
        return cls(anchors * ways[:, None])

    def upright(self, vectors: Array) -> Array:
        """At unit length. Cubing lets the most alike pages decide, so scripts may be mixed."""
        agreement = ((_asymmetry(vectors) @ self.anchors.T) ** 3).sum(axis=1, keepdims=True)
        return unit_rows(np.where(agreement < 0, turned(vectors), vectors).astype(np.float32))


def most_alike(vector: Array, others: Sequence[Array]) -> Array:
    """The places of some other pages, from the most alike either way up to the least."""
    ways = np.stack([vector, turned(vector)]).astype(np.float32)
    return np.argsort(-(np.stack(others) @ ways.T).max(axis=1), kind="stable")


def lies_otherwise(vector: Array, others: Sequence[Array]) -> bool:
    """Whether a page is plainly the other way up from every one of some others."""
    return bool((_asymmetry(np.stack(others)) @ _asymmetry(vector[None])[0]).max() < _OPPOSED)


def _asymmetry(vectors: Array) -> Array:
    """The part of each vector that changes sign when its page is turned upside down."""
    first, second = np.split(vectors.astype(np.float32), 2, axis=1)
    return unit_rows(first - second)


@dataclass(frozen=True, eq=False)
class Population:
    """Ridge-regularised PCA whitening, fitted on other writers, each one vector."""

    common: Array
    whitening: Whitening

    @classmethod
    def of(cls, writers: Array) -> "Population":
        common = unit_rows(writers.mean(axis=0).reshape(-1, CLUSTER_LENGTH))
        energies, directions = principal_directions(unit_rows(_without(common, writers)))
        damping = 1 - np.sqrt(RIDGE / (RIDGE + energies))
        nothing = np.zeros(writers.shape[1], np.float32)
        return cls(common, Whitening(nothing, nothing + 1, directions, damping))

    def whitened(self, vectors: Array) -> Array:
        return self.whitening(_without(self.common, vectors))


def _without(common: Array, vectors: Array) -> Array:
    """Less each cluster's mean direction in the population.

    That direction belongs to the script, and how much of it a page has depends on its text.
    """
    blocks = vectors.reshape(len(vectors), *common.shape)
    along = np.einsum("pwn,wn->pw", blocks, common)[..., None]
    return (blocks - along * common).reshape(len(vectors), -1)


class WhitenedScorer:
    """The cosine between a page and each writer's mean, after whitening against all the writers.

    Writers who miss the shortlist get their quick cosine less 2, which ranks them after the rest.
    """

    def __init__(self, known: Known, shortlist: int = SHORTLIST, most_exact: int = MOST_EXACT):
        self._known, self._shortlist = known, shortlist
        self._compass = Orientation.of(known.vectors)
        self._everyone = None
        if len(known.writers) <= most_exact:
            self._everyone = _Gallery(self._means(np.arange(len(known.writers))))
        else:
            sample = known.vectors[:: 1 + len(known.vectors) // SHORTLIST]
            self._typical = Population.of(self._compass.upright(sample))
            self._length = float(np.linalg.norm(sample, axis=1).mean())

    def scores(self, questioned: Sequence[Entry]) -> Array:
        # One at a time, so that not even rounding depends on the other entries.
        pages = (self._compass.upright(entry.vector[None]) for entry in questioned)
        return np.stack([self._scores(page) for page in pages])

    def _scores(self, page: Array) -> Array:
        if self._everyone is not None:
            return self._everyone.scores(page)
        scores = self._quick_scores(self._typical.whitened(page)[0])
        best = np.sort(np.argsort(-scores, kind="stable")[: self._shortlist])
        scores -= 2
        scores[best] = _Gallery(self._means(best)).scores(page)
        return scores

    def _quick_scores(self, page: Array) -> Array:
        vectors, ways = self._known.vectors, np.stack([page, turned(page)]) / self._length
        products = np.empty((len(vectors), 2), np.float32)
        widened = np.empty((_ROWS_IN_CACHE, vectors.shape[1]), np.float32)
        for start in range(0, len(vectors), _ROWS_IN_CACHE):
            rows = vectors[start : start + _ROWS_IN_CACHE]
            widened[: len(rows)] = rows
            products[start : start + len(rows)] = widened[: len(rows)] @ ways.T
        scores = np.full(len(self._known.writers), -1, np.float32)
        np.maximum.at(scores, self._known.owners, products.max(axis=1))
        return scores

    def _means(self, writers: Array) -> Array:
        """Of each of these writers' pages; `writers` is in rising order."""
        owners = self._known.owners
        pages = np.flatnonzero(np.isin(owners, writers))
        sums = np.zeros((len(writers), self._known.vectors.shape[1]), np.float32)
        for some in np.array_split(pages, 1 + len(pages) // _ROWS_IN_MEMORY):
            upright = self._compass.upright(self._known.vectors[some])
            for place, row in zip(np.searchsorted(writers, owners[some]), upright, strict=True):
                sums[place] += row
        return unit_rows(sums)


class _Gallery:
    def __init__(self, writers: Array) -> None:
        # One or two writers are no population: their mean is mostly themselves.
        self._population = Population.of(writers) if len(writers) >= _FEWEST_TO_WHITEN else None
        self._writers = self._whitened(writers)

    def scores(self, page: Array) -> Array:
        return self._writers @ self._whitened(page)[0]

    def _whitened(self, vectors: Array) -> Array:
        return self._population.whitened(vectors) if self._population else vectors


def support_map(
    model: ReferenceModel, questioned: Writing, known: Array, others: Sequence[Array] = ()
) -> tuple[Array, Array]:
    """Points (x, y) of the writing, and how far the patch at each leans to the known pages.

    It is each patch's part in the likeness to `known`, less its part in the likeness to `others`,
    a row each by other writers. The hinge is left out, since it belongs to no one place.
    """
    seen = observe(model.vocabularies, questioned.grey, questioned.ink)
    upright = Orientation.of(model.vector(seen.assigned, questioned.ink)[None]).upright
    target = unit_rows(upright(known).sum(axis=0, keepdims=True))[0]
    if others:
        target -= upright(np.vstack(others)).mean(axis=0)
    halves = model.without_nuisance(target).reshape(2, -1)
    support = np.zeros(len(seen.points))
    for vocabulary, channel, assigned in zip(
        model.vocabularies, model.channels, seen.assigned, strict=False
    ):
        clusters, _, kept = channel.maps.shape
        part, halves = halves[:, : clusters * kept], halves[:, clusters * kept :]
        wanted = np.einsum("wsk,hwk->hws", channel.maps, part.reshape(2, clusters, kept))
        leaning = assigned.shapes @ wanted.transpose(0, 2, 1)
        leaning -= (wanted * vocabulary.clusters).sum(axis=2)[:, None]
        support += (leaning * assigned.shares).sum(axis=(0, 2))
    return seen.points, support


@dataclass(frozen=True)
class VladHinge:
    classifier: str | None = None
    name: str = "vlad-hinge"

    def __post_init__(self) -> None:
        if self.classifier is not None:
            from recognition.classifiers import check_classifier

            check_classifier(self.classifier)

    @property
    def model_id(self) -> str:
        made_by = f"{_descriptor_id()} {cleaning_id()} {self.classifier is None}"
        return hashlib.sha256(made_by.encode()).hexdigest()[:16]

    def describe(self, writing: Writing) -> Entry:
        model = shipped_model()
        seen = observed(writing)
        vector = model.vector_of(seen.measures(writing.ink))
        zones = np.array(zones_of(model, seen, writing.ink) if self.classifier else (), np.int8)
        return Entry(vector, zones.reshape(-1, len(vector)), writing.amount, writing.capture)

    def fit(self, known: Known) -> Scorer:
        if self.classifier is None:
            return WhitenedScorer(known)
        from forensic.methods.classifying import fit_classifier

        return fit_classifier(known, self.classifier)

    def aligner(self, reference: Array) -> Transform:
        return Orientation.of(reference).upright

    def whitener(self, reference: Array) -> Transform:
        return Population.of(reference).whitened

    def style_vectors(self, vectors: Array) -> Array:
        """Intra-normalised: clusters count alike, so a strong slant cannot outweigh the rest."""
        return unit_rows(unit_rows(vectors.reshape(-1, CLUSTER_LENGTH)).reshape(len(vectors), -1))

    def script_shares(self, vectors: Array) -> Array:
        return shipped_model().script_shares(unit_rows(vectors.astype(np.float32)))

    def reads(self, model_id: str) -> bool:
        return model_id in (self.model_id, *self.released_ids)

    @property
    def released_ids(self) -> tuple[str, ...]:
        return _RELEASED_IDS.get(_descriptor_id(), ())

    def support_map(
        self, questioned: Writing, known: Sequence[Entry], others: Sequence[Entry] = ()
    ) -> tuple[Array, Array]:
        theirs, rest = np.stack([e.vector for e in known]), [e.vector[None] for e in others]
        return support_map(shipped_model(), questioned, theirs, rest)


def _descriptor_id() -> str:
    return f"{_VERSION} {shipped_model().id} {RIDGE}"


def zones_of(model: ReferenceModel, seen: Observed, ink: Array) -> list[Array]:
    """Bands of the page that hold equal amounts of writing."""
    zones = []
    for band in np.array_split(np.arange(len(seen.points)), _ZONES):
        top, foot = seen.points[band[[0, -1]], 1]
        assigned = [each.of(band) for each in seen.assigned]
        zones.append(model.vector(assigned, ink[top : foot + 1]))
    return zones
