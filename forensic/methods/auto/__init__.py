"""The default method: stroke shapes and contour bends, with pen and scale taken out."""

import hashlib
from dataclasses import dataclass

import numpy as np

from forensic.cleaning import cleaning_id
from forensic.methods.auto.model import Observed, observe, shipped_model
from forensic.methods.auto.scoring import WhitenedScorer
from forensic.methods.auto.support import support_map
from forensic.methods.protocol import Entry, Known, Scorer
from forensic.page import Writing
from recognition.arrays import Array

__all__ = ["Auto", "support_map"]

# Raise this with any change to the code that gives other entries, so that caches are rebuilt.
_VERSION = 1
_ZONES = 3


@dataclass(frozen=True)
class Auto:
    classifier: str | None = None
    name: str = "auto"

    def __post_init__(self) -> None:
        if self.classifier is not None:
            from recognition.classifiers import check_classifier

            check_classifier(self.classifier)

    @property
    def model_id(self) -> str:
        made_by = f"{_VERSION} {shipped_model().id} {cleaning_id()} {self.classifier is None}"
        return hashlib.sha256(made_by.encode()).hexdigest()[:16]

    def describe(self, writing: Writing) -> Entry:
        model = shipped_model()
        seen = observe(model.vocabularies, writing.grey, writing.ink)
        vector = model.vector(seen.assigned, writing.ink)
        zones = (
            _zones(seen, writing.ink) if self.classifier else np.empty((0, len(vector)), np.int8)
        )
        return Entry(vector, zones, writing.amount, writing.capture)

    def fit(self, known: Known) -> Scorer:
        if self.classifier is None:
            return WhitenedScorer(known)
        from forensic.methods.classifying import fit_classifier

        return fit_classifier(known, self.classifier)


def _zones(seen: Observed, ink: Array) -> Array:
    """Bands of the page that hold equal amounts of writing."""
    zones = []
    for band in np.array_split(np.arange(len(seen.points)), _ZONES):
        top, foot = seen.points[band[[0, -1]], 1]
        assigned = [words.of(band) for words in seen.assigned]
        zones.append(shipped_model().vector(assigned, ink[top : foot + 1]))
    return np.stack(zones)
