"""Scores put in order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from recognition.arrays import Array


@dataclass(frozen=True)
class Candidate:
    """A known writer and how alike their writing is. A score orders; it is no probability."""

    writer: str
    score: float


Ranking = tuple[Candidate, ...]


def rank(writers: Sequence[str], scores: Array, top: int | None = None) -> Ranking:
    """Best first; equal scores keep the order of `writers`."""
    order = np.argsort(-scores, kind="stable")[:top]
    order = order[scores[order] != -np.inf]  # A writer who cannot be compared is not ranked.
    return tuple(Candidate(writers[index], round(float(scores[index]), 4)) for index in order)
