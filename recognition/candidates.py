"""What a recogniser answers for one symbol, whether it came from a pen or a scan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from recognition.arrays import Array


@dataclass(frozen=True)
class Candidate:
    """One possible reading of a symbol.

    Args:
        label: The symbol, as Unicode text.
        confidence: From 0 to 1. It orders the candidates; not every method calibrates it.
    """

    label: str
    confidence: float


@dataclass(frozen=True)
class Recognition:
    """The answer for one symbol.

    Args:
        candidates: Best first.
        rejection: Why the input is no known symbol, or None. If it is set, the candidates are only
            the nearest.
        details: Plain JSON values particular to the method, such as the deciding layer.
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
