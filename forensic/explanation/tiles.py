"""Cuttings of single letters, made fit to stand side by side."""

import cv2
import numpy as np

from forensic.cleaning.paper import flatten
from forensic.explanation.cutting import cut
from forensic.page import Page, Region, Writing
from recognition.arrays import Array

_TILE = (200, 136)
_PAPER_WINDOW = 61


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
