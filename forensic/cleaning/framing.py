"""From the page as read to a view of its sheet: cropped, in square pixels, and dark on light."""

from dataclasses import replace

import numpy as np

from forensic.cleaning.backdrop import sheet_on_backdrop
from forensic.cleaning.overruling import turned_as_told
from forensic.cleaning.paper import is_light_on_dark
from forensic.cleaning.sheet import sheet_view
from forensic.cleaning.strokes import Spacing, pen_tip_shape
from forensic.cleaning.survey import Survey
from forensic.cleaning.view import View
from forensic.instructions import Instructions, Outline
from forensic.page import Page, Region, Step
from recognition.arrays import Array
from recognition.support.errors import UsageError

_FAX_RATIO = 204 / 98


def page_view(page: Page, region: Region | None) -> View:
    """The region of the page, in square pixels."""
    return _square_pixels(_cropped(page, region), page.dpi)


def sheet_of(page: Page, region: Region | None, told: Instructions) -> View:
    whole = _dark_on_light(page_view(page, region))
    sheet = _square_on(whole, page.colour)
    # What the examiner restores must not be cut away with the background.
    if (
        sheet is not whole
        and told.restore
        and not all(_shows(sheet, each) for each in told.restore)
    ):
        sheet = whole
    return turned_as_told(sheet, told).noting(*told.steps())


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
    return stretched(view, dpi[0] / dpi[1], "as the file states")


def stretched_wrongly(found: Survey, spacing: Spacing, dpi: tuple[float, float] | None) -> bool:
    """A fax's tag may outlive its resampling. Pen tip and letters then both come out drawn out."""
    if dpi is None or not 1.5 < max(dpi) / min(dpi) < 4.5:
        return False
    way = np.sign(dpi[1] - dpi[0])
    tip = pen_tip_shape(found.darkness, found.ink) ** way
    return bool(tip > 1.28 and tip * (spacing.gaps[0] / spacing.gaps[1]) ** way > 2)


def unstated_squash(found: Survey, spacing: Spacing, reduced: View) -> float:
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


def stretched(view: View, ratio: float, why: str) -> View:
    across, down = max(1.0, 1 / ratio), max(1.0, ratio)
    settings = {"across": round(across, 3), "down": round(down, 3)}
    return view.resized(across, down).noting(Step(f"make the pixels square, {why}", settings))


def _dark_on_light(view: View) -> View:
    if not is_light_on_dark(view.pixels):
        return view
    return replace(view, pixels=255 - view.pixels).noting(Step("invert light writing on dark"))


def _square_on(view: View, colour: Array | None) -> View:
    sheet = sheet_view(view.pixels) or sheet_on_backdrop(view, colour)
    if sheet is None:
        return view
    return view.warped(*sheet).noting(Step("cut the sheet from its background and square it"))


def _shows(view: View, outline: Outline) -> bool:
    x, y, depth = np.linalg.solve(view.to_page, [*np.mean(outline, axis=0), 1])
    return bool(0 <= x / depth < view.pixels.shape[1] and 0 <= y / depth < len(view.pixels))
