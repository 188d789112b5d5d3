"""Setting aside what no pen wrote: print, stamps, grounds, specks, show-through and scribbles.

Whole marks are classified first, and only those that are part writing are cut pixel by pixel. The
models err here and there on any page of plain writing, so marks go only near places where they
are sure of many together (hysteresis), and a page without such a place is left untouched.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from forensic.cleaning.colour import pen_share
from forensic.cleaning.marks import FAINTEST, MarkScores, classify_marks, darkness_and_width
from forensic.cleaning.network import CELL, LAYERS, CellScores, cell_means, segment
from forensic.page import Layer
from recognition.arrays import Array

# Limits on the share of a mark that is not writing.
_SURE, _WHOLLY, _HARDLY = 0.9, 0.85, 0.06
# For type in the writer's pen: to show that a page has print, and to mark a place on one that has.
_CERTAIN, _VERY_SURE = 0.997, 0.975
_SURE_PIXELS = 300
_SQUARE = 8  # Neighbourhoods are measured in squares of this many pixels.
_WORD, _REACH = (11, 5), (25, 15)
_FEWEST_SPECKS, _SPECK_AREA = 25, 45
_FEWEST_TO_CUT = 150
_ONE_PEN = (0.12, 0.3)  # Differences in `darkness_and_width`.
_WRITTEN_WORD, _LEAST_SPARED, _SOLID = 0.7, 0.5, 0.72
_TYPED_WORD = 2.4  # A mean logit. Words of type measured 3.4 and up, and nearly all over 5.
_STAMP_INK, _STAMP_SPREAD = 120, 3.0  # In squares. A label or a row of type spreads less.
_PRINT, _STAMP, _GROUND, _SCRIBBLE, _RULING = range(1, len(LAYERS))


@dataclass(frozen=True, eq=False)
class Separation:
    """`keep` is the share of each pixel's darkness that stays, 0 to 255; `labels` a `Layer` each.

    `confidence` is how much of what stays the models take for a pen's, 0 to 1.
    """

    keep: Array
    labels: Array
    confidence: float
    by_colour: bool = False


def is_cluttered(marks: MarkScores, darkness: Array, strokes: Array) -> bool:
    """Whether any clutter is among the `strokes` that would otherwise be measured."""
    measured = marks.blobs.mean(strokes.take(marks.blobs.at)) > 0.3
    if _is_specked(marks, measured):
        return True
    if not _sure_places(marks, measured).any():
        return False
    neat = _perhaps_neat_hand(marks, darkness)
    if not _certain_by_chance(marks, neat):
        neat &= marks.clutter < _CERTAIN
    return bool(_sure_places(marks, measured & ~neat & ~_cut_by_frame(marks)).any())


def _certain_by_chance(marks: MarkScores, neat: Array) -> bool:
    """Of true type most letters are certain. Of a neat hand a few are, all of its own size."""
    areas, heights = marks.blobs.areas, marks.blobs.boxes[:, 3]
    certain, written = neat & (marks.clutter >= _CERTAIN), neat & (marks.clutter < 0.5)
    if not (certain.any() and written.any()):
        return False
    few = min(areas[neat & (marks.clutter > _SURE)].sum() / 3, 0.06 * areas.sum())
    size = np.median(heights[certain]) / np.average(heights[written], weights=areas[written])
    return bool(areas[certain].sum() < few and 0.75 < size < 1.33)


def _perhaps_neat_hand(marks: MarkScores, darkness: Array) -> Array:
    """Marks that look like type but are as dark and broad as the writing.

    A copybook hand in black and white does, most of all in a round script such as Malayalam.
    """
    return _in_the_pen(marks, darkness) & (marks.shares[:, _PRINT] > 0.5 * marks.clutter)


def _in_the_pen(marks: MarkScores, darkness: Array) -> Array:
    ink = darkness_and_width(marks.blobs, darkness)
    weights = np.sqrt(marks.blobs.areas) * (marks.shares[:, 0] + 0.01)
    return (np.abs(ink - np.average(ink, 0, weights)) < _ONE_PEN).all(axis=1)


def _unlike_the_type(marks: MarkScores) -> Array:
    """Marks in words that only resemble type, on a page whose own type is known for certain."""
    blobs, typed = marks.blobs, marks.shares[:, _PRINT] > 0.5 * marks.clutter
    typed &= marks.clutter > _HARDLY
    certain = typed & (marks.clutter > _CERTAIN)
    if blobs.areas[certain].sum() <= 0.8 * blobs.areas[typed & (marks.clutter > _SURE)].sum():
        return np.zeros_like(typed)
    row = np.ones((1, 17), np.uint8)
    count, words = cv2.connectedComponents(cv2.dilate(blobs.painted(typed).view(np.uint8), row))
    word = np.zeros(len(typed), int)
    word[blobs.owner] = words.take(blobs.at)
    area, surely = (
        np.bincount(word, blobs.areas * typed * each, count) for each in (1, _logit(marks.clutter))
    )
    doubted = (surely < _TYPED_WORD * area) & (np.bincount(word, certain, count) == 0)
    # A mark that is part type and part writing must still be cut.
    return typed & doubted[word] & ~_touches(marks, certain)


def _touches(marks: MarkScores, others: Array) -> Array:
    """Whether each mark comes within a letter's gap of the `others`, along their line."""
    reach = cv2.dilate(marks.blobs.painted(others).view(np.uint8), np.ones((1, 25), np.uint8))
    return marks.blobs.mean(reach.take(marks.blobs.at)) > 0


def _cut_by_frame(marks: MarkScores) -> Array:
    """Where a region cuts through a line, the pieces stand as level as type."""
    top, height = marks.blobs.boxes[:, 1], marks.blobs.boxes[:, 3]
    return ((top == 0) | (top + height == marks.blobs.shape[0])) & (marks.shares[:, _PRINT] > 0.5)


def separate(darkness: Array, faintest: float, colour: Array | None = None) -> Separation | None:
    """None where there is nothing to set aside. `colour` is RGB on the same pixels."""
    unmixed, in_pen = darkness, None
    cells = CellScores.of(darkness, darkness > max(faintest, FAINTEST))
    if colour is not None:
        in_pen = pen_share(colour, darkness, _enlarged(cells.clutter, CELL, darkness.shape))
    if in_pen is not None:
        as_drawn = classify_marks(darkness, faintest, cells.shares)
        in_pen[_in_another_pen(as_drawn, in_pen) | (darkness == 0)] = 1
        unmixed = (darkness * in_pen).astype(np.uint8)
        cells = CellScores.of(unmixed, unmixed > max(faintest, FAINTEST))
    marks = classify_marks(unmixed, faintest, cells.shares)
    if not len(marks.shares):
        return None
    everywhere = np.ones(len(marks.shares), bool)
    neat = _perhaps_neat_hand(marks, unmixed) & (marks.clutter < _VERY_SURE)
    places, specked = _sure_places(marks, ~neat), _is_specked(marks, everywhere)
    if in_pen is not None:
        places |= cell_means(in_pen < 0.5, _SQUARE) > 0.2
    if not places.any() and not specked:
        return None

    keep, labels, confidence = _cut(marks, unmixed, _near(marks, places), specked)
    if in_pen is not None:
        keep *= in_pen
        labels = np.where(in_pen < 0.5, _coloured_clutter(as_drawn), labels)
    labels = _stamps_confirmed(labels * (keep <= 0.5))
    return Separation(cv2.convertScaleAbs(keep, alpha=255), labels, confidence, in_pen is not None)


def _sure_places(marks: MarkScores, counted: Array) -> Array:
    """For each square, whether it holds sure clutter with much more around."""
    scribbled = marks.shares[:, _SCRIBBLE] > 0.6
    sure = ((marks.clutter > _SURE) | scribbled) & counted & ~_specks(marks)
    pixels = cell_means(marks.blobs.painted(sure), _SQUARE) * _SQUARE**2
    return (cv2.boxFilter(pixels, -1, _WORD, normalize=False) > _SURE_PIXELS) & (pixels > 0)


def _specks(marks: MarkScores) -> Array:
    return (marks.blobs.boxes[:, 2:4].max(axis=1, initial=0) ** 2 <= 1.5 * _SPECK_AREA) & (
        marks.shares[:, _GROUND] > 0.3
    )


def _is_specked(marks: MarkScores, counted: Array) -> bool:
    """A few dots may be the writer's own."""
    return bool(np.sum(_specks(marks) & counted & (marks.clutter > _SURE)) >= _FEWEST_SPECKS)


def _near(marks: MarkScores, places: Array) -> Array:
    """For each mark, whether it is within reach of sure clutter, or is like much that there is."""
    zone = cv2.dilate(places.view(np.uint8), np.ones(_REACH[::-1], np.uint8))
    y, x = np.divmod(marks.blobs.at, marks.blobs.shape[1])
    near = marks.blobs.mean(zone[y // _SQUARE, x // _SQUARE]) > 0.2
    areas = marks.blobs.areas
    return near | (areas[near].sum() > 0.6 * areas.sum())


def _cut(
    marks: MarkScores, darkness: Array, near: Array, specked: bool
) -> tuple[Array, Array, float]:
    """The share to keep of each pixel, the `Layer` of what goes, and `Separation.confidence`."""
    blobs, written = marks.blobs, marks.shares[:, 0]
    gone = near & ((1 - written > _WHOLLY) | (marks.shares[:, _SCRIBBLE] > 0.5))
    unlike_type = _unlike_the_type(marks)
    spared = unlike_type & _in_the_pen(marks, darkness)
    written = np.where(spared, np.maximum(written, _LEAST_SPARED), written)
    gone = gone & ~spared | _specks(marks) & specked
    mixed = near & ~gone & ~spared & (1 - written > _HARDLY)
    kinds = np.array(LAYERS[1:], np.uint8)[marks.shares[:, 1:].argmax(axis=1)]
    kinds = _scribbles_confirmed(marks, kinds)[blobs.owner]
    share = np.where(gone, 0, np.where(mixed, written, 1)).astype(np.float32)[blobs.owner]
    cut = mixed[blobs.owner]
    if np.count_nonzero(cut) > _FEWEST_TO_CUT:
        pixels, pixel_kinds = (
            each.take(blobs.at) for each in segment(darkness, blobs.painted(mixed))
        )
        # The classifier knows better how much of a mark is writing, and the network knows where.
        shift = _logit(written) - _logit(blobs.mean(pixels))
        share[cut] = 1 / (1 + np.exp(-_logit(pixels) - 0.6 * shift[blobs.owner]))[cut]
        kinds[cut] = pixel_kinds[cut]
    kinds[unlike_type[blobs.owner]] = Layer.COVERED
    kept = np.zeros(blobs.shape, np.uint8)
    kept.put(blobs.at[share > 0.5], 1)
    labels = np.zeros(blobs.shape, np.uint8)
    labels.put(blobs.at, kinds)
    unfreed = _unfreed(kept, blobs.at, share, cut)
    labels.put(blobs.at[unfreed & (share > 0.7)], Layer.COVERED)
    kept.put(blobs.at[unfreed], 0)
    stays = (share > 0.5) & ~unfreed
    # A kept stroke keeps its soft edges, unless they belong to something that goes.
    keep = cv2.dilate(kept, None).astype(np.float32)
    keep.put(
        blobs.at, np.where(unfreed, 0, ((share - 0.3) / 0.35).clip(0, 1)) * keep.take(blobs.at)
    )
    confidence = np.where(cut, share, written[blobs.owner])[stays].mean() if stays.any() else 0
    return keep, np.where(labels > 0, labels, cv2.dilate(labels, None)), float(confidence)


def _scribbles_confirmed(marks: MarkScores, kinds: Array) -> Array:
    """A scribble lies along a word. A bold sign does not, and a bar code's bars are solid."""
    sides, scribbled = marks.blobs.boxes[:, 2:4], kinds == Layer.SCRIBBLE
    kinds = kinds.copy()
    kinds[scribbled & (sides[:, 0] < sides[:, 1]) & (sides[:, 1] < 2 * sides[:, 0])] = Layer.COVERED
    kinds[scribbled & (marks.blobs.areas > _SOLID * sides.prod(axis=1))] = Layer.GROUND
    return kinds


def _unfreed(kept: Array, at: Array, share: Array, cut: Array) -> Array:
    """For each pixel of a mark, whether it is in a piece too small or too doubtful to measure."""
    count, pieces = cv2.connectedComponents(kept)
    piece = pieces.take(at)
    area = np.maximum(np.bincount(piece, minlength=count), 1)
    confidence, was_cut = (np.bincount(piece, each, count) / area for each in (share, cut))
    doubtful = (was_cut > 0.5) & (confidence < np.interp(area, (15, 120), (0.95, 0.72)))
    return doubtful[piece] & (piece > 0)


def _pooled(marks: MarkScores, values: Array, counted: Array) -> Array:
    """For each square, the mean of the `counted` marks' `values` within about a word of it."""
    blobs = marks.blobs
    y, x = np.divmod(blobs.at, blobs.shape[1])
    rows, columns = (-(-side // _SQUARE) for side in blobs.shape)
    square, weights = y // _SQUARE * columns + x // _SQUARE, counted[blobs.owner]
    sums = [
        np.bincount(square, each[blobs.owner] * weights, rows * columns).reshape(rows, columns)
        for each in (np.ones(len(values)), *values.T)
    ]
    total, *parts = (cv2.boxFilter(each, -1, _WORD, normalize=False) for each in sums)
    return np.dstack(parts) / np.maximum(total, 1)[..., None]


def _in_another_pen(marks: MarkScores, in_pen: Array) -> Array:
    """A mask of handwriting in the clutter's colour, such as black entries on a form in black.

    Colour says only that the ink is another. Shape, word by word, says that a pen wrote it.
    """
    blobs = marks.blobs
    other = blobs.mean(in_pen.take(blobs.at)) < 0.6
    y, x = np.divmod(blobs.at, blobs.shape[1])
    around = _pooled(marks, marks.shares[:, :1], other)[y // _SQUARE, x // _SQUARE, 0]
    written = other & (marks.shares[:, 0] > 0.5) & (blobs.mean(around) > _WRITTEN_WORD)
    return cv2.dilate(blobs.painted(written).view(np.uint8), np.ones((5, 5), np.uint8)).view(bool)


def _coloured_clutter(marks: MarkScores) -> Array:
    """Print, stamp, ground or ruling, by the shapes of the marks around."""
    kinds = [_PRINT, _STAMP, _GROUND, _RULING]
    votes = _pooled(marks, marks.shares[:, kinds], np.ones(len(marks.shares)))
    likeliest = np.array(LAYERS, np.uint8)[kinds][votes.argmax(axis=2)]
    return _enlarged(likeliest, _SQUARE, marks.blobs.shape, cv2.INTER_NEAREST)


def _stamps_confirmed(labels: Array) -> Array:
    """A stamp is one patch of some size, and most of the type within it. Stray pieces are print."""
    if not (stamped := labels == Layer.STAMP).any():
        return labels
    own, typed = (cell_means(each, _SQUARE) for each in (stamped, labels == Layer.PRINT))
    near = cv2.dilate((own > 0).view(np.uint8), np.ones((5, 5), np.uint8))
    count, patches = cv2.connectedComponents(near)
    ink, rival = (np.bincount(patches.ravel(), each.ravel(), count) for each in (own, typed))
    within = np.zeros_like(near)
    for patch in np.flatnonzero(ink > np.maximum(rival, _STAMP_INK)):
        inside = patches == patch
        moments = cv2.moments(own * inside)
        if min(moments["mu20"], moments["mu02"]) > _STAMP_SPREAD**2 * moments["m00"]:
            # Its frame and legend are the stamp's too.
            cv2.fillConvexPoly(within, cv2.convexHull(cv2.findNonZero(inside.view(np.uint8))), 1)
    within = _enlarged(within, _SQUARE, labels.shape, cv2.INTER_NEAREST).view(bool)
    labels = np.where(stamped, np.uint8(Layer.PRINT), labels)
    labels[within & ((labels == Layer.PRINT) | (labels == Layer.GROUND))] = Layer.STAMP
    return labels


def _enlarged(small: Array, by: int, shape: tuple[int, ...], how: int = cv2.INTER_LINEAR) -> Array:
    return cv2.resize(small, None, fx=by, fy=by, interpolation=how)[: shape[0], : shape[1]]


def _logit(shares: Array) -> Array:
    return np.log((shares + 0.004) / (1.004 - shares))
