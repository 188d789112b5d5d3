"""The cleaning stages, in order."""

from dataclasses import replace

import cv2
import numpy as np

from forensic.cleaning import suitability
from forensic.cleaning.baseline import line_direction
from forensic.cleaning.colour import colour_in, other_inks
from forensic.cleaning.marks import FULL_INK
from forensic.cleaning.overruling import erased_and_restored, turned_as_told
from forensic.cleaning.paper import is_light_on_dark
from forensic.cleaning.sheet import sheet_view
from forensic.cleaning.standard import HAND_SIZE, Standard, standardise
from forensic.cleaning.strokes import Spacing, pen_tip_shape
from forensic.cleaning.survey import Survey, survey
from forensic.cleaning.view import View
from forensic.instructions import Instructions
from forensic.page import Capture, Layer, Layers, Page, Region, Step, Writing
from recognition.arrays import Array
from recognition.support.errors import UnsuitableError, UsageError

_SURVEY_PIXELS = 1.3e6
_HAIRLINE = 1.75  # Pen width in standard pixels.
_WORTH_MENDING = 1.08
_FAX_RATIO = 204 / 98


def prepare(
    page: Page,
    region: Region | None = None,
    threshold: str = "auto",
    instructions: Instructions | None = None,
) -> Writing:
    """Find the handwriting on a page. Raises UnsuitableError where there is none to compare.

    `threshold` names the binarisation, as `binarize` does.
    """
    told = instructions or Instructions()
    view = _square_on(_dark_on_light(_square_pixels(_cropped(page, region), page.dpi)))
    view = turned_as_told(view, told).noting(*told.steps())
    reduced, found = _surveyed(view, threshold, page, told)
    spacing = suitability.require_strokes(found, view.pixels)
    if _stretched_wrongly(found, spacing, page.dpi):
        writing = prepare(replace(page, dpi=None), region, threshold, told)
        return replace(writing, warnings=(suitability.FALSE_AXES, *writing.warnings))
    warnings = []
    if (ratio := _unstated_squash(found, spacing, reduced)) != 1:
        view = _stretched(view, ratio, "as the pen's tip shows")
        reduced, found = _surveyed(view, threshold, page, told)
        spacing = suitability.require_strokes(found, view.pixels)
        warnings.append(suitability.SQUASHED)

    standard, banding = _standardised(reduced, found, spacing, told)
    capture = Capture(HAND_SIZE * standard.view.page_pixels(), standard.pen_width, found.shading)
    if standard.pen_width < _HAIRLINE and capture.resolution >= 0.9 * HAND_SIZE:
        standard = _mended(standard, view, threshold, page, told)

    return Writing(
        grey=255 - standard.view.pixels,
        ink=standard.ink,
        amount=standard.lines,
        pen_width=standard.pen_width,
        to_page=standard.view.to_page,
        mm_per_pixel=_millimetres(page, standard.view),
        warnings=(*warnings, *suitability.cautions(found, standard, capture, banding)),
        steps=standard.view.steps,
        capture=capture,
        set_aside=_set_aside(reduced, page, told),
    )


def _cropped(page: Page, region: Region | None) -> View:
    view = View(page.grey, np.eye(3), page.steps)
    if region is None:
        return view
    x, y, across, down = region
    height, width = page.grey.shape
    if min(across, down) <= 0 or not (0 <= x < width and 0 <= y < height):
        raise UsageError(
            f"the region {x},{y},{across},{down} lies outside the page, which is {width} by "
            f"{height} pixels. Give X,Y,W,H in pixels from its top left corner."
        )
    kept = Region(x, y, min(across, width - x), min(down, height - y))
    return view.cropped(*kept).noting(Step("crop to the region", kept._asdict()))


def _square_pixels(view: View, dpi: tuple[float, float] | None) -> View:
    """A fax states its unequal axes. Only their ratio is believed, if a fax could have it."""
    if dpi is None or not 1.05 < max(dpi) / min(dpi) < 4.5:
        return view
    return _stretched(view, dpi[0] / dpi[1], "as the file states")


def _stretched_wrongly(found: Survey, spacing: Spacing, dpi: tuple[float, float] | None) -> bool:
    """A fax's tag may outlive its resampling. Pen tip and letters then both come out drawn out."""
    if dpi is None or not 1.5 < max(dpi) / min(dpi) < 4.5:
        return False
    way = np.sign(dpi[1] - dpi[0])
    tip = pen_tip_shape(found.darkness, found.ink) ** way
    return bool(tip > 1.28 and tip * (spacing.gaps[0] / spacing.gaps[1]) ** way > 2)


def _unstated_squash(found: Survey, spacing: Spacing, reduced: View) -> float:
    """A fax's ratio where a coarse page's letters and pen tip are both far from round, else 1.

    Either alone is seen in real hands, and both with a broad nib; hence also the resolution.
    """
    letters = np.log(spacing.gaps[0] / spacing.gaps[1])
    coarse = spacing.size * reduced.page_pixels() < 14
    if abs(letters) < np.log(1.5) or not coarse or found.mottling > 0.1:
        return 1.0
    tip = np.log(pen_tip_shape(found.darkness, found.ink)) * np.sign(letters)
    squashed = tip > np.log(1.45) and tip + abs(letters) > np.log(2.7)
    return float(_FAX_RATIO ** np.sign(letters)) if squashed else 1.0


def _stretched(view: View, ratio: float, why: str) -> View:
    across, down = max(1.0, 1 / ratio), max(1.0, ratio)
    settings = {"across": round(across, 3), "down": round(down, 3)}
    return view.resized(across, down).noting(Step(f"make the pixels square, {why}", settings))


def _dark_on_light(view: View) -> View:
    if not is_light_on_dark(view.pixels):
        return view
    return replace(view, pixels=255 - view.pixels).noting(Step("invert light writing on dark"))


def _square_on(view: View) -> View:
    sheet = sheet_view(view.pixels)
    if sheet is None:
        return view
    return view.warped(*sheet).noting(Step("cut the sheet from its background and square it"))


def _surveyed(view: View, threshold: str, page: Page, told: Instructions) -> tuple[View, Survey]:
    """Survey a reduced copy, and again at a better resolution if the writing is small or large."""
    factor = 1 / max(1, round(np.sqrt(view.pixels.size / _SURVEY_PIXELS)))
    reduced = view.resized(factor, factor)
    found = survey(reduced.pixels, threshold, _hidden(reduced, page, told))
    if found.spacing is not None:
        wanted = HAND_SIZE / found.spacing.size
        if wanted < 0.4 or (wanted > 1.45 and factor < 1):
            factor = min(1.0, factor * wanted * 1.3)
            reduced = view.resized(factor, factor)
            found = survey(reduced.pixels, threshold, _hidden(reduced, page, told))
    if factor != 1:
        reduced = reduced.noting(Step("reduce the page", {"factor": round(factor, 3)}))
    return reduced.noting(*found.steps), found


def _hidden(view: View, page: Page, told: Instructions) -> Array | None:
    if not told:
        return None
    hidden, restored = erased_and_restored(told, view)
    if told.ink_colour and page.colour is not None:
        hidden |= other_inks(colour_in(page.colour, view), told.ink_colour) & ~restored
    return hidden


def _set_aside(view: View, page: Page, told: Instructions) -> Layers | None:
    hidden = _hidden(view, page, told)
    if hidden is None:
        return None
    return Layers((hidden & survey(view.pixels).ink) * np.uint8(Layer.ERASED), view.to_page)


def _standardised(
    reduced: View, found: Survey, spacing: Spacing, told: Instructions
) -> tuple[Standard, float]:
    """The writing in standard form, and how clearly it forms lines."""
    points = cv2.findNonZero(found.ink.view(np.uint8)).reshape(-1, 2)
    angle, banding = line_direction(points, spacing.size, told.turn is not None)
    suitability.require_lines(found, spacing, banding)
    darkness = cv2.convertScaleAbs(found.darkness, alpha=FULL_INK / found.depth)
    outline = cv2.convexHull(points).reshape(-1, 2)
    standard = standardise(
        replace(reduced, pixels=darkness), outline, angle, spacing.size, told.turn is not None
    )
    if standard is None:
        raise suitability.too_little(found)
    return standard, banding


def _mended(
    standard: Standard, view: View, threshold: str, page: Page, told: Instructions
) -> Standard:
    """A hairline may break up as the page is reduced. If broadening it wins strokes back, do so."""
    side = 1 + max(1, round(standard.view.page_pixels()))
    tip = cv2.getStructuringElement(cv2.MORPH_ELLIPSE if side > 3 else cv2.MORPH_RECT, (side, side))
    broader = replace(view, pixels=cv2.erode(view.pixels, tip))
    broader = broader.noting(Step("broaden a very fine line", {"pixels": side - 1}))
    reduced, found = _surveyed(broader, threshold, page, told)
    try:
        mended, _ = _standardised(
            reduced, found, suitability.require_strokes(found, view.pixels), told
        )
    except UnsuitableError:
        return standard
    before, after = (each.lines * each.view.page_pixels() for each in (standard, mended))
    return mended if after > _WORTH_MENDING * before else standard


def _millimetres(page: Page, view: View) -> float | None:
    """Known for a flat scan with a stated resolution; 72 and 96 dpi are software defaults."""
    if page.dpi is None or max(page.dpi) < 99 or view.to_page[2, :2].any():
        return None
    return float(25.4 * view.page_pixels() / np.sqrt(page.dpi[0] * page.dpi[1]))
