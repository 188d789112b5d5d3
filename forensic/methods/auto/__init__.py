"""The default method for scans: VLAD over SIFT-like patches, joined to the contour hinge.

Pen, scale and text are taken out by nuisance attribute projection, and scores are cosines after
whitening against other writers.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from forensic.cleaning import cleaning_id
from forensic.methods.auto.model import CLUSTER_LENGTH, Observed, observed, shipped_model
from forensic.methods.auto.population import RIDGE, Orientation, Population
from forensic.methods.auto.scoring import WhitenedScorer
from forensic.methods.auto.support import support_map
from forensic.methods.protocol import Entry, Known, Scorer, Transform
from forensic.page import Writing
from recognition.arrays import Array
from recognition.distances import unit_rows

# Raise this with any change to the code that gives other entries, so that caches are rebuilt.
_VERSION = 1
_ZONES = 3
# The id under which format 1 calibrations were made, by the descriptor that made it. Cleaning may
# have changed since, but it leaves a clean page as it did then, so their entries still compare.
_FORMAT_1_IDS = {"1 4b8e2a09aaceee7e 0.5": "8d322488720fb0e2"}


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
        made_by = f"{_descriptor_id()} {cleaning_id()} {self.classifier is None}"
        return hashlib.sha256(made_by.encode()).hexdigest()[:16]

    def describe(self, writing: Writing) -> Entry:
        model = shipped_model()
        seen = observed(writing)
        vector = model.vector_of(seen.measures(writing.ink))
        zones = (
            _zones(seen, writing.ink) if self.classifier else np.empty((0, len(vector)), np.int8)
        )
        return Entry(vector, zones, writing.amount, writing.capture)

    def fit(self, known: Known) -> Scorer:
        if self.classifier is None:
            return WhitenedScorer(known)
        from forensic.methods.classifying import fit_classifier

        return fit_classifier(known, self.classifier)

    def aligner(self, reference: Array) -> Transform:
        return Orientation.of(reference).upright

    def whitener(self, reference: Array) -> Transform:
        return Population.of(reference).whitened

    def style_vectors(self, vectors: Array) -> Array:
        """Intra-normalised: clusters count alike, so a strong slant cannot outweigh the rest."""
        return unit_rows(unit_rows(vectors.reshape(-1, CLUSTER_LENGTH)).reshape(len(vectors), -1))

    def script_shares(self, vectors: Array) -> Array:
        return shipped_model().script_shares(unit_rows(vectors.astype(np.float32)))

    def reads(self, model_id: str) -> bool:
        return model_id in (self.model_id, _FORMAT_1_IDS.get(_descriptor_id()))

    def support_map(
        self, questioned: Writing, known: Sequence[Entry], others: Sequence[Entry] = ()
    ) -> tuple[Array, Array]:
        return support_map(questioned, known, others)


def _descriptor_id() -> str:
    return f"{_VERSION} {shipped_model().id} {RIDGE}"


def _zones(seen: Observed, ink: Array) -> Array:
    """Bands of the page that hold equal amounts of writing."""
    zones = []
    for band in np.array_split(np.arange(len(seen.points)), _ZONES):
        top, foot = seen.points[band[[0, -1]], 1]
        assigned = [each.of(band) for each in seen.assigned]
        zones.append(shipped_model().vector(assigned, ink[top : foot + 1]))
    return np.stack(zones)
