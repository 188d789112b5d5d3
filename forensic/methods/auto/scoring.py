"""Ranking the known writers for a questioned page."""

from collections.abc import Sequence

import numpy as np

from forensic.methods.auto.population import Orientation, Population, turned
from forensic.methods.protocol import Entry, Known
from recognition.arrays import Array
from recognition.distances import unit_rows

MOST_EXACT = 600  # Writers. Beyond this, a quick pass picks those who are compared in full.
SHORTLIST = 200
_FEWEST_TO_WHITEN = 3
_ROWS_IN_CACHE = 32
_ROWS_IN_MEMORY = 2048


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


def mean_of(entries: Sequence[Entry], orientation: Orientation | None = None) -> Array:
    """One writer's pages as one row."""
    vectors = np.stack([entry.vector for entry in entries])
    return unit_rows(
        (orientation or Orientation.of(vectors)).upright(vectors).sum(axis=0, keepdims=True)
    )


def plain_cosine(questioned: Entry, known: Sequence[Entry]) -> float:
    """With no population to say how much of the likeness is common to the script."""
    orientation = Orientation.of(np.stack([entry.vector for entry in known]))
    return float(orientation.upright(questioned.vector[None])[0] @ mean_of(known, orientation)[0])
