"""Bringing writing to the standard form: level, upright, and of one size of hand."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from forensic.cleaning.marks import half_height_mask
from forensic.cleaning.repeats import looks_printed
from forensic.cleaning.strokes import Hand, hand_of
from forensic.cleaning.view import View
from forensic.features.hinge import hinge_halves
from forensic.page import Step
from recognition.arrays import Array
from recognition.modelfile import ModelFile

HAND_SIZE = 10.0  # In pixels: about half the height of a small letter.
MODEL_PATH = Path(__file__).parents[1] / "models" / "cleaning.model"
MODEL_KIND = "page-cleaning"
_MARGIN = 24
_BAND_ROWS = 400
_LINE_LENGTH = 1650  # Centre line in a line of about 40 Latin letters, in standard pixels.
_SCRIPT_DOUBT = 0.6
_MOST_PIXELS = 40e6


@dataclass(frozen=True, eq=False)
class Standard:
    """`view` holds darkness. `lines` is `Writing.amount`; `printed` means it looks like type."""

    view: View
    ink: Array
    pen_width: float
    lines: float
    printed: bool


@cache
def cleaning_model() -> ModelFile:
    return ModelFile.load(MODEL_PATH, MODEL_KIND)


def standardise(
    view: View, outline: Array, angle: float, size: float, upright: bool = False
) -> Standard | None:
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
    printed = looks_printed(view.pixels, ink)
    # A page that lies level is turned over only on clear evidence; a sideways one must go one way.
    if (
        not upright
        and (angle >= 45 or (lines > 0.7 and not printed))
        and _is_upside_down(ink[_inkiest_band(ink)], clearly=angle < 45)
    ):
        view, ink, angle = view.upside_down(), ink[::-1, ::-1].copy(), angle - 180
    degrees = round((angle + 180) % 360 - 180, 1) + 0.0
    view = view.noting(
        Step("turn the lines level and upright", {"degrees": degrees}),
        Step("scale to the standard size of hand", {"factor": round(scale, 3)}),
    )
    return Standard(view, ink, pen_width, lines, printed)


def size_terms(crowding: Array, centre: Array, spread: Array) -> Array:
    """Each measure, and its product with the pen's width, which changes what it means."""
    scores = (crowding - centre) / spread
    return np.concatenate([scores, scores * scores[..., :1] / 2], axis=-1)


def oversize(hand: Hand) -> float:
    """The logarithm of how much larger than the standard the hand is."""
    fitted = cleaning_model().arrays
    terms = size_terms(hand.crowding, fitted["size_centre"], fitted["size_spread"])
    return float(terms @ fitted["size_weights"] + fitted["size_offset"][0])


def _is_upside_down(ink: Array, clearly: bool) -> bool:
    """Each script has its own signs, and upright Malayalam curls as inverted Latin does."""
    fitted = cleaning_model().arrays
    first, second = hinge_halves(ink)
    scripts = fitted["script_weights"] @ (first + second - fitted["script_centre"])
    upright = fitted["upright_weights"] @ (first - second)  # About 1, or -1 upside down.
    if clearly:
        return bool(upright[scripts > scripts.max() - _SCRIPT_DOUBT].max() < -0.25)
    return bool(upright[np.argmax(scripts)] < 0)


def _inkiest_band(ink: Array) -> slice:
    """Some lines that are enough to judge the page by."""
    rows = min(len(ink), _BAND_ROWS)
    top = int(np.convolve(ink[:, ::4].sum(axis=1), np.ones(rows), "valid").argmax())
    return slice(top, top + rows)


def _levelled(view: View, outline: Array, angle: float, scale: float) -> View:
    """Turned, never sheared, so that slant stays as written."""
    if scale < 0.8:
        softened = cv2.GaussianBlur(view.pixels, (0, 0), 0.4 * np.sqrt(1 / scale**2 - 1))
        view = replace(view, pixels=softened)
    return view.around(outline, cv2.getRotationMatrix2D((0, 0), angle, scale)[:, :2], _MARGIN)
