"""A signature freed from print, stamps and grounds that are in another colour, or paler."""

import cv2
import numpy as np

from forensic.cleaning.colour import densities, hues, ink_hues
from forensic.cleaning.paper import flatten
from forensic.signatures.judging import Judged
from forensic.signatures.rules import rule_mask
from forensic.signatures.strokes import WORKING_PEN, pen_width
from recognition.arrays import Array

_WINDOW = round(7 * WORKING_PEN)
_APART = 0.11  # Between the hues of two inks. One pen's heavy and light strokes differ by less.
_LEAST_SHARE = 0.04
_GROUND_CROSSINGS = 6  # Of each of three edges of the picture.


def in_pens_ink(marks: Array, rgb: Array) -> Array | None:
    """The marks that are in the pen's colour, by colour deconvolution. None if there is one ink.

    The pen's ink is the one that has most marks that look like writing.
    """
    # Compression blurs colour more than brightness, which would leave a grey rim round each mark.
    density = cv2.GaussianBlur(densities(rgb, _WINDOW), (0, 0), WORKING_PEN / 4)
    total = density.sum(axis=2)
    # Cores of strokes, not the darkest pixels: a pale pen counts as much as a heavy stamp.
    inks = _distinct_inks(density[marks & (total >= 0.75 * cv2.dilate(total, None))])
    density = density[marks]
    if len(inks) < 2:
        return None
    nearest = np.linalg.norm(hues(density)[:, None] - inks, axis=2).argmin(axis=1)
    own = [_marks_of(at, inks, density, nearest, marks) for at in range(len(inks))]
    written = np.array([_written(each) for each in own])
    pen = int(np.argmax(written * [_extent(each) for each in own]))
    return own[pen]


def above_ground(marks: Array, grey: Array) -> Array | None:
    """The marks that are darker than a pattern which runs off the picture. None without one."""
    inset = min(2, min(marks.shape) - 1)
    edges = marks[inset], marks[-1 - inset], marks[:, inset], marks[:, -1 - inset]
    if sorted(np.count_nonzero(each[1:] > each[:-1]) for each in edges)[1] < _GROUND_CROSSINGS:
        return None
    darkness = cv2.GaussianBlur(255 - flatten(grey, _WINDOW), (0, 0), WORKING_PEN / 5)
    rim = np.ones_like(marks)
    rim[_WINDOW // 2 : -_WINDOW // 2, _WINDOW // 2 : -_WINDOW // 2] = False
    level = np.quantile(darkness[marks & rim], 0.95)
    count, labels = cv2.connectedComponents((marks & (darkness > 1.1 * level)).view(np.uint8))
    sure = np.bincount(labels[darkness > 1.4 * level], minlength=count) > 0
    sure[0] = False
    return sure[labels] & _above_half(darkness) if sure.any() else None


def _above_half(darkness: Array) -> Array:
    return np.asarray(darkness > 0.5 * cv2.dilate(darkness, np.ones((7, 7), np.uint8)))


def _distinct_inks(density: Array) -> Array:
    """Hues that are common and well apart, without those that are two others overprinted."""
    if not len(density):
        return density
    seen = hues(density)
    modes = ink_hues(seen)
    counts = np.bincount(
        np.linalg.norm(seen[:, None] - modes, axis=2).argmin(axis=1), minlength=len(modes)
    )
    inks: list[Array] = []
    for at in np.argsort(-counts):
        if counts[at] > _LEAST_SHARE * len(seen) and all(
            np.linalg.norm(modes[at] - ink) > _APART for ink in inks
        ):
            inks.append(modes[at])
    return np.array([ink for ink in inks if not _between(ink, inks)])


def _between(ink: Array, inks: list[Array]) -> bool:
    others = [each for each in inks if each is not ink]
    return any(
        np.linalg.norm(ink - a) + np.linalg.norm(ink - b) < 1.15 * np.linalg.norm(a - b)
        for a in others
        for b in others
    )


def _marks_of(ink: int, inks: Array, density: Array, nearest: Array, marks: Array) -> Array:
    """Each pixel is taken as this ink and one other, whichever explains its colour best."""
    amounts, misses = [], []
    for other in np.delete(inks, ink, axis=0):
        pair = np.array([inks[ink], other]) + 1 / 3
        amount = density @ np.linalg.pinv(pair)
        amounts.append(amount.clip(0))
        misses.append(np.linalg.norm(density - amounts[-1] @ pair, axis=1))
    mine, theirs = np.array(amounts)[np.argmin(misses, axis=0), np.arange(len(density))].T
    usual = np.median(mine[nearest == ink])
    mask = np.zeros_like(marks)
    mask[marks] = (mine > theirs) | (mine > np.maximum(0.6 * usual, 0.3 * theirs))
    return cv2.medianBlur(mask.view(np.uint8), 3).view(bool) & marks


def _extent(marks: Array) -> float:
    """The height of the usual mark, which is greater in a signature than in type."""
    stats = cv2.connectedComponentsWithStats(marks.view(np.uint8))[2][1:]
    return float(stats[:, 3] @ stats[:, 4] / max(1, stats[:, 4].sum()))


def _written(marks: Array) -> float:
    """Of all the marks, so that an ink with little but ruled lines counts as unwritten."""
    rest = marks & ~rule_mask(marks, pen_width(marks)) if marks.any() else marks
    if rest.sum() <= 0.2 * marks.sum():
        return 0.0
    # Without its frame a heavy stamp may pass for a scribble, so it is judged whole as well.
    return Judged(rest).written * (1 - Judged(marks).surely_typed)
