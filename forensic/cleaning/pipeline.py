"""The cleaning stages, in order."""

from dataclasses import replace

import cv2
import numpy as np

from forensic.cleaning import remarks, suitability
from forensic.cleaning.baseline import line_direction
from forensic.cleaning.finding import Finder, Found
from forensic.cleaning.framing import sheet_of, stretched, stretched_wrongly, unstated_squash
from forensic.cleaning.marks import FULL_INK, ink_depth
from forensic.cleaning.standard import Standard, standardise
from forensic.cleaning.strokes import Spacing
from forensic.cleaning.turning import set_upright, upside_down
from forensic.cleaning.view import View
from forensic.instructions import Agreement, Instructions
from forensic.page import HAND_SIZE, Capture, Layer, Layers, Page, Region, Step, Writing
from recognition.support.errors import UnsuitableError

_HAIRLINE = 1.75  # Pen width in standard pixels.
_PERHAPS_GRAINY, _LEAST_GRAIN = 5.0, 0.1
_WORTH_MENDING, _WORTH_SMOOTHING = 1.08, 1.3
_PERHAPS_SIDEWAYS, _MORE_LEVEL = -0.4, 0.6  # In terms of `Lie.level`.


def prepare(
    page: Page,
    region: Region | None = None,
    threshold: str = "auto",
    instructions: Instructions | None = None,
    agreement: Agreement | None = None,
) -> Writing:
    """Find the handwriting on a page. Raises UnsuitableError where there is none to compare.

    `threshold` names the binarisation, as `binarize` does.
    """
    told, agreed = instructions or Instructions(), agreement or Agreement()
    finder, view = Finder(page, threshold, told, agreed.shared), sheet_of(page, region, told)
    if agreed.shared:
        settings = {"outlines": len(agreed.shared)}
        view = view.noting(Step("set aside marks that a known page has too", settings))
    found = finder.find(view)
    doubts = []
    if found.clutter and remarks.is_all_ground(found):
        found = finder.as_it_is(view)
        doubts.append(remarks.NOT_FREED)
    remarks.require_handwriting(found)
    spacing = suitability.require_strokes(found.survey, view.pixels)
    if stretched_wrongly(found.survey, spacing, page.dpi):
        writing = prepare(replace(page, dpi=None), region, threshold, told, agreed)
        return replace(writing, warnings=(suitability.FALSE_AXES, *writing.warnings))
    warnings = [remarks.SHARED] if agreed.shared else []
    if (ratio := unstated_squash(found.survey, spacing, found.view)) != 1:
        view = stretched(view, ratio, "as the pen's tip shows")
        found = finder.find(view)
        spacing = suitability.require_strokes(found.survey, view.pixels)
        warnings.append(suitability.SQUASHED)

    standard, banding = _standardised(found, spacing, told)
    if doubts and standard.printed:  # No pen's work was seen, and the letters repeat exactly.
        raise remarks.only(Layer.PRINT)
    if standard.pen_width > _PERHAPS_GRAINY:
        standard = _smoothed(standard, found, spacing, told)
    capture = Capture(
        HAND_SIZE * standard.view.page_pixels(), standard.pen_width, found.survey.shading
    )
    if standard.pen_width < _HAIRLINE and capture.resolution >= 0.9 * HAND_SIZE:
        standard = _mended(standard, view, finder, found)
    standard = set_upright(standard, told)
    remarks.require_front(found, standard)
    warnings += remarks.notices(page, found, standard, told)
    if agreed.turned:
        standard = upside_down(standard)
        warnings.append(remarks.TURNED_TO_AGREE)
    warnings += suitability.cautions(found.survey, standard, capture, banding, found.written)
    doubts += remarks.doubts(found, standard, told)

    writing = Writing(
        grey=255 - standard.view.pixels,
        ink=standard.ink,
        amount=standard.lines,
        pen_width=standard.pen_width,
        to_page=standard.view.to_page,
        mm_per_pixel=_millimetres(page, standard.view),
        warnings=(*warnings, *doubts),
        steps=standard.steps(),
        capture=capture,
        doubts=tuple(doubts),
        set_aside=found.layers,
    )
    standard.lend_to(writing)
    return writing


def sorted_marks(
    page: Page,
    region: Region | None = None,
    threshold: str = "auto",
    instructions: Instructions | None = None,
) -> Layers:
    """What each mark is taken for, also on a page that `prepare` refuses."""
    told = instructions or Instructions()
    return Finder(page, threshold, told).find(sheet_of(page, region, told)).layers


def _standardised(found: Found, spacing: Spacing, told: Instructions) -> tuple[Standard, float]:
    """The writing in standard form, and how clearly it forms lines."""
    survey = found.survey
    points = cv2.findNonZero(survey.ink.view(np.uint8)).reshape(-1, 2)
    angle, banding = line_direction(
        points, spacing.size, "level" if told.turn is not None else None
    )
    suitability.require_lines(survey, spacing, banding, found.written)
    darkness = cv2.convertScaleAbs(survey.darkness, alpha=FULL_INK / survey.depth)
    view, outline = replace(found.view, pixels=darkness), cv2.convexHull(points).reshape(-1, 2)
    standard = standardise(view, outline, angle, spacing.size)
    if standard and told.turn is None and standard.lie.level < _PERHAPS_SIDEWAYS:
        # Letters set out in a table form columns as clearly as rows.
        across = line_direction(points, spacing.size, "level" if angle >= 45 else "sideways")[0]
        other = standardise(view, outline, across, spacing.size)
        standard = (
            other if other and other.lie.level > standard.lie.level + _MORE_LEVEL else standard
        )
    if standard is None:
        raise suitability.too_little(survey)
    return standard, banding


def _mended(standard: Standard, view: View, finder: Finder, found: Found) -> Standard:
    """A hairline may break up as the page is reduced. If broadening it wins strokes back, do so."""
    side = 1 + max(1, round(standard.view.page_pixels()))
    tip = cv2.getStructuringElement(cv2.MORPH_ELLIPSE if side > 3 else cv2.MORPH_RECT, (side, side))
    broader = replace(view, pixels=cv2.erode(view.pixels, tip))
    broader = broader.noting(Step("broaden a very fine line", {"pixels": side - 1}))
    again = finder.find(broader) if found.clutter else finder.as_it_is(broader)
    try:
        spacing = suitability.require_strokes(again.survey, view.pixels)
        mended, _ = _standardised(again, spacing, finder.told)
    except UnsuitableError:
        return standard
    before, after = (each.lines * each.view.page_pixels() for each in (standard, mended))
    return mended if after > _WORTH_MENDING * before else standard


def _smoothed(standard: Standard, found: Found, spacing: Spacing, told: Instructions) -> Standard:
    """The gaps in a carbon copy's grain read as tiny loops, and so as a tiny hand in a broad pen.

    If a blur within the pen's width shows a much larger hand, that is taken.
    """
    peaks = cv2.dilate(found.survey.darkness, None)[found.survey.ink]
    if peaks.std() < _LEAST_GRAIN * found.survey.depth:  # An even line is truly a broad pen.
        return standard
    blur = 0.25 * min(spacing.widths)
    darkness = cv2.GaussianBlur(found.survey.darkness, (0, 0), blur)
    softer = replace(found.survey, darkness=darkness, depth=ink_depth(darkness, found.survey.ink))
    view = found.view.noting(Step("smooth grainy strokes", {"pixels": round(blur, 1)}))
    try:
        smoothed, _ = _standardised(replace(found, view=view, survey=softer), spacing, told)
    except UnsuitableError:
        return standard
    return smoothed if standard.factor > _WORTH_SMOOTHING * smoothed.factor else standard


def _millimetres(page: Page, view: View) -> float | None:
    """Known for a flat scan with a stated resolution; 72 and 96 dpi are software defaults."""
    if page.dpi is None or max(page.dpi) < 99 or view.to_page[2, :2].any():
        return None
    return float(25.4 * view.page_pixels() / np.sqrt(page.dpi[0] * page.dpi[1]))
