"""The page with what was kept and what was set aside, each in its own colour."""

from typing import NamedTuple

import cv2
import numpy as np

from forensic.cleaning.view import View
from forensic.page import Layer, Page, Writing
from recognition.arrays import Array

# From Okabe and Ito's and Tol's palettes, which readers with colour blindness can tell apart.
_KEY = {
    Layer.WRITING: ("handwriting, kept", (0, 62, 150)),
    Layer.PRINT: ("print or typing", (213, 94, 0)),
    Layer.STAMP: ("stamp or seal", (204, 121, 167)),
    Layer.GROUND: ("watermark, ground, specks or show-through", (230, 159, 0)),
    Layer.SCRIBBLE: ("scribbled out", (136, 34, 85)),
    Layer.COVERED: ("writing that could not be freed", (86, 180, 233)),
    Layer.OTHER_HAND: ("another hand", (0, 158, 115)),
    Layer.OTHER_INK: ("another ink colour", (153, 153, 51)),
    Layer.ERASED: ("left out by the examiner", (200, 30, 30)),
    Layer.SHARED: ("also on the page it is compared with", (102, 51, 0)),
    Layer.OTHER: ("ruling, borders and other marks", (150, 150, 150)),
}


class Key(NamedTuple):
    """One line of a legend. `name` is stable, `label` is for readers, `share` is of all marks."""

    name: str
    label: str
    rgb: tuple[int, int, int]
    kept: bool
    share: float


def separation_picture(
    page: Page, writing: Writing, longest: int = 1600
) -> tuple[Array, tuple[Key, ...]]:
    """The whole page as read, as RGB at most `longest` pixels long, and the legend of its colours.

    The page itself shows palely beneath, so that nothing on it is hidden.
    """
    factor = min(1.0, longest / max(page.grey.shape))
    view = View(page.grey, np.eye(3)).resized(factor, factor)
    labels = np.zeros(view.pixels.shape, np.uint8)
    if writing.set_aside is not None:
        labels = _placed(writing.set_aside.labels, writing.set_aside.to_page, view, smooth=False)
        labels[labels == Layer.WRITING] = Layer.PAPER
    labels[_placed(writing.ink * np.uint8(255), writing.to_page, view) > 100] = Layer.WRITING
    picture = cv2.cvtColor(255 - (255 - view.pixels) // 4, cv2.COLOR_GRAY2RGB)
    counts = np.bincount(labels.ravel(), minlength=len(Layer))
    legend = []
    for layer, (label, rgb) in _KEY.items():
        if counts[layer]:
            picture[labels == layer] = rgb
            share = round(float(counts[layer] / counts[1:].sum()), 3)
            legend.append(Key(layer.name.lower(), label, rgb, layer == Layer.WRITING, share))
    return picture, tuple(legend)


def _placed(pixels: Array, to_page: Array, view: View, smooth: bool = True) -> Array:
    forward = np.linalg.inv(view.to_page) @ to_page
    how = cv2.INTER_LINEAR if smooth else cv2.INTER_NEAREST
    return cv2.warpPerspective(pixels, forward, view.pixels.shape[::-1], flags=how)
