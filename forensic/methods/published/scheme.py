"""What the four schemes as published share: the front end, pooling, settings and model id."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import cv2
import numpy as np

from forensic import cleaning
from forensic.cleaning.binarize import mean_deviation
from forensic.methods.protocol import Known, Scorer
from forensic.page import Entry, Writing, once_per_writing
from recognition.arrays import Array
from recognition.classifiers import check_classifier
from recognition.support.errors import UnsuitableError

_MM_PER_PIXEL = 25.4 / 400
_MOST_PIXELS = 20e6  # More than an A4 sheet at 400 dpi.
_SPECK_PIXELS = 8  # Ours.

POOLINGS = ("pdf-average", "mean")
# Ours: equal values would have an infinite density.
_LEAST_DEVIATION = 0.01

# Raise this with any change to segmentation or to a feature, so that labs rebuild their entries.
_VERSION = 1


@once_per_writing
def as_scanned(writing: Writing) -> Writing:
    """The cleaned writing back at its true size, since the source does not normalise size.

    That is 400 dpi where the file states a resolution, and otherwise the file's own pixels.
    """
    scale = min(_true_scale(writing), float(np.sqrt(_MOST_PIXELS / writing.grey.size)))
    height, width = (max(1, round(side * scale)) for side in writing.grey.shape)
    interpolation = cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA
    grey = cv2.resize(writing.grey, (width, height), interpolation=interpolation)
    return replace(
        writing,
        grey=grey,
        # Ours: the threshold is one standard deviation below the mean.
        ink=_despeckled(mean_deviation(grey)),
        pen_width=writing.pen_width * scale,
        to_page=writing.to_page @ np.diag([1 / scale, 1 / scale, 1]),
        mm_per_pixel=writing.mm_per_pixel and writing.mm_per_pixel / scale,
    )


def grid_zones(picture: Array, rows: int, columns: int) -> list[Array]:
    """Equal rectangles of the picture. The source gives their number; the grid is ours."""
    bands = np.array_split(picture, rows)
    return [zone for band in bands for zone in np.array_split(band, columns, axis=1) if zone.size]


def _true_scale(writing: Writing) -> float:
    if writing.mm_per_pixel:
        return writing.mm_per_pixel / _MM_PER_PIXEL
    # The Jacobian of a homography, taken at the middle of the writing.
    height, width = writing.grey.shape
    depth = writing.to_page[2] @ (width / 2, height / 2, 1)
    return float(np.sqrt(abs(np.linalg.det(writing.to_page) / depth**3)))


def _despeckled(mask: Array) -> Array:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
    kept = stats[:, cv2.CC_STAT_AREA] > _SPECK_PIXELS
    kept[0] = False
    return kept[labels]


def pooled(values: Array, groups: Array, count: int, pooling: str = "pdf-average") -> Array:
    """One number for each of `count` groups; zero for a group without values.

    The source's "average of the PDF" fits a normal density to a group's values and averages it at
    those values. That is near 1 / (2 sqrt(pi) sigma), so the mean is lost. Pooling by "mean" is
    not the source's: it is there for the study that shows what this costs.
    """
    sizes = np.maximum(np.bincount(groups, minlength=count), 1)

    def mean(terms: Array) -> Array:
        return np.bincount(groups, terms, count) / sizes

    if pooling == "mean":
        return mean(values)
    squares = (values - mean(values)[groups]) ** 2
    variances = np.maximum(mean(squares), _LEAST_DEVIATION**2)[groups]
    return mean(np.exp(-squares / (2 * variances)) / np.sqrt(2 * np.pi * variances))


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
        from forensic.methods.published.deciding import ZoneScorer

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
