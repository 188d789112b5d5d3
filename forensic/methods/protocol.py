"""What every method gives and takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol, runtime_checkable

import numpy as np

from forensic.page import Capture, Writing
from recognition.arrays import Array


@dataclass(frozen=True, eq=False)
class Entry:
    """A page's writer codebook entry.

    `vector` describes the whole page. `zones` has a row of the same length for each part of it, for
    classifiers to train on, and no rows where the method needs none. `amount` is `Writing.amount`.

    The fields after `capture` are the page's and not the method's; `Kind.annotate` fills them.
    `traits` are named measures of style, and `fingerprint` finds copies of the same writing.
    """

    vector: Array
    zones: Array
    amount: float
    capture: Capture | None = None
    hands: int = 1
    doubts: tuple[str, ...] = ()
    traits: Mapping[str, float] = field(default_factory=dict)
    fingerprint: Array = field(default_factory=lambda: np.empty(0, np.uint8))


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


Transform = Callable[[Array], Array]


@runtime_checkable
class Calibratable(Protocol):
    """What a method adds so that its scores can be turned into likelihood ratios.

    The score of a pair is the dot product of their vectors, each aligned and then whitened.
    `reference` has a row for each of some other writers.
    """

    def aligner(self, reference: Array) -> Transform:
        """Takes vectors to unit length, oriented as the reference's are."""

    def whitener(self, reference: Array) -> Transform:
        """Takes aligned vectors to unit length, with what the reference writers share damped."""

    def style_vectors(self, vectors: Array) -> Array:
        """Aligned vectors at unit length, in the form that best shows an unfamiliar style."""

    def script_shares(self, vectors: Array) -> Array:
        """For each vector, its likeness to each script that the method knows; perhaps none."""

    def reads(self, model_id: str) -> bool:
        """Whether entries made under that id can be scored against this method's own."""


@runtime_checkable
class Attributing(Protocol):
    """What a method adds so that a reader can be shown where a likeness comes from."""

    def support_map(
        self, questioned: Writing, known: Sequence[Entry], others: Sequence[Entry]
    ) -> tuple[Array, Array]:
        """Points (x, y) of the writing, and how far each leans to `known` and not to `others`."""
