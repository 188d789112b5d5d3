"""The shapes on a page that could be a letter or a short run of letters, each described."""

from dataclasses import dataclass

import numpy as np

from forensic.instances.maps import cuttings
from forensic.instances.matching import zone
from forensic.instances.pattern import letter_at, widest_letter
from forensic.instances.upright import DIRECTIONS, FINE, upright
from forensic.memoising import once_per_writing
from forensic.page import Region, Writing
from forensic.segmentation import segment
from recognition.arrays import Array
from recognition.distances import unit_rows

_MOST_SHAPES = 900
_ACROSS, _DOWN = 8, 10


@dataclass(frozen=True, eq=False)
class Inventory:
    """A row for each shape. Shapes cut from joined writing overlap.

    `boxes` are on the upright page. `vectors` describe the shape, and `context` what is written
    before and after it. `layout` is its log width, log height and zone, and `length` that of its
    strokes, all in letter bodies. A `whole` shape is a character or word, and was not cut out.
    """

    boxes: Array
    vectors: Array
    context: Array
    layout: Array
    length: Array
    whole: Array


@once_per_writing
def inventory(writing: Writing) -> Inventory:
    page, body = upright(writing), max(segment(writing).body_height, 1.0)
    cut = _cut(writing)
    boxes, whole = np.array(list(cut), float).reshape(-1, 4), np.array(list(cut.values()), bool)
    length = np.array([len(page.points_in(box)) for box in cut]) / body
    width, height = boxes[:, 2:].T / body
    # Not a dot or a plain stroke, which look alike in every hand.
    shaped = (width > 0.4) & (height > 0.55) & (height < 3.2)
    shaped &= length > 1.35 * np.maximum(width, height)
    kept = np.flatnonzero(shaped)[:: shaped.sum() // _MOST_SHAPES + 1]
    boxes, zones = boxes[kept], zone(page, boxes[kept])

    def described(windows: Array) -> Array:
        rows = cuttings(page.fine, windows / FINE, _ACROSS, _DOWN)
        rows = rows.reshape(-1, _ACROSS * _DOWN * DIRECTIONS)
        return unit_rows(rows - 0.8 * rows.sum(axis=0) / max(len(rows), 20))

    tops = boxes[:, 1] + boxes[:, 3] / 2 - (zones + 1.3) * body
    size = np.tile([1.5 * body, 2.4 * body], (len(boxes), 1))
    lefts = boxes[:, 0] - 1.5 * body, boxes[:, 0] + boxes[:, 2]
    return Inventory(
        boxes,
        described(boxes + np.array([-1, -2, 2, 4])),
        np.hstack([described(np.column_stack([left, tops, size])) for left in lefts]),
        np.column_stack([np.log(boxes[:, 2:] / body), zones]),
        length[kept],
        whole[kept],
    )


def _cut(writing: Writing) -> dict[Region, bool]:
    """Characters, letters cut from joined ones, and short words, and whether each is whole."""
    page, found = upright(writing), segment(writing)
    if not found.lines:
        return {}
    body, widest = found.body_height, widest_letter(found)
    cut = {}
    for character in found.characters:
        x = page.from_writing(character.contour)[:, 0]
        whole = bool(np.ptp(x) <= widest)
        for at in [x.mean()] if whole else np.arange(x.min() + 0.3 * body, x.max(), 0.5 * body):
            cut[letter_at(page, character, at, body, widest).box] = whole
    short = (page.pieces[:, 2] > widest) & (page.pieces[:, 2] < 4.5 * body)
    return cut | {Region(*box): True for box in np.rint(page.pieces[short]).astype(int).tolist()}
