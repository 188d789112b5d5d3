"""Whether a page is of the kind that a calibration was made on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from forensic.evidence.pairs import WORDS, Pieces
from forensic.methods.protocol import Entry
from forensic.page import Capture
from recognition.arrays import Array
from recognition.distances import unit_rows

_CAPTURE_SIGNS = (
    ("a much lower resolution", "a much higher resolution"),
    ("a much finer pen", "a much broader pen"),
    ("even light, as from a scanner", "uneven light, as in a photograph"),
)
# Beyond the population's range by this much: in logarithms of resolution and pen, and in shading.
_CAPTURE_SLACK = np.array([0.3, 0.3, 0.1])


@dataclass(frozen=True, eq=False)
class Usual:
    """The population's mean vector, the least likeness to it, and its range of captures."""

    centre: Array
    least_likeness: Array
    captures: Array

    @classmethod
    def of(cls, pieces: Pieces, captures: Sequence[Capture | None]) -> "Usual":
        means = pieces.means(np.unique(pieces.writers))
        total = means.sum(axis=0)
        rows = np.flatnonzero((pieces.writers < len(means)) & (pieces.kinds != WORDS))
        others = unit_rows(total - means)[pieces.writers[rows]]
        likeness = _likeness(pieces.vectors[rows], pieces.amounts[rows], others)
        least = np.median(likeness, keepdims=True) - _SPREADS * likeness.std()
        measured = [_measures(capture) for capture in captures if capture] or [np.zeros(3)]
        return cls(
            total / np.linalg.norm(total), least, np.quantile(measured, [0.02, 0.98], axis=0)
        )

    def differences(self, entry: Entry, vector: Array) -> Iterator[str]:
        """`vector` is the entry's, upright and of unit length."""
        if _likeness(vector, np.array(entry.amount), self.centre) < self.least_likeness[0]:
            yield "another script or style of writing"
        if entry.capture is not None:
            measures = _measures(entry.capture)
            low, high = self.captures
            beyond = np.column_stack([low - measures, measures - high]) > _CAPTURE_SLACK[:, None]
            yield from (_CAPTURE_SIGNS[sign][side] for sign, side in np.argwhere(beyond))


def _likeness(vectors: Array, amounts: Array, centre: Array) -> Array:
    """The cosine, raised to what a whole page would give."""
    return (vectors * centre).sum(axis=-1) * np.sqrt(1 + 0.5 / amounts)


def _measures(capture: Capture) -> Array:
    return np.array([np.log(capture.resolution), np.log(capture.pen_width), capture.shading])


_SPREADS = 3
