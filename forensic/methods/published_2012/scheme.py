"""What the four schemes as published share: their settings, model id and decision."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np

from forensic import cleaning
from forensic.methods.protocol import Entry, Known, Scorer
from forensic.methods.published_2012.front_end import as_scanned
from forensic.page import Writing
from recognition.arrays import Array
from recognition.classifiers import check_classifier
from recognition.support.errors import UnsuitableError

# Raise this with any change to segmentation or to a feature, so that labs rebuild their entries.
_VERSION = 1


@dataclass(frozen=True)
class Scheme2012:
    """By default the source's hit list: writers by the chi-square distance of their entries."""

    name: ClassVar[str]

    chosen_classifier: str | None = None
    distance: str = field(default="chi-square", kw_only=True)

    def __post_init__(self) -> None:
        check_classifier(self.classifier)

    @property
    def classifier(self) -> str:
        return self.chosen_classifier or "knn"

    @property
    def model_id(self) -> str:
        recipe = repr([self.name, _VERSION, cleaning.cleaning_id(), self._entry_settings()])
        return hashlib.sha256(recipe.encode()).hexdigest()[:16]

    @property
    def features(self) -> Mapping[str, int]:
        """The features in order, each with its length."""
        raise NotImplementedError

    @property
    def columns(self) -> list[str]:
        return [f"{name}_{at + 1}" for name, size in self.features.items() for at in range(size)]

    def describe(self, writing: Writing) -> Entry:
        scanned = as_scanned(writing)
        rows = self._rows(scanned) if scanned.ink.any() else np.empty(0)
        if not len(rows):
            raise UnsuitableError(
                f"too little writing for the method '{self.name}'. Give a longer sample."
            )
        return self._entry(rows, writing.amount)

    def fit(self, known: Known) -> Scorer:
        from forensic.methods.published_2012.deciding import ZoneScorer

        return ZoneScorer.fit(known, self.classifier, self.distance)

    def _rows(self, scanned: Writing) -> Array:
        """A row for each zone, or grapheme, that has something to measure."""
        raise NotImplementedError

    def _entry(self, rows: Array, amount: float) -> Entry:
        zones = rows.astype(np.float32)
        return Entry(zones.mean(axis=0), zones, amount)

    def _entry_settings(self) -> tuple[Any, ...]:
        """The settings that change what `describe` gives."""
        return ()
