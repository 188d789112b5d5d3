"""The grapheme scheme as published: a histogram over a Kohonen map of the enrolled graphemes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from forensic.features.measurements import measure
from forensic.features.redundancy import Redundancy
from forensic.methods.protocol import Entry, Known, Scorer
from forensic.methods.published_2012.graphemes import (
    feature_sizes,
    grapheme_features,
    pack_graphemes,
)
from forensic.methods.published_2012.scheme import Scheme2012
from forensic.page import Writing
from recognition.arrays import Array
from recognition.kohonen import KohonenMap

# Ours: the map is fitted on at most this many of the enrolled graphemes.
_MOST_FITTED = 20_000


@dataclass(frozen=True)
class Grapheme2012(Scheme2012):
    """`side` is the map's and `directions` the hinge's. `alone` names the one feature to map.

    The 121 numbers depend on who is enrolled. So what `describe` gives holds the packed graphemes
    as its `zones`, and as its `vector` their counts by number of contour points, which sum to the
    number of zones. `codebook_entries` gives the 121.
    """

    name = "grapheme-2012"

    redundancy: Redundancy = field(default_factory=Redundancy)
    side: int = 11
    directions: int = 24
    alone: str | None = None

    @property
    def features(self) -> Mapping[str, int]:
        return feature_sizes(self.directions)

    @property
    def columns(self) -> list[str]:
        return [f"codebook_{at + 1}" for at in range(self.side**2)]

    def fit(self, known: Known) -> Scorer:
        codebook = _Codebook.fit(known.zones, self)
        pages = np.split(known.zones, np.cumsum(known.vectors[:-1].sum(axis=1)))
        vectors = np.stack([codebook.histogram(page) for page in pages])
        entries = Known(known.writers, vectors, known.owners, vectors[:0], known.owners[:0])
        return _CodebookScorer(codebook, super().fit(entries))

    def codebook_entries(self, entries: Sequence[Entry], enrolled: Known) -> list[Entry]:
        """These pages' shares of each cell of the map that the enrolled pages give."""
        return list(map(_Codebook.fit(enrolled.zones, self).entry, entries))

    def _rows(self, scanned: Writing) -> Array:
        kept = self.redundancy.kept(measure(scanned), scale=1.0)
        return pack_graphemes(scanned, kept, self.directions)

    def _entry(self, rows: Array, amount: float) -> Entry:
        return Entry(np.bincount(rows[:, 1], minlength=rows.shape[1]), rows, amount)

    def _entry_settings(self) -> tuple[Any, ...]:
        return self.redundancy, self.directions


@dataclass(frozen=True, eq=False)
class _Codebook:
    """`cells` is (cells, features), in the space of the features times their `weights`."""

    directions: int
    weights: Array
    cells: Array

    @classmethod
    def fit(cls, graphemes: Array, scheme: Grapheme2012) -> "_Codebook":
        samples = grapheme_features(_sampled(graphemes), scheme.directions).toarray()
        sizes = list(scheme.features.values())
        # Ours: the four features have unlike units, so each is given the same total variance.
        variances = np.add.reduceat(samples.var(axis=0), np.cumsum([0, *sizes[:-1]]))
        used = np.array([scheme.alone in (None, name) for name in scheme.features])
        weights = np.repeat(used / np.sqrt(variances + 1e-9), sizes).astype(np.float32)
        # Cells of the tables that no grapheme fills would only slow the fitting.
        live = np.flatnonzero((weights > 0) & samples.any(axis=0))
        fitted = KohonenMap.fit(samples[:, live] * weights[live], scheme.side, scheme.side)
        cells = np.zeros((scheme.side**2, len(weights)), np.float32)
        cells[:, live] = fitted.cells
        return cls(scheme.directions, weights, cells)

    def histogram(self, graphemes: Array) -> Array:
        """The share of the graphemes that each cell wins, by Euclidean distance."""
        products = grapheme_features(graphemes, self.directions) @ (self.cells * self.weights).T
        winners = (products - (self.cells**2).sum(axis=1) / 2).argmax(axis=1)
        return np.bincount(winners, minlength=len(self.cells)) / len(graphemes)

    def entry(self, described: Entry) -> Entry:
        vector = self.histogram(described.zones)
        return Entry(vector, np.empty((0, len(vector))), described.amount)


@dataclass(frozen=True, eq=False)
class _CodebookScorer:
    codebook: _Codebook
    scorer: Scorer

    def scores(self, questioned: Sequence[Entry]) -> Array:
        return self.scorer.scores([self.codebook.entry(entry) for entry in questioned])


def _sampled(graphemes: Array) -> Array:
    """Chosen by a hash of their contents, so that the order of enrolment cannot change the map."""
    mixers = np.random.default_rng(0).integers(2**64, size=graphemes.shape[1], dtype=np.uint64)
    hashes = np.einsum("gn,n->g", graphemes, mixers)
    return graphemes[np.argsort(hashes)[:_MOST_FITTED]]
