"""The four schemes of Sreeraj (2012), adapted: entries of named histograms, whitened.

`forensic.methods.published` has them as published.
"""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from pathlib import Path
from typing import ClassVar

import cv2
import numpy as np

from forensic import cleaning
from forensic.methods.features.characters import (
    CharacterMeasures,
    Redundancy,
    angles_of,
    measure,
    point_curvatures,
)
from forensic.methods.features.graphemes import curvature_axis, find_graphemes
from forensic.methods.features.histograms import Axis, histograms, tally
from forensic.methods.features.wavelet_patterns import BANDS, wavelet_patterns
from forensic.methods.protocol import Known, Scorer
from forensic.page import Entry, Writing, once_per_writing
from forensic.segmentation import segment
from forensic.segmentation.windows import equal_ink_zones, line_zones
from forensic.strokes.outlines import Outlines
from recognition.arrays import Array
from recognition.classifiers import check_classifier
from recognition.distances import unit_rows
from recognition.kohonen import KohonenMap
from recognition.modelfile import ModelFile
from recognition.support.errors import UnsuitableError

# Raise this with any change to segmentation or to a feature, so that labs rebuild their entries.
_VERSION = 1
DEFAULT_CLASSIFIER = "svm"

MODEL_KIND = "grapheme-codebooks"
MODEL_PATH = Path(__file__).parents[1] / "models" / "graphemes.model"

# The settings that studies try.
SIDES = (2, 4, 7, 11, 16, 25, 50)
HINGE_DIRECTIONS = (16, 24, 32)
WAVELETS = ("db4", "haar")

_SIFT_ZONES = 6
# SIFT doubles the picture first, so little is lost by this and a third of the time is saved.
_REDUCTION = 0.8
# Keypoints under this size lie on single strokes; larger ones take in letters and words.
_FINE_SIZE = 3.2
# SIFT needs over 200 bytes a pixel, so a large page is taken in overlapping tiles.
_TILE, _OVERLAP = 1200, 80

Measures = tuple[CharacterMeasures, ...]


@dataclass(frozen=True)
class Scheme:
    """With a `distance`, the nearest entry under it decides, in place of the classifier.

    Fields that subclasses add are settings of the entry itself.
    """

    name: ClassVar[str]

    chosen_classifier: str | None = None
    distance: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        check_classifier(self.classifier)

    @property
    def classifier(self) -> str:
        return self.chosen_classifier or DEFAULT_CLASSIFIER

    @property
    def model_id(self) -> str:
        settings = [getattr(self, each.name) for each in fields(self)[len(fields(Scheme)) :]]
        recipe = repr([self.name, _VERSION, cleaning.cleaning_id(), settings, self._fitted_id()])
        return hashlib.sha256(recipe.encode()).hexdigest()[:16]

    @property
    def features(self) -> Mapping[str, int]:
        """The entry's distributions in order, each with its number of bins."""
        raise NotImplementedError

    @property
    def columns(self) -> list[str]:
        return [f"{name}_{at + 1}" for name, size in self.features.items() for at in range(size)]

    def describe(self, writing: Writing) -> Entry:
        """Each distribution sums to one, or to nothing where there was nothing to measure."""
        counts = self._count(writing)
        rows = np.hstack([_shares(counts[name]) for name in self.features]).astype(np.float32)
        if not rows[0].any():
            raise UnsuitableError(
                f"too little writing for the method '{self.name}'. Give a longer sample."
            )
        return Entry(rows[0], rows[1:][rows[1:].any(axis=1)], writing.amount)

    def fit(self, known: Known) -> Scorer:
        from forensic.methods.classifying import fit_classifier, fit_nearest

        if self.distance:
            return fit_nearest(known, self.distance)
        weights = np.array([self._emphasis(name) for name in self.features], np.float32)
        emphasis = np.repeat(weights, list(self.features.values()))
        # A study may give one feature alone, and then there is nothing to weigh it against.
        whole = len(emphasis) == known.vectors.shape[1]
        # Under the square root, a histogram's bins are about equally noisy (Hellinger).
        return fit_classifier(known, self.classifier, np.sqrt, emphasis if whole else None)

    def _count(self, writing: Writing) -> Mapping[str, Array]:
        """For each feature, a row of counts for the page and then one for each zone."""
        raise NotImplementedError

    def _emphasis(self, feature: str) -> float:
        return 1.0

    def _fitted_id(self) -> str | None:
        return None


def _shares(counts: Array) -> Array:
    return counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-9)


@dataclass(frozen=True)
class SchemeByCharacter(Scheme):
    redundancy: Redundancy = field(default_factory=Redundancy)

    def _count(self, writing: Writing) -> Mapping[str, Array]:
        kept = self.redundancy.kept(measure(writing))
        members = np.vstack([kept, line_zones(segment(writing)) & kept]).astype(float)
        return {name: members @ rows for name, rows in self._by_character(writing).items()}

    def _by_character(self, writing: Writing) -> Mapping[str, Array]:
        """For each feature, a row of counts for each character."""
        raise NotImplementedError


@dataclass(frozen=True)
class GraphemeScheme(SchemeByCharacter):
    """Windows along the trace, their features, and shipped Kohonen codebooks.

    `side` is the Kohonen map's, one of `SIDES`; `directions` is the hinge's.
    """

    name = "grapheme"

    side: int = 11
    directions: int = 24

    @property
    def features(self) -> Mapping[str, int]:
        return {
            "codebook": self.side**2,
            "chain_code_pairs": 64,
            "stroke_direction": 80,
            "curvature": 48,
            "hinge": 2 * self.directions**2,
        }

    def cells(self, writing: Writing) -> Array:
        """The codebook's cell for each grapheme window."""
        return shipped_codebooks().maps[self.side].nearest(_projected(writing))

    def _by_character(self, writing: Writing) -> Mapping[str, Array]:
        graphemes = find_graphemes(writing)
        owners, count = graphemes.windows.owners, len(segment(writing).characters)
        return {
            "codebook": tally(owners, count, self.cells(writing), self.side**2),
            "chain_code_pairs": graphemes.chain_code_pairs(owners, count),
            "stroke_direction": graphemes.stroke_directions(owners, count),
            "curvature": graphemes.curvature(owners, count),
            "hinge": graphemes.hinge(owners, count, self.directions),
        }

    def _fitted_id(self) -> str:
        return shipped_codebooks().id


@dataclass(frozen=True, eq=False)
class Codebooks:
    """Descriptors are centred and projected on `basis` before a map is asked."""

    id: str
    centre: Array
    basis: Array
    maps: dict[int, KohonenMap]

    def project(self, descriptors: Array) -> Array:
        return (descriptors - self.centre) @ self.basis


@cache
def shipped_codebooks() -> Codebooks:
    model = ModelFile.load(MODEL_PATH, MODEL_KIND)
    arrays = {name: array.astype(np.float32) for name, array in model.arrays.items()}
    maps = {side: KohonenMap(arrays[f"map_{side}"]) for side in SIDES}
    return Codebooks(model.id, arrays["centre"], arrays["basis"], maps)


@once_per_writing
def _projected(writing: Writing) -> Array:
    return shipped_codebooks().project(find_graphemes(writing).descriptors())


@dataclass(frozen=True)
class CharacterScheme(SchemeByCharacter):
    """Soft-binned histograms of loops, direction, slant, curvature and size.

    `direction` and `curvature` are joint histograms with the contour's heading, which the source
    lacks. With `by_points`, curvature is taken at a few spaced points and not all along it.
    """

    name = "character"

    by_points: bool = False

    @property
    def features(self) -> Mapping[str, int]:
        return {
            "loop_roundness": 8,
            "loop_slant": 9,
            "loop_aspect": 8,
            "loop_direction": 16,
            "direction": 96,
            "slant": 26,
            **({"point_curvature": 16} if self.by_points else {"curvature": 528}),
            "centroid_distance": 14,
            "elliptic": 33,
        }

    def _emphasis(self, feature: str) -> float:
        """Features of whole letters tell more of which letters were written than of the hand."""
        return {"curvature": 1.0, "direction": 0.5}.get(feature, 0.25)

    def _by_character(self, writing: Writing) -> Mapping[str, Array]:
        return character_distributions(writing)


@once_per_writing
def character_distributions(writing: Writing) -> dict[str, Array]:
    """By feature name. Curvature is there in both its forms."""
    measures = measure(writing)
    return _of_loops(measures) | _of_contours(measures) | _of_wholes(measures)


def _of_loops(measures: Measures) -> dict[str, Array]:
    loops = [loop for each in measures for loop in each.loops]
    count = len(measures)
    owners = np.repeat(np.arange(count), [len(each.loops) for each in measures])
    roundness, slant, aspect = (
        np.array([(loop.roundness, loop.slant, loop.aspect) for loop in loops]).reshape(-1, 3).T
    )
    edges = Outlines.of([loop.loop.contour for loop in loops])
    crossings = np.array([loop.loop.crossing for loop in loops]).reshape(-1, 2)
    spokes = edges.points - crossings[edges.owners]
    spoke_angles = np.where(spokes.any(axis=1), angles_of(spokes), np.nan)
    return {
        "loop_roundness": histograms(owners, count, Axis(np.log(roundness + 0.02), -3, 0.8, 8)),
        "loop_slant": histograms(owners, count, Axis(slant, -45, 70, 9)),
        "loop_aspect": histograms(owners, count, Axis(np.log(aspect), -1.1, 1.1, 8)),
        "loop_direction": histograms(
            owners[edges.owners], count, Axis(spoke_angles, 0, 360, 16, True)
        ),
    }


def _of_contours(measures: Measures) -> dict[str, Array]:
    count = len(measures)
    outer = Outlines.of([each.character.contour for each in measures])
    centroids = np.array([each.centroid for each in measures]).reshape(-1, 2)
    spokes = outer.points - centroids[outer.owners]
    heading = _headings(outer, 2)
    # Curvature is also that of the loops' insides.
    holes = [hole for each in measures for hole in each.character.holes]
    both = Outlines.of([*(each.character.contour for each in measures), *holes])
    hole_owners = np.repeat(np.arange(count), [len(each.character.holes) for each in measures])
    owners = np.concatenate([np.arange(count), hole_owners])[both.owners]
    curvatures = [
        histograms(
            owners,
            count,
            curvature_axis(both.curvature(sigma), 11),
            Axis(_headings(both, round(sigma)), 0, 360, 16, True),
        )
        for sigma in (1.0, 2.5, 5.0)
    ]
    at_points = point_curvatures(outer)
    return {
        "direction": histograms(
            outer.owners,
            count,
            Axis(angles_of(spokes), 0, 360, 8, True),
            Axis(heading, 0, 360, 12, True),
        ),
        "curvature": np.hstack(curvatures),
        "point_curvature": histograms(
            np.repeat(np.arange(count), at_points.shape[1]),
            count,
            curvature_axis(at_points.ravel(), 16),
        ),
        "centroid_distance": histograms(
            outer.owners, count, Axis(np.log(np.hypot(*spokes.T) + 1), 1, 4.4, 14)
        ),
    }


def _of_wholes(measures: Measures) -> dict[str, Array]:
    count = len(measures)
    each = np.arange(count)
    slant, entry = np.array([(m.slant, m.entry_slope) for m in measures]).reshape(-1, 2).T
    major, minor, angle, ellipses = np.array([m.elliptic for m in measures]).reshape(-1, 4).T
    slants = (Axis(slant, -35, 55, 16), Axis(entry, -90, 90, 10))
    elliptic = (
        Axis(np.log(major), 0.7, 3.7, 9),
        Axis(np.log(minor), 0.3, 2.8, 9),
        Axis(angle, 0, np.pi, 10, True),
        Axis(ellipses, 1, 5, 5),
    )
    return {
        "slant": np.hstack([histograms(each, count, axis) for axis in slants]),
        "elliptic": np.hstack([histograms(each, count, axis) for axis in elliptic]),
    }


def _headings(outlines: Outlines, reach: int) -> Array:
    smoothed = outlines.smoothed(1.0)
    return angles_of(smoothed[outlines.ahead(reach)] - smoothed[outlines.ahead(-reach)])


@dataclass(frozen=True)
class WaveletScheme(Scheme):
    """The page as a texture: local binary patterns in the wavelet domain."""

    name = "wd-lbp"

    wavelet: str = "db4"

    @property
    def features(self) -> Mapping[str, int]:
        return dict.fromkeys(BANDS, 256)

    def _count(self, writing: Writing) -> Mapping[str, Array]:
        zones = wavelet_patterns(writing, self.wavelet)
        return {name: np.vstack([rows.sum(axis=0), rows]) for name, rows in zones.items()}


@dataclass(frozen=True)
class SiftScheme(Scheme):
    """Mean and variance pooling of upright RootSIFT descriptors in six zones."""

    name = "sift"

    @property
    def features(self) -> Mapping[str, int]:
        return {"mean": 128, "spread": 128, "fine_mean": 128}

    def _count(self, writing: Writing) -> Mapping[str, Array]:
        return fused_keypoints(writing)


def find_keypoints(ink: Array) -> tuple[Array, Array]:
    """Rows of (x, y, size) and their upright RootSIFT descriptors.

    Turning each descriptor to its own direction, as standard SIFT does, would hide the slant.
    """
    paper = np.pad(~ink, 8, constant_values=True).view(np.uint8) * np.uint8(255)
    picture = cv2.resize(paper, None, fx=_REDUCTION, fy=_REDUCTION, interpolation=cv2.INTER_AREA)
    found = [(np.empty((0, 3)), np.empty((0, 128))), *_by_tile(picture)]
    places, descriptors = map(np.concatenate, zip(*found, strict=True))
    return places, unit_rows(np.sqrt(descriptors))


def fused_keypoints(writing: Writing) -> dict[str, Array]:
    """Rows for the page and then each zone: 128 means, 128 variances, and the fine ones' means.

    Means are of the roots, and are squared again to stand on the scale of a histogram.
    """
    places, descriptors = find_keypoints(writing.ink)
    zones = equal_ink_zones(places, 2, _SIFT_ZONES // 2)
    members = np.vstack([zones >= 0, zones == np.arange(_SIFT_ZONES)[:, None]])

    def mean(chosen: Array, values: Array) -> Array:
        return chosen @ values / np.maximum(chosen.sum(axis=1, keepdims=True), 1)

    squared_mean = mean(members, descriptors) ** 2
    return {
        "mean": squared_mean,
        "spread": (mean(members, descriptors**2) - squared_mean).clip(min=0),
        "fine_mean": mean(members & (places[:, 2] < _FINE_SIZE), descriptors) ** 2,
    }


def _by_tile(picture: Array) -> Iterator[tuple[Array, Array]]:
    sift = cv2.SIFT_create(contrastThreshold=0.02, edgeThreshold=40, enable_precise_upscale=True)
    for top in range(0, picture.shape[0], _TILE):
        for left in range(0, picture.shape[1], _TILE):
            x, y = max(0, left - _OVERLAP), max(0, top - _OVERLAP)
            tile = picture[y : top + _TILE + _OVERLAP, x : left + _TILE + _OVERLAP]
            own = np.zeros_like(tile)
            own[top - y : top - y + _TILE, left - x : left - x + _TILE] = 1
            # A keypoint with several directions is listed once for each.
            keypoints = list({point.pt: point for point in sift.detect(tile, own)}.values())
            for point in keypoints:
                point.angle = 0
            if keypoints:
                keypoints, descriptors = sift.compute(tile, keypoints)
                yield np.array([(p.pt[0] + x, p.pt[1] + y, p.size) for p in keypoints]), descriptors
