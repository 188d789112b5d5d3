"""Telling inks apart by colour: by the direction of their optical density in red, green and blue.

Density adds up where inks overlap, and its direction stays as a stroke thins (Beer and Lambert).
"""

import cv2
import numpy as np

from forensic.cleaning.paper import flatten
from forensic.cleaning.view import View
from forensic.page import Page
from recognition.arrays import Array

_DENSITY = -np.log((np.arange(256, dtype=np.float32) + 24) / 279)  # The offset stands for flare.
_FAINTEST = 0.25  # Summed density below which a pixel shows no hue.
_SAME_INK, _UNMIXABLE = 0.075, 0.1  # Distances between hues.


def page_colour(page: Page) -> View | None:
    if page.colour is None:
        return None
    across, down = np.divide(page.grey.shape, page.colour.shape[:2])[::-1]
    return View(
        page.colour, np.array([[across, 0, (across - 1) / 2], [0, down, (down - 1) / 2], [0, 0, 1]])
    )


def colour_in(whole: View, view: View, averaged: bool = True) -> Array:
    """`page_colour` on the pixels of a view: `averaged` where it is smaller, or sampled."""
    factor = min(1.0, whole.to_page[0, 0] / view.page_pixels()) if averaged else 1.0
    reduced = whole.resized(factor, factor) if factor < 0.75 else whole
    forward = np.linalg.inv(view.to_page) @ reduced.to_page
    size = view.pixels.shape[::-1]
    return cv2.warpPerspective(reduced.pixels, forward, size, borderMode=cv2.BORDER_REPLICATE)


def densities(rgb: Array, window: int = 31) -> Array:
    """Optical density over the paper's own, (height, width, 3) float32."""
    return cv2.LUT(cv2.merge([flatten(channel, window) for channel in cv2.split(rgb)]), _DENSITY)


def hues(density: Array) -> Array:
    """Each channel's share of the density, less a third: 0 for black and grey."""
    return density / np.maximum(density.sum(axis=-1, keepdims=True), 1e-3) - 1 / 3


def pen_share(rgb: Array, darkness: Array, clutter: Array) -> Array | None:
    """The share of each pixel's darkness that is in the pen's colour (colour deconvolution).

    `clutter` is, by shape alone, how likely each place is to be clutter. An ink is taken out, near
    such places, if it is found mostly in them. None if there is no such ink apart from the pen's.
    """
    soft = cv2.blur(densities(rgb), (3, 3))
    total = cv2.transform(soft, np.ones((1, 3)))
    marked = (total > 2 * _FAINTEST) & (darkness > 30)
    if np.count_nonzero(marked) < 200:
        return None
    step = 1 + np.count_nonzero(marked) // 20_000
    seen, doubt = hues(soft[marked][::step]), clutter[marked][::step]
    inks = ink_hues(seen)
    nearest = np.linalg.norm(seen[:, None] - inks, axis=2).argmin(axis=1)
    counts = np.bincount(nearest, minlength=len(inks))
    doubts = np.bincount(nearest, doubt, len(inks)) / np.maximum(counts, 1)
    pen = int(np.argmax(counts * (1 - doubts) ** 3))
    apart = np.linalg.norm(inks - inks[pen], axis=1) > _UNMIXABLE
    others = inks[apart & (doubts > max(0.4, doubts[pen] + 0.2))]
    if not len(others) or doubts[pen] > 0.5:
        return None
    theirs = np.zeros(darkness.shape, np.float32)
    for way in others - inks[pen]:
        along = (way - way @ (inks[pen] + 1 / 3)) / (way @ way)
        part = cv2.transform(soft, along[None]) / np.maximum(total, _FAINTEST / 2)
        np.maximum(theirs, part, out=theirs)
    near = cv2.dilate((clutter > 0.45).view(np.uint8), np.ones((65, 65), np.uint8))
    own = 1 - ((theirs - 0.3) / 0.45).clip(0, 1) * near
    paper_left = np.maximum(1 - darkness / np.float32(255), 0.05)
    return ((1 - paper_left**own) / np.maximum(1 - paper_left, 1e-3)).clip(own, 1)


def other_inks(rgb: Array, wanted: tuple[int, int, int]) -> Array:
    """A mask of the marks that are not in the ink of which `wanted` is a pixel."""
    density = cv2.blur(densities(rgb), (3, 3))
    marked = density.sum(axis=2) > _FAINTEST
    other = np.zeros(marked.shape, bool)
    if not marked.any():
        return other
    paper = np.median(rgb[::8, ::8].reshape(-1, 3), axis=0)
    picked = hues(
        _DENSITY[(255 * np.array(wanted) / np.maximum(paper, 1)).clip(0, 255).astype(int)]
    )
    seen = hues(density[marked])
    inks = ink_hues(seen)
    mine = np.linalg.norm(inks - picked, axis=1).argmin()
    if np.linalg.norm(inks[mine] - picked) > 2 * _SAME_INK:  # Too rare to be among them.
        inks, mine = np.vstack([inks, picked]), len(inks)
    other[marked] = np.linalg.norm(seen[:, None] - inks, axis=2).argmin(axis=1) != mine
    # Neighbours vote, since compression smears colour; faint edges go with their stroke.
    against, total = (cv2.blur(np.float32(mask), (5, 5)) for mask in (other, marked))
    return against > 0.5 * total + 1e-3


def ink_hues(seen: Array) -> Array:
    """The modes of the hues, by mean shift from the commonest of those still unexplained."""
    seen = seen[:: 1 + len(seen) // 1500]
    near = np.linalg.norm(seen[:, None] - seen, axis=2) < _SAME_INK / 2
    free = np.ones(len(seen), bool)
    inks: list[Array] = []
    while free.mean() > 0.01:
        centre = seen[np.argmax(near.sum(axis=1) * free)]
        free &= np.linalg.norm(seen - centre, axis=1) > _SAME_INK / 2
        for _ in range(10):
            centre = seen[np.linalg.norm(seen - centre, axis=1) < _SAME_INK / 2].mean(axis=0)
        if all(np.linalg.norm(centre - ink) > _SAME_INK for ink in inks):
            inks.append(centre)
    return np.array(inks)
