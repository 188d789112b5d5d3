"""Pen paths drawn as the page method expects a cleaned scan: one pen, at the standard size."""

from collections.abc import Sequence

import numpy as np

from forensic.cleaning.standard import oversize
from forensic.cleaning.strokes import hand_of
from forensic.page import Writing
from recognition.arrays import Array
from recognition.ink.drawing import bounds, draw_strokes

_PIXELS_PER_HEIGHT = 22.0
_PEN_WIDTH = 2
_MARGIN = 20
_WIDEST_BLANK = 3.0  # In stroke heights.
_MOST_PIXELS = 25e6


def renderings(paths: Sequence[Array], amount: float) -> list[Writing]:
    """Two drawings: scaled by the typical stroke height, and by how closely the strokes crowd.

    The first suits separate symbols and the second running text, whose strokes may be whole words.
    """
    paths = _closed_up(paths)
    by_height = _drawn(paths, _PIXELS_PER_HEIGHT, amount)
    if (hand := hand_of(by_height.ink)) is None:
        return [by_height]
    correction = float(np.exp(-np.clip(oversize(hand), -0.5, 0.5)))
    return [by_height, _drawn(paths, _PIXELS_PER_HEIGHT * correction, amount)]


def _drawn(paths: Sequence[Array], scale: float, amount: float) -> Writing:
    low, high = bounds(paths)
    scale = min(scale, float(np.sqrt(_MOST_PIXELS / np.prod(high - low + 2))))
    width, height = np.ceil((high - low) * scale).astype(int) + 2 * _MARGIN
    placed = [(path - low) * scale + _MARGIN for path in paths]
    grey = draw_strokes(placed, (height, width), _PEN_WIDTH)
    return Writing(grey, grey < 128, amount, _PEN_WIDTH + 1)


def _closed_up(paths: Sequence[Array]) -> list[Array]:
    """With wide blank bands taken out, so that one far stroke cannot make the picture huge."""
    lows, highs = (np.array([end(path, axis=0) for path in paths]) for end in (np.min, np.max))
    shifts = np.zeros_like(lows)
    for axis in (0, 1):
        order = np.argsort(lows[:, axis])
        blanks = lows[order[1:], axis] - np.maximum.accumulate(highs[order[:-1], axis])
        shifts[order[1:], axis] = np.cumsum(np.maximum(blanks - _WIDEST_BLANK, 0))
    return [path - shift for path, shift in zip(paths, shifts, strict=True)]
