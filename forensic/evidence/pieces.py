"""The reference population as a table: a row for each page, half, line and few words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from forensic.evidence.captures import AS_GIVEN, CAPTURE_NAMES
from forensic.evidence.reference import ReferencePage
from forensic.methods.protocol import Calibratable
from forensic.page import Entry
from recognition.arrays import Array
from recognition.distances import unit_rows

PAGE, HALF, LINE, WORDS = range(4)
_MOST_PAGES_A_WRITER = 4
_MOST_IN_COHORT = 400


@dataclass(frozen=True, eq=False)
class Pieces:
    """`vectors` are aligned. Only pieces of different `documents` are compared.

    `captures` index `CAPTURE_NAMES`, and `devices` tell the simulated copiers or cameras apart.
    With `split`, each half of a page stands for a document of its own.
    """

    entries: tuple[Entry, ...]
    vectors: Array
    amounts: Array
    writers: Array
    documents: Array
    sizes: Array
    captures: Array
    devices: Array
    split: bool

    @classmethod
    def of(
        cls, pages: Sequence[ReferencePage], writers: Array, split: bool, method: Calibratable
    ) -> "Pieces":
        rows = []
        for number, (page, writer) in enumerate(zip(pages, writers, strict=True)):
            if np.count_nonzero(writers[:number] == writer) >= _MOST_PAGES_A_WRITER:
                continue
            versions: Mapping[str, ReferencePage] = {AS_GIVEN: page, **page.captured}
            for name, version in versions.items():
                source = CAPTURE_NAMES.index(name), page.device
                for entry, side, size in _parts(version, split):
                    rows.append((entry, writer, 2 * number + side * split, size, *source))
        entries, *columns = zip(*rows, strict=True)
        owners, documents, sizes, captures, devices = map(np.array, columns)
        vectors = np.stack([entry.vector for entry in entries])
        vectors = method.aligner(vectors[(sizes == PAGE) & (captures == 0)])(vectors)
        amounts = np.array([entry.amount for entry in entries])
        return cls(entries, vectors, amounts, owners, documents, sizes, captures, devices, split)

    def writers_in(self, capture: int) -> Array:
        return np.unique(self.writers[self.captures == capture])

    def means(self, capture: int) -> tuple[Array, Array]:
        """The writers with pages in this capture, as many as a cohort needs, and their means."""
        writers = self.writers_in(capture)[:_MOST_IN_COHORT]
        pages = np.flatnonzero((self.sizes == PAGE) & (self.captures == capture))
        own = (writers[:, None] == self.writers[pages]).astype(np.float32)
        return writers, unit_rows(own @ self.vectors[pages])


def _parts(page: ReferencePage, split: bool) -> list[tuple[Entry, int, int]]:
    """Each entry, with the half of the page that it is from and its size."""
    parts = [] if split else [(page.whole, 0, PAGE)]
    sized = ((page.halves, PAGE if split else HALF), (page.lines, LINE), (page.words, WORDS))
    for entries, size in sized:
        parts += [(entry, side, size) for side, entry in enumerate(entries)]
    return parts
