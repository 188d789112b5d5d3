"""Scores of reference pages against each other, each made without its own writers' help."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from forensic.evidence.cohort import Cohort
from forensic.evidence.reference import ReferencePage
from forensic.methods.protocol import Calibratable
from recognition.arrays import Array
from recognition.distances import unit_rows

PAGE, HALF, LINE, WORDS = range(4)
_FOLDS = 5
_MOST_PAGES_A_WRITER = 4
_MOST_IN_POPULATION = 400
_MOST_IN_GROUP = 60


@dataclass(frozen=True, eq=False)
class Pairs:
    """A row per comparison. `amounts` are questioned, then known; `kind` is the questioned part."""

    scores: Array
    amounts: Array
    same: Array
    kind: Array
    against_page: Array

    @classmethod
    def joined(cls, parts: Sequence["Pairs"]) -> "Pairs":
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


@dataclass(frozen=True, eq=False)
class Pieces:
    """Every piece of writing, a row each. Only pieces of different `documents` are compared."""

    vectors: Array
    amounts: Array
    writers: Array
    documents: Array
    kinds: Array
    split: bool
    method: Calibratable

    @classmethod
    def of(
        cls, pages: Sequence[ReferencePage], writers: Array, split: bool, method: Calibratable
    ) -> "Pieces":
        """With `split`, each half of a page stands for a document of its own."""
        rows = []
        for number, (page, writer) in enumerate(zip(pages, writers, strict=True)):
            if np.count_nonzero(writers[:number] == writer) >= _MOST_PAGES_A_WRITER:
                continue
            if not split:
                rows.append((page.whole, writer, 2 * number, PAGE))
            for side in (0, 1):
                document = 2 * number + side * split
                rows.append((page.halves[side], writer, document, PAGE if split else HALF))
                rows.append((page.lines[side], writer, document, LINE))
                rows.append((page.words[side], writer, document, WORDS))
        entries, owners, documents, kinds = zip(*rows, strict=True)
        vectors = np.stack([entry.vector for entry in entries])
        whole = np.array(kinds) == PAGE
        vectors = method.aligner(vectors[whole])(vectors)
        amounts = np.array([entry.amount for entry in entries])
        return cls(
            vectors, amounts, np.array(owners), np.array(documents), np.array(kinds), split, method
        )

    def means(self, writers: Array) -> Array:
        """A vector for each of these writers, or of as many as a population needs."""
        own = (self.writers == writers[:_MOST_IN_POPULATION, None]) & (self.kinds == PAGE)
        return unit_rows(np.stack([self.vectors[rows].sum(axis=0) for rows in own]))

    def among(self, writers: Array, population: Array) -> Pairs:
        """The pairs within one group of writers, scored against a population of others."""
        cohort = Cohort.of(self.means(population), self.method)
        groups = np.array_split(writers, 1 + len(writers) // _MOST_IN_GROUP)
        return Pairs.joined(
            [
                self._pairs(rows, cohort.scores(self.vectors[rows]))
                for rows in (np.flatnonzero(np.isin(self.writers, group)) for group in groups)
            ]
        )

    def cross_validated(self, writers: Array) -> Pairs:
        return Pairs.joined([self.among(group, rest) for group, rest in folds(writers)])

    def _pairs(self, rows: Array, scores: Array) -> Pairs:
        kinds, documents = self.kinds[rows], self.documents[rows]
        # Any piece against a page, and lines against lines; two pages are paired once.
        wanted = (kinds == PAGE) | ((kinds == LINE) & (kinds[:, None] == LINE))
        wanted &= np.where(
            kinds == kinds[:, None], documents[:, None] < documents, documents[:, None] != documents
        )
        if self.split:
            # One writer's halves never share their text; on a set passage, two writers' would.
            wanted &= documents[:, None] % 2 != documents % 2
        asked, known = np.nonzero(wanted)
        scores = scores[asked, known]
        asked, known = rows[asked], rows[known]
        return Pairs(
            scores,
            np.column_stack([self.amounts[asked], self.amounts[known]]),
            self.writers[asked] == self.writers[known],
            self.kinds[asked],
            self.kinds[known] == PAGE,
        )


def folds(writers: Array) -> Iterator[tuple[Array, Array]]:
    """Groups of at least two writers, each with all the others."""
    count = min(_FOLDS, len(writers) // 2)
    places = np.arange(len(writers)) % count
    for fold in range(count):
        yield writers[places == fold], writers[places != fold]
