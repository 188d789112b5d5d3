"""The page with what was kept and what was set aside, each in its own colour."""

from typing import NamedTuple

import cv2
import numpy as np

from forensic.cleaning.view import View
from forensic.page import Layer, Layers, Page, Writing
from recognition.arrays import Array

# From Okabe and Ito's and Tol's palettes, which readers with colour blindness can tell apart.
_KEY = {
    Layer.WRITING: ("handwriting, kept", (0, 62, 150)),
    Layer.OTHER_HAND: ("handwriting that seems to be in a second hand", (0, 158, 115)),
    Layer.THIRD_HAND: ("handwriting that seems to be in a third hand", (120, 60, 220)),
    Layer.PRINT: ("print or typing", (213, 94, 0)),
    Layer.STAMP: ("stamp or seal", (204, 121, 167)),
    Layer.GROUND: ("watermark, ground, specks or show-through", (230, 159, 0)),
    Layer.SCRIBBLE: ("scribbled out", (136, 34, 85)),
    Layer.COVERED: ("perhaps writing, but not freed from clutter", (86, 180, 233)),
    Layer.OTHER_INK: ("another ink colour", (153, 153, 51)),
    Layer.ERASED: ("left out by the examiner", (200, 30, 30)),
    Layer.SHARED: ("also on the page it is compared with", (102, 51, 0)),
    Layer.OTHER: ("ruling, borders and other marks", (150, 150, 150)),
}
_KEPT = (Layer.WRITING, Layer.OTHER_HAND, Layer.THIRD_HAND)


class Key(NamedTuple):
    """One line of a legend. `name` is stable, `label` is for readers, `share` is of all marks."""

    name: str
    label: str
    rgb: tuple[int, int, int]
    kept: bool
    share: float


def separation_picture(
    page: Page, writing: Writing | Layers, longest: int = 1600
) -> tuple[Array, tuple[Key, ...]]:
    """The whole page as read, as RGB at most `longest` pixels long, and the legend of its colours.

    The page itself shows palely beneath, so that nothing on it is hidden. For a page that was
    refused, give the result of `label_marks` in place of its writing.
    """
    factor = min(1.0, longest / max(page.grey.shape))
    view = View(page.grey, np.eye(3)).resized(factor, factor)
    labels = _labels(writing, view)
    picture = cv2.cvtColor(255 - (255 - view.pixels) // 4, cv2.COLOR_GRAY2RGB)
    counts = np.bincount(labels.ravel(), minlength=len(Layer))
    legend = []
    for layer, (label, rgb) in _KEY.items():
        if counts[layer]:
            picture[labels == layer] = rgb
            share = round(float(counts[layer] / counts[1:].sum()), 3)
            legend.append(Key(layer.name.lower(), label, rgb, layer in _KEPT, share))
    return picture, tuple(legend)


def _labels(found: Writing | Layers, view: View) -> Array:
    layers = found if isinstance(found, Layers) else found.set_aside
    labels = np.zeros(view.pixels.shape, np.uint8)
    if layers is not None:
        labels = view.resampled(
            layers.labels, View(layers.labels, layers.to_page), smooth=False
        ).copy()
    if isinstance(found, Writing):  # What is shown as kept is the very mask that is measured.
        labels[labels == Layer.WRITING] = Layer.PAPER
        kept = view.resampled(found.ink * np.uint8(255), View(found.ink, found.to_page)) > 100
        labels[kept & (labels != Layer.OTHER_HAND) & (labels != Layer.THIRD_HAND)] = Layer.WRITING
    return labels
