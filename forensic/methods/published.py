"""The four schemes of Sreeraj (2012) as published. Nothing here is tuned or whitened.

A comment that starts "Ours" marks a choice on which the source is silent.
"""

import hashlib
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, ClassVar

import cv2
import numpy as np
import pywt

from forensic import cleaning
from forensic.cleaning.binarize import mean_deviation
from forensic.cleaning.view import View
from forensic.methods.features.characters import (
    CharacterMeasures,
    Redundancy,
    angles_of,
    measure,
    point_curvatures,
)
from forensic.methods.features.graphemes import direction_bins
from forensic.methods.features.histograms import tally
from forensic.methods.features.wavelet_patterns import BANDS, LEVELS, binary_patterns
from forensic.methods.protocol import Known, Scorer
from forensic.page import Entry, Writing, once_per_writing
from forensic.segmentation import segment
from forensic.segmentation.windows import lay_windows
from forensic.strokes.outlines import Outlines
from recognition.arrays import Array
from recognition.classifiers import check_classifier, make_classifier
from recognition.curves import direction_codes
from recognition.kohonen import KohonenMap
from recognition.support.errors import UnsuitableError

if TYPE_CHECKING:
    from scipy import sparse

    from recognition.classifiers.estimators import Classifier

_MM_PER_PIXEL = 25.4 / 400
_MOST_PIXELS = 20e6  # More than an A4 sheet at 400 dpi.
_SPECK_PIXELS = 8  # Ours.

POOLINGS = ("pdf-average", "mean")
# Ours: equal values would have an infinite density.
_LEAST_DEVIATION = 0.01

# Raise this with any change to segmentation or to a feature, so that labs rebuild their entries.
_VERSION = 1

# A window holds about 25 contour points; one that is scribbled full loses those beyond this.
_MOST_POINTS = 62
_PAIRS = 64

# Ours: the map is fitted on at most this many of the enrolled graphemes.
_MOST_FITTED = 20_000

_ZONE_LINES = 3  # Of the character scheme.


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
    return View(writing.grey, writing.to_page).page_pixels()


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


@dataclass(frozen=True, eq=False)
class ZoneScorer:
    """The source's four classifiers on its entries as they are, with no whitening.

    Each zone of a page is classified, or the page itself if the scheme keeps no zones.
    """

    classifier: "Classifier"
    low: Array | float
    span: Array | float

    @classmethod
    def fit(cls, known: Known, name: str, distance: str) -> "ZoneScorer":
        """Ours: k is 1, the SVM has an RBF kernel on features scaled to 0..1, and every other
        setting is the classifier's default.
        """
        from forensic.methods.classifying import check_size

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
            from scipy.special import log_softmax

            return log_softmax(totals, axis=1)
        return totals / sizes[:, None]


@dataclass(frozen=True)
class Grapheme2012(Scheme2012):
    """Features gf1 to gf4, and a histogram over a Kohonen map.

    `side` is the map's and `directions` the hinge's. `alone` names the one feature to map.

    The 121 numbers depend on who is enrolled. So what `describe` gives holds the packed graphemes
    as its `zones`, and as its `vector` their counts by number of contour points, which sum to the
    number of zones. `codebook_entries` gives the 121.
    """

    name = "grapheme-2012"

    redundancy: Redundancy = field(default_factory=Redundancy)
    side: int = 11
    directions: int = 24
    alone: str | None = None

    @property
    def features(self) -> Mapping[str, int]:
        return feature_sizes(self.directions)

    @property
    def columns(self) -> list[str]:
        return [f"codebook_{at + 1}" for at in range(self.side**2)]

    def fit(self, known: Known) -> Scorer:
        codebook = _Codebook.fit(known.zones, self)
        pages = np.split(known.zones, np.cumsum(known.vectors[:-1].sum(axis=1)))
        vectors = np.stack([codebook.histogram(page) for page in pages])
        entries = Known(known.writers, vectors, known.owners, vectors[:0], known.owners[:0])
        return _CodebookScorer(codebook, super().fit(entries))

    def codebook_entries(self, entries: Sequence[Entry], enrolled: Known) -> list[Entry]:
        """These pages' shares of each cell of the map that the enrolled pages give."""
        return list(map(_Codebook.fit(enrolled.zones, self).entry, entries))

    def _rows(self, scanned: Writing) -> Array:
        kept = self.redundancy.kept(measure(scanned), scale=1.0)
        return pack_graphemes(scanned, kept, self.directions)

    def _entry(self, rows: Array, amount: float) -> Entry:
        return Entry(np.bincount(rows[:, 1], minlength=rows.shape[1]), rows, amount)

    def _entry_settings(self) -> tuple[Any, ...]:
        return self.redundancy, self.directions


def feature_sizes(directions: int) -> dict[str, int]:
    """gf1 to gf4 in order, each with its length."""
    return {
        "chain_code_pairs": _PAIRS,
        "stroke_direction": 80,
        "curvature": 1,
        "hinge": directions**2,
    }


def pack_graphemes(scanned: Writing, kept: Array, directions: int) -> Array:
    """A uint16 row for each window of the `kept` characters.

    A row has gf3 as the bits of a float16, the number of contour points, and for each point its
    hinge cell times 64 plus its chain-code pair.

    The map is fitted after the pages are described, so every grapheme must be kept until then. Its
    features would take 3 kB; these codes, from which they follow, take 128 bytes.
    """
    windows, characters = lay_windows(scanned), segment(scanned).characters
    outlines = Outlines.of([curve for each in characters for curve in (each.contour, *each.holes)])
    points, following = outlines.points, outlines.ahead(1)
    codes = direction_codes(points[following] - points)
    # Ours: a leg of n steps, since a ring n pixels out has 8n pixels, one for each direction.
    back, ahead = (
        direction_codes(points[outlines.ahead(sign * directions // 8)] - points, directions)
        for sign in (-1, 1)
    )
    cells = (back * directions + ahead) * _PAIRS + codes * 8 + codes[following]
    window, count = windows.holding(points), len(windows.centres)
    inside = np.flatnonzero(window >= 0)
    inside = inside[np.argsort(window[inside], kind="stable")]
    window = window[inside]
    sizes = np.bincount(window, minlength=count)
    place = np.arange(len(window)) - (np.cumsum(sizes) - sizes)[window]
    room = place < _MOST_POINTS
    rows = np.zeros((count, 2 + _MOST_POINTS), np.uint16)
    curvature = pooled(outlines.curvature(1.0)[inside], window, count)
    rows[:, 0] = curvature.astype(np.float16).view(np.uint16)
    rows[:, 1] = np.minimum(sizes, _MOST_POINTS)
    rows[window[room], 2 + place[room]] = cells[inside][room]
    return rows[kept[windows.owners] & (sizes > 0)]


def grapheme_features(rows: Array, directions: int) -> "sparse.csr_array":
    """gf1 to gf4 side by side, a row for each packed grapheme."""
    from scipy import sparse

    count, sizes = len(rows), rows[:, 1].astype(int)
    window, place = np.nonzero(np.arange(_MOST_POINTS) < sizes[:, None])
    hinges, pairs = np.divmod(rows[window, 2 + place].astype(int), _PAIRS)
    shares = 1 / sizes[window]
    bins = direction_bins(tally(window, count, pairs // 8, 8))
    present, direction = np.nonzero(bins)
    blocks: tuple[tuple[Array, Array, Array], ...] = (
        (shares, window, pairs),
        (np.ones(len(present)), present, direction * 10 + bins[present, direction] - 1),
        (rows[:, 0].copy().view(np.float16), np.arange(count), np.zeros(count, int)),
        (shares, window, hinges),
    )
    return sparse.hstack(
        [
            sparse.csr_array((values.astype(np.float32), (down, across)), shape=(count, size))
            for (values, down, across), size in zip(
                blocks, feature_sizes(directions).values(), strict=True
            )
        ],
        format="csr",
    )


@dataclass(frozen=True, eq=False)
class _Codebook:
    """`cells` is (cells, features), in the space of the features times their `weights`."""

    directions: int
    weights: Array
    cells: Array

    @classmethod
    def fit(cls, graphemes: Array, scheme: Grapheme2012) -> "_Codebook":
        samples = grapheme_features(_sampled(graphemes), scheme.directions).toarray()
        sizes = list(scheme.features.values())
        # Ours: the four features have unlike units, so each is given the same total variance.
        variances = np.add.reduceat(samples.var(axis=0), np.cumsum([0, *sizes[:-1]]))
        used = np.array([scheme.alone in (None, name) for name in scheme.features])
        weights = np.repeat(used / np.sqrt(variances + 1e-9), sizes).astype(np.float32)
        # Cells of the tables that no grapheme fills would only slow the fitting.
        live = np.flatnonzero((weights > 0) & samples.any(axis=0))
        fitted = KohonenMap.fit(samples[:, live] * weights[live], scheme.side, scheme.side)
        cells = np.zeros((scheme.side**2, len(weights)), np.float32)
        cells[:, live] = fitted.cells
        return cls(scheme.directions, weights, cells)

    def histogram(self, graphemes: Array) -> Array:
        """The share of the graphemes that each cell wins, by Euclidean distance."""
        products = grapheme_features(graphemes, self.directions) @ (self.cells * self.weights).T
        winners = (products - (self.cells**2).sum(axis=1) / 2).argmax(axis=1)
        return np.bincount(winners, minlength=len(self.cells)) / len(graphemes)

    def entry(self, described: Entry) -> Entry:
        vector = self.histogram(described.zones)
        return Entry(vector, np.empty((0, len(vector))), described.amount)


@dataclass(frozen=True, eq=False)
class _CodebookScorer:
    codebook: _Codebook
    scorer: Scorer

    def scores(self, questioned: Sequence[Entry]) -> Array:
        return self.scorer.scores([self.codebook.entry(entry) for entry in questioned])


def _sampled(graphemes: Array) -> Array:
    """Chosen by a hash of their contents, so that the order of enrolment cannot change the map."""
    mixers = np.random.default_rng(0).integers(2**64, size=graphemes.shape[1], dtype=np.uint64)
    hashes = np.einsum("gn,n->g", graphemes, mixers)
    return graphemes[np.argsort(hashes)[:_MOST_FITTED]]


@dataclass(frozen=True)
class Character2012(Scheme2012):
    """Features cf1 to cf9: twelve numbers for each zone.

    With `by_points`, curvature is cf7's point-based form and not the contour-based one.
    """

    name = "character-2012"

    redundancy: Redundancy = field(default_factory=Redundancy)
    by_points: bool = False
    pooling: str = "pdf-average"

    @property
    def features(self) -> Mapping[str, int]:
        return {
            "loop_roundness": 1,
            "loop_slant": 1,
            "loop_aspect": 1,
            "loop_direction": 1,
            "direction": 1,
            "slant": 1,
            "point_curvature" if self.by_points else "curvature": 1,
            "centroid_distance": 1,
            "elliptic": 4,
        }

    def _rows(self, scanned: Writing) -> Array:
        measures, lines = measure(scanned), segment(scanned).lines
        kept = np.flatnonzero(self.redundancy.kept(measures, scale=1.0))
        if not len(kept):
            return np.empty((0, len(self.columns)))
        line_of = np.repeat(np.arange(len(lines)), [len(line.characters) for line in lines])
        # Ours: one or two lines left over at the foot join the last zone.
        zone_of = np.minimum(line_of // _ZONE_LINES, max(0, len(lines) // _ZONE_LINES - 1))
        numbers, zone_of = np.unique(zone_of[kept], return_inverse=True)
        measured = _measurements([measures[at] for at in kept], self.by_points)
        return np.column_stack(
            [
                pooled(values, zone_of[owners], len(numbers), self.pooling)
                for values, owners in measured
            ]
        )

    def _entry_settings(self) -> tuple[Any, ...]:
        return self.redundancy, self.by_points, self.pooling


def _measurements(
    measures: Sequence[CharacterMeasures], by_points: bool
) -> list[tuple[Array, Array]]:
    """For each of the twelve numbers: its values, and the character of each. Angles are radians."""
    each = np.arange(len(measures))
    loops = [loop for character in measures for loop in character.loops]
    of_loop = np.repeat(each, [len(character.loops) for character in measures])
    edges = Outlines.of([loop.loop.contour for loop in loops])
    crossings = np.array([loop.loop.crossing for loop in loops]).reshape(-1, 2)
    spokes = edges.points - crossings[edges.owners]
    away = spokes.any(axis=1)
    contours = Outlines.of([character.character.contour for character in measures])
    if by_points:
        curvature = point_curvatures(contours).mean(axis=1), each
    else:
        curvature = contours.curvature(1.0), contours.owners
    return [
        (np.array([loop.roundness for loop in loops]), of_loop),
        (np.radians([loop.slant for loop in loops]), of_loop),
        (np.array([loop.aspect for loop in loops]), of_loop),
        (np.radians(angles_of(spokes[away])), of_loop[edges.owners[away]]),
        (np.radians([character.direction for character in measures]), each),
        (np.radians([character.entry_slope for character in measures]), each),
        curvature,
        (np.array([character.radius for character in measures]), each),
        *((column, each) for column in np.array([m.elliptic for m in measures]).T),
    ]


@dataclass(frozen=True)
class WdLbp2012(Scheme2012):
    """Local binary patterns of every wavelet sub-band, averaged over four zones.

    The transform is decimated, and bare paper counts like any other place. Ours: 3 levels.
    """

    name = "wd-lbp-2012"

    wavelet: str = "db4"

    @property
    def features(self) -> Mapping[str, int]:
        return dict.fromkeys(BANDS, 256)

    def _rows(self, scanned: Writing) -> Array:
        return np.array(
            [
                np.concatenate([_pattern_shares(band) for band in _sub_bands(zone, self.wavelet)])
                for zone in grid_zones(scanned.grey, 2, 2)
            ]
        )

    def _entry(self, rows: Array, amount: float) -> Entry:
        zones = rows.astype(np.float32)
        return Entry(zones.mean(axis=0), zones[:0], amount)

    def _entry_settings(self) -> tuple[Any, ...]:
        return (self.wavelet,)


def _sub_bands(zone: Array, wavelet: str) -> list[Array]:
    """In the order of `BANDS`."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Level value")  # A zone of one word is small.
        approximation, *levels = pywt.wavedec2(zone.astype(float), wavelet, level=LEVELS)
    return [*(band for details in reversed(levels) for band in details), approximation]


def _pattern_shares(band: Array) -> Array:
    """The histogram of LBP with P = 8 and R = 1 over the absolute coefficients."""
    # Rounded, or the patterns of even paper would be those of floating-point error.
    values = np.abs(band).round(3).astype(np.float32)
    height, width = values.shape
    places = np.mgrid[1 : max(1, height - 1), 1 : max(1, width - 1)].reshape(2, -1)[::-1].T
    return np.bincount(binary_patterns(values, places), minlength=256) / max(1, len(places))


@dataclass(frozen=True)
class Sift2012(Scheme2012):
    """Lowe's SIFT at OpenCV's defaults, fused into 128 numbers in each of six zones.

    Each descriptor is turned to its keypoint's orientation.
    """

    name = "sift-2012"

    @property
    def features(self) -> Mapping[str, int]:
        return {"descriptor": 128}

    def _rows(self, scanned: Writing) -> Array:
        sift = cv2.SIFT_create()
        paper = (~scanned.ink).view(np.uint8) * np.uint8(255)
        zones = (np.ascontiguousarray(zone) for zone in grid_zones(paper, 2, 3))
        found = (sift.detectAndCompute(zone, None)[1] for zone in zones)
        filled = [rows for rows in found if rows is not None and len(rows)]
        # Ours: descriptors are fused by their mean.
        return np.array([rows.mean(axis=0, dtype=float) for rows in filled])
