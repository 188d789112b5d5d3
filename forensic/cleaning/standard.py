"""Bringing writing to the standard form: level, upright, and of one size of hand."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import cv2
import numpy as np

from forensic.cleaning.fitted import cleaning_model
from forensic.cleaning.marks import half_height_mask
from forensic.cleaning.orientation import Lie, lie_of
from forensic.cleaning.repeats import looks_printed
from forensic.cleaning.strokes import Hand, hand_of
from forensic.cleaning.view import View
from forensic.page import HAND_SIZE, Step, Writing
from recognition.arrays import Array

if TYPE_CHECKING:
    from forensic.strokes.descriptor import Observed

_MARGIN = 24
_LINE_LENGTH = 1650  # Centre line in a line of about 40 Latin letters, in standard pixels.
_MOST_PIXELS = 40e6


@dataclass(frozen=True, eq=False)
class Standard:
    """`view` holds darkness. `lines` is `Writing.amount`; `printed` means it looks like type.

    It was scaled by `factor` and turned by `degrees` anticlockwise, after a flip if `mirrored`.
    """

    view: View
    ink: Array
    pen_width: float
    lines: float
    printed: bool
    factor: float
    degrees: float
    mirrored: bool = False
    perhaps_mirrored: bool = False

    @cached_property
    def seen(self) -> "Observed":
        from forensic.strokes import descriptor as model

        return model.observe(model.shipped_model().vocabularies, 255 - self.view.pixels, self.ink)

    @cached_property
    def lie(self) -> Lie:
        from forensic.strokes.descriptor import shipped_model

        measures = self.seen.measures(self.ink)
        model = shipped_model()
        return lie_of(measures, model.without_nuisance(model.combined(measures)))

    def lend_to(self, writing: Writing) -> None:
        """So that describing the page does not repeat what was done to orient it."""
        from forensic.strokes.descriptor import observed

        observed.results[writing] = self.seen

    def steps(self) -> tuple[Step, ...]:
        degrees = round((self.degrees + 180) % 360 - 180, 1) + 0.0
        return (
            *self.view.steps,
            Step("turn the lines level and upright", {"degrees": degrees}),
            Step("scale to the standard size of hand", {"factor": round(self.factor, 3)}),
        )


def standardise(view: View, outline: Array, angle: float, size: float) -> Standard | None:
    """The writing within `outline`, whose lines run at `angle` and whose hand is roughly `size`.

    None if there is too little of it to measure.
    """
    largest = np.sqrt(_MOST_PIXELS / view.pixels.size)
    scale = min(HAND_SIZE / size, largest)
    for _ in range(2):
        hand = hand_of(half_height_mask(_levelled(view, outline, angle, scale).pixels))
        if hand is None:
            return None
        change = min(float(np.exp(-np.clip(oversize(hand), -0.5, 0.5))), largest / scale)
        scale *= change
        pen_width, lines = hand.pen_width * change, hand.path_length * change / _LINE_LENGTH
        if 0.75 < change < 1.33:  # Within the range on which the measure was fitted.
            break
    view = _levelled(view, outline, angle, scale)
    ink = half_height_mask(view.pixels)
    return Standard(view, ink, pen_width, lines, looks_printed(view.pixels, ink), scale, angle)


def size_terms(crowding: Array, centre: Array, spread: Array) -> Array:
    """Each measure, and its product with the pen's width, which changes what it means."""
    scores = (crowding - centre) / spread
    return np.concatenate([scores, scores * scores[..., :1] / 2], axis=-1)


def oversize(hand: Hand) -> float:
    """The logarithm of how much larger than the standard the hand is."""
    fitted = cleaning_model().arrays
    terms = size_terms(hand.crowding, fitted["size_centre"], fitted["size_spread"])
    return float(terms @ fitted["size_weights"] + fitted["size_offset"][0])


def _levelled(view: View, outline: Array, angle: float, scale: float) -> View:
    """Turned, never sheared, so that slant stays as written."""
    if scale < 0.8:
        softened = cv2.GaussianBlur(view.pixels, (0, 0), 0.4 * np.sqrt(1 / scale**2 - 1))
        view = replace(view, pixels=softened)
    return view.around(outline, cv2.getRotationMatrix2D((0, 0), angle, scale)[:, :2], _MARGIN)
