"""What explains one comparison: letter pairs at one scale, and where the likeness comes from."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from forensic.cleaning.paper import flatten
from forensic.explanation.letter_pairs import LetterPair, letter_chart
from forensic.methods.protocol import Attributing, Method
from forensic.page import Entry, Page, Region, Writing
from forensic.segmentation.cutting import cut
from recognition.arrays import Array

_TILE = (200, 136)
_PAPER_WINDOW = 61

TOWARDS = (20, 92, 190)
AGAINST = (222, 110, 10)
_NEITHER = (178, 178, 178)
_CELL = 4
_BLUR_CELLS = 2.5


def letter_tile(page: Page, writing: Writing, box: Region, partner: Region) -> Array:
    """A letter at the same scale as its partner, with its neighbours faded."""
    width, height = _TILE
    zoom = min(
        width / (max(box.width, partner.width) + 8), height / (max(box.height, partner.height) + 8)
    )
    across, down = round(width / zoom), round(height / zoom)
    left, top = (across - box.width) // 2, (down - box.height) // 2
    tile = whitened_paper(cut(page, writing, Region(box.x - left, box.y - top, across, down), zoom))
    shown = np.full(tile.shape, 0.18, np.float32)
    x, y = (max(0, round((edge - 2) * zoom)) for edge in (left, top))
    shown[y : round((top + box.height + 1) * zoom), x : round((left + box.width + 1) * zoom)] = 1
    faded = 255 - (255 - tile) * cv2.blur(shown, (5, 5))
    return cv2.resize(faded.astype(np.uint8), _TILE)


def whitened_paper(grey: Array) -> Array:
    """Shadows evened out and the paper made white, so that any two cuttings can stand together."""
    dark, paper, light = np.quantile(grey, (0.005, 0.5, 0.995))
    flat = flatten(255 - grey if light - paper > 2 * (paper - dark) + 20 else grey, _PAPER_WINDOW)
    dark, paper = np.quantile(flat, (0.005, 0.5))
    return (255 - (paper - flat) * 225 / max(paper - dark, 40)).clip(0, 255).astype(np.uint8)


def support_field(writing: Writing, points: Array, support: Array) -> Array:
    """The local mean of signed support at each pixel, from -1 to 1.

    It is scaled to this page's own strongest parts: it shows where, never how much.
    """
    height, width = writing.ink.shape
    shape = height // _CELL + 1, width // _CELL + 1
    if not len(points):
        return np.zeros((height, width), np.float32)
    columns, rows = (points // _CELL).astype(int).clip(0, (shape[1] - 1, shape[0] - 1)).T
    total, count = (
        cv2.GaussianBlur(
            np.bincount(rows * shape[1] + columns, weights, shape[0] * shape[1]).reshape(shape),
            (0, 0),
            _BLUR_CELLS,
        )
        for weights in (support, np.ones(len(points)))
    )
    mean = total / (count + 0.1 * np.median(count[rows, columns]))
    scaled = (mean / (np.quantile(np.abs(mean[rows, columns]), 0.9) or 1)).clip(-1, 1)
    return cv2.resize(scaled.astype(np.float32), None, fx=_CELL, fy=_CELL)[:height, :width]


def support_overlay(writing: Writing, points: Array, support: Array) -> Array:
    """The writing in RGB: blue where it is like the writer's, orange where it is not."""
    steps = np.linspace(-1, 1, 65)
    colours = np.array([AGAINST, _NEITHER, TOWARDS])
    scale = np.column_stack([np.interp(steps, (-1, 0, 1), channel) for channel in colours.T])
    tint = scale.astype(np.uint8)[
        np.rint(32 + 32 * support_field(writing, points, support)).astype(int)
    ]
    # Thickened a little, since a hairline shows no colour.
    ink = cv2.GaussianBlur(
        cv2.dilate(writing.ink.astype(np.uint8) * 255, np.ones((2, 2))), (3, 3), 0.6
    )
    return 255 - cv2.multiply(255 - tint, cv2.merge([ink] * 3), scale=1 / 255)


@dataclass(frozen=True, eq=False)
class TiledPair:
    """A pair of letters with a grey picture of each, at one scale."""

    pair: LetterPair
    questioned: Array
    known: Array


@dataclass(frozen=True, eq=False)
class Explanation:
    """`support` is the questioned writing in RGB, coloured by where the likeness comes from."""

    most_alike: tuple[TiledPair, ...]
    least_alike: tuple[TiledPair, ...]
    pairs_compared: int
    support: Array | None


def explain(
    questioned: tuple[Page, Writing],
    known: Sequence[tuple[Page, Writing]],
    others: Sequence[Entry],
    method: Method | None,
    pairs: int,
) -> Explanation:
    """Only the `method` that gave the score can say where the score came from."""
    asked, writings = questioned[1], [writing for _, writing in known]
    chart = letter_chart(asked, writings, pairs)

    def tiled(pair: LetterPair) -> TiledPair:
        boxes = pair.questioned.box, pair.known.box
        theirs = letter_tile(*known[pair.known_page], *boxes[::-1])
        return TiledPair(pair, letter_tile(*questioned, *boxes), theirs)

    support = None
    if method is not None and isinstance(method, Attributing):
        entries = [method.describe(writing) for writing in writings]
        support = support_overlay(asked, *method.support_map(asked, entries, others))
    most, least = (tuple(map(tiled, some)) for some in (chart.most_alike, chart.least_alike))
    return Explanation(most, least, chart.compared, support)
