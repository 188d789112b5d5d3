"""The cleaning stages, in order."""

from dataclasses import replace

import cv2
import numpy as np

from forensic.cleaning.baseline import line_direction
from forensic.cleaning.marks import half_height_mask
from forensic.cleaning.paper import is_light_on_dark
from forensic.cleaning.sheet import sheet_view
from forensic.cleaning.strokes import Hand, hand_of
from forensic.cleaning.survey import Survey, survey
from forensic.cleaning.view import View
from forensic.page import Page, Region, Step, Writing
from recognition.arrays import Array
from recognition.errors import UnsuitableError

HAND_SIZE = 10.0  # Every Writing is scaled so that Hand.size is this many pixels.
_SURVEY_PIXELS = 1.3e6
_LINE_LENGTH = 260  # Centre line in a line of about 40 Latin letters, in hand sizes.
_FULL_INK = 230
_MARGIN = 24


def prepare(page: Page, region: Region | None = None) -> Writing:
    """Find the handwriting on a page. Raises UnsuitableError where there is none to compare."""
    view = View(page.grey, np.eye(3), page.steps)
    if region:
        view = view.cropped(*region).noting(Step("crop to the region", region._asdict()))
    if is_light_on_dark(view.pixels):
        view = replace(view, pixels=255 - view.pixels).noting(Step("invert light writing on dark"))
    view, found = _surveyed(_square_on(view))
    if found.spacing is None:
        raise UnsuitableError("the page is blank. Check that the written side was scanned.")
    points = cv2.findNonZero(found.ink.view(np.uint8)).reshape(-1, 2)
    size = found.spacing.rough_size()
    angle, banding = line_direction(points, size)
    view = replace(view, pixels=cv2.convertScaleAbs(view.pixels, alpha=_FULL_INK / found.depth))
    view, hand = _standardised(view, cv2.convexHull(points)[:, 0], angle, HAND_SIZE / size)
    ink = half_height_mask(view.pixels, _FULL_INK)
    return Writing(
        255 - view.pixels, ink, hand.path_length / hand.size / _LINE_LENGTH,
        hand.pen_width * HAND_SIZE / hand.size, view.to_page, steps=(*view.steps, Step("dbg", dict(banding=banding, squash=found.spacing.squash, rough=10/size, clutter=found.clutter, depth=found.depth))),
    )


def _square_on(view: View) -> View:
    sheet = sheet_view(view.pixels)
    if sheet is None:
        return view
    return view.warped(*sheet).noting(Step("cut the sheet from its background and square it"))


def _surveyed(view: View) -> tuple[View, Survey]:
    """Survey a reduced copy, and again at a better resolution if the writing is small or large."""
    factor = 1 / max(1, round(np.sqrt(view.pixels.size / _SURVEY_PIXELS)))
    reduced = view.resized(factor, factor)
    found = survey(reduced.pixels)
    if found.spacing is not None:
        wanted = HAND_SIZE / found.spacing.rough_size()
        if wanted < 0.4 or (wanted > 1.45 and factor < 1):
            factor = min(1.0, factor * wanted * 1.3)
            reduced = view.resized(factor, factor)
            found = survey(reduced.pixels)
    return replace(reduced, pixels=found.darkness).noting(*found.steps), found


def _standardised(view: View, outline: Array, angle: float, scale: float) -> tuple[View, Hand]:
    """Level, and scaled until the hand measures the standard size."""
    for _ in range(2):
        hand = hand_of(half_height_mask(_levelled(view, outline, angle, scale).pixels, _FULL_INK))
        if hand is None:
            raise UnsuitableError("too little writing.")
        # A larger copy shows finer gaps, so the measure grows only as the scale to the power 0.75.
        change = float(np.clip((HAND_SIZE / hand.size) ** (1 / 0.75), 0.6, 1.5))
        scale *= change
        if 0.8 < change < 1.25:
            break
    return _levelled(view, outline, angle, scale).noting(
        Step("level the lines", {"degrees": round(angle, 1)}),
        Step("scale to the standard size of hand", {"factor": round(scale, 3)}),
    ), hand


def _levelled(view: View, outline: Array, angle: float, scale: float) -> View:
    """Turned, never sheared, so that slant stays as written."""
    if scale < 0.8:
        view = replace(view, pixels=cv2.GaussianBlur(view.pixels, (0, 0), 0.4 * np.sqrt(1 / scale**2 - 1)))
    return view.around(outline, cv2.getRotationMatrix2D((0, 0), angle, scale)[:, :2], _MARGIN)
