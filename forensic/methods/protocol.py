"""What every method gives and takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from forensic.page import Capture, Writing
from recognition.arrays import Array


@dataclass(frozen=True, eq=False)
class Entry:
    """A page's writer codebook entry.

    `vector` describes the whole page. `zones` has a row of the same length for each part of it, for
    classifiers to train on, and no rows where the method needs none. `amount` is `Writing.amount`.
    """

    vector: Array
    zones: Array
    amount: float
    capture: Capture | None = None


@dataclass(frozen=True, eq=False)
class Known:
    """The known pages as matrices. `owners` and `zone_owners` index `writers`, one per row."""

    writers: tuple[str, ...]
    vectors: Array
    owners: Array
    zones: Array
    zone_owners: Array

    @classmethod
    def of(cls, entries: Sequence[Entry], writers: Sequence[str]) -> "Known":
        """Gather entries, given the writer of each."""
        index = {writer: number for number, writer in enumerate(sorted(set(writers)))}
        owners = np.array([index[writer] for writer in writers])
        return cls(
            tuple(index),
            np.stack([entry.vector for entry in entries]),
            owners,
            np.concatenate([entry.zones for entry in entries]),
            np.repeat(owners, [len(entry.zones) for entry in entries]),
        )


class Scorer(Protocol):
    def scores(self, questioned: Sequence[Entry]) -> Array:
        """A row per entry and a column per known writer; higher is more alike.

        A row never depends on the other entries.
        """


class Method(Protocol):
    """Describes writing, and learns to tell the known writers apart by those descriptions."""

    @property
    def name(self) -> str: ...

    @property
    def classifier(self) -> str | None:
        """The classifier that decides, or None where the method has its own scoring."""

    @property
    def model_id(self) -> str:
        """Changes whenever `describe` would give other entries; with `name`, the cache's key."""

    def describe(self, writing: Writing) -> Entry: ...

    def fit(self, known: Known) -> Scorer: ...
