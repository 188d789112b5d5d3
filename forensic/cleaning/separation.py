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
_PRINT, _GROUND, _SCRIBBLE = map(LAYERS.index, (Layer.PRINT, Layer.GROUND, Layer.SCRIBBLE))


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
    neat = _perhaps_neat_hand(marks, darkness) & (marks.clutter < _CERTAIN)
    return bool(_sure_places(marks, measured & ~neat & ~_cut_by_frame(marks)).any())


def _perhaps_neat_hand(marks: MarkScores, darkness: Array) -> Array:
    """Marks that look like type but are as dark and broad as the writing.

    A copybook hand in black and white does, most of all in a round script such as Malayalam.
    """
    ink = darkness_and_width(marks.blobs, darkness)
    weights = np.sqrt(marks.blobs.areas) * (marks.shares[:, 0] + 0.01)
    in_pen = (np.abs(ink - np.average(ink, 0, weights)) < _ONE_PEN).all(axis=1)
    return in_pen & (marks.shares[:, _PRINT] > 0.5 * marks.clutter)


def _cut_by_frame(marks: MarkScores) -> Array:
    """Where a region cuts through a line, the pieces stand as level as type."""
    top, height = marks.blobs.boxes[:, 1], marks.blobs.boxes[:, 3]
    return ((top == 0) | (top + height == marks.blobs.shape[0])) & (marks.shares[:, _PRINT] > 0.5)


def separate(darkness: Array, faintest: float, colour: Array | None = None) -> Separation | None:
    """None where there is nothing to set aside. `colour` is RGB on the same pixels."""
    unmixed, in_pen = darkness, None
    first = cells = CellScores.of(darkness, darkness > max(faintest, FAINTEST))
    if colour is not None:
        in_pen = pen_share(colour, darkness, _enlarged(cells.clutter, CELL, darkness.shape))
    if in_pen is not None:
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
        labels = np.where(in_pen < 0.5, _coloured_clutter(first, darkness.shape), labels)
    labels = labels * (keep <= 0.5)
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
    gone |= _specks(marks) & specked
    mixed = near & ~gone & (1 - written > _HARDLY)
    kinds = np.array(LAYERS[1:], np.uint8)[marks.shares[:, 1:].argmax(axis=1)][blobs.owner]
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


def _unfreed(kept: Array, at: Array, share: Array, cut: Array) -> Array:
    """For each pixel of a mark, whether it is in a piece too small or too doubtful to measure."""
    count, pieces = cv2.connectedComponents(kept)
    piece = pieces.take(at)
    area = np.maximum(np.bincount(piece, minlength=count), 1)
    confidence, was_cut = (np.bincount(piece, each, count) / area for each in (share, cut))
    doubtful = (was_cut > 0.5) & (confidence < np.interp(area, (15, 120), (0.95, 0.72)))
    return doubtful[piece] & (piece > 0)


def _coloured_clutter(cells: CellScores, shape: tuple[int, ...]) -> Array:
    """Print, stamp or ground. Coloured type that lies across writing is most often a stamp."""
    votes = cv2.blur(cells.shares[..., :4] * cells.cover[..., None], (15, 15))
    votes[..., 2] += np.minimum(votes[..., 0], votes[..., 1])
    likeliest = np.array(LAYERS[1:4], np.uint8)[votes[..., 1:].argmax(axis=2)]
    return _enlarged(likeliest, CELL, shape, cv2.INTER_NEAREST)


def _enlarged(small: Array, by: int, shape: tuple[int, ...], how: int = cv2.INTER_LINEAR) -> Array:
    return cv2.resize(small, None, fx=by, fy=by, interpolation=how)[: shape[0], : shape[1]]


def _logit(shares: Array) -> Array:
    return np.log((shares + 0.004) / (1.004 - shares))
