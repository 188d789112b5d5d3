"""What a recogniser answers for one symbol, whether it came from a pen or a scan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from recognition.arrays import Array


@dataclass(frozen=True)
class Candidate:
    label: str
    confidence: float


@dataclass(frozen=True)
class Recognition:
    """Candidates, best first.

    `rejection` says why the sample is no known symbol; any candidates are then only the nearest.
    `details` holds plain JSON values particular to the method, such as the deciding layer.
    """

    candidates: tuple[Candidate, ...]
    rejection: str | None = None
    details: Mapping[str, str | int | float] = field(default_factory=dict)

    @property
    def label(self) -> str | None:
        """The answer, or None if there is none."""
        return None if self.rejection or not self.candidates else self.candidates[0].label


def ranked(labels: Sequence[str], confidences: Array, top: int) -> tuple[Candidate, ...]:
    """The `top` most confident labels; ties keep the order of `labels`."""
    order = np.argsort(-confidences, kind="stable")[:top]
    return tuple(Candidate(labels[index], float(confidences[index])) for index in order)


def softmax(scores: Array) -> Array:
    """Log-scale scores along the last axis as confidences that sum to one."""
    weights = np.exp(scores - scores.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)
