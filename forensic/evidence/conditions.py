"""A condition is the pair of captures on the two sides of a comparison. Each has its own ratios."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from forensic.evidence.captures import AS_GIVEN, CAPTURE_NAMES
from recognition.arrays import Array

Condition = tuple[str, str]

CLEAN: Condition = (AS_GIVEN, AS_GIVEN)


def condition_of(first: str, second: str) -> Condition:
    """The same whichever side has which capture."""
    return (first, second) if severity(first) <= severity(second) else (second, first)


def severity(capture: str) -> int:
    return CAPTURE_NAMES.index(capture)


@dataclass(frozen=True, eq=False)
class WriterMeans:
    """For each capture, the numbers of the writers who have pages in it, and a vector for each."""

    by_capture: Mapping[str, tuple[Array, Array]]

    def rows(self, condition: Condition, without: Collection[int]) -> Array:
        """A condition's cohort. Its writers stand in it as given and in each of its captures, so
        that whitening learns what the capture does to every hand, and takes that out.
        """
        (first, _), (second, _) = (self.by_capture[capture] for capture in condition)
        wanted = np.setdiff1d(np.intersect1d(first, second), list(without))
        tables = (self.by_capture[capture] for capture in dict.fromkeys((AS_GIVEN, *condition)))
        return np.concatenate([means[np.isin(writers, wanted)] for writers, means in tables])

    def shift(self, capture: str, without: Collection[int]) -> Array | None:
        """How a capture moves a writer's vector, on average; None if it was not measured."""
        if capture not in self.by_capture:
            return None
        wanted = np.setdiff1d(self.by_capture[capture][0], list(without))
        moved, given = (
            means[np.isin(writers, wanted)].mean(axis=0)
            for writers, means in (self.by_capture[capture], self.by_capture[AS_GIVEN])
        )
        return moved - given
