"""The source's four classifiers on its entries as they are, with no whitening."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import log_softmax

from forensic.methods.classifying import check_size
from forensic.methods.protocol import Known
from forensic.page import Entry
from recognition.arrays import Array
from recognition.classifiers import make_classifier
from recognition.classifiers.base import Classifier


@dataclass(frozen=True, eq=False)
class ZoneScorer:
    """Each zone of a page is classified, or the page itself if the scheme keeps no zones."""

    classifier: Classifier
    low: Array | float
    span: Array | float

    @classmethod
    def fit(cls, known: Known, name: str, distance: str) -> "ZoneScorer":
        """Ours: k is 1, the SVM has an RBF kernel on features scaled to 0..1, and every other
        setting is the classifier's default.
        """
        check_size(known, name)
        by_zone = len(known.zones) > 0
        samples = (known.zones if by_zone else known.vectors).astype(float)
        owners = known.zone_owners if by_zone else known.owners
        low: Array | float = 0.0
        span: Array | float = 1.0
        if name == "svm":
            low, ranges = samples.min(axis=0), np.ptp(samples, axis=0)
            span = np.where(ranges > 0, ranges, 1.0)
        settings: dict[str, Any] = {"distance": distance} if name == "knn" else {}
        return cls(make_classifier(name, **settings).fit((samples - low) / span, owners), low, span)

    def scores(self, questioned: Sequence[Entry]) -> Array:
        """Ours: zones' scores are averaged; naive Bayes multiplies their likelihoods instead."""
        pages = [entry.zones if len(entry.zones) else entry.vector[None] for entry in questioned]
        sizes = np.array([len(page) for page in pages])
        rows = (np.concatenate(pages, dtype=float) - self.low) / self.span
        totals = np.add.reduceat(self.classifier.class_scores(rows), np.cumsum(sizes) - sizes)
        if self.classifier.name == "naive-bayes":
            return log_softmax(totals, axis=1)
        return totals / sizes[:, None]
