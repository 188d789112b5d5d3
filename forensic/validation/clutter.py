"""A clean page with what real exhibits carry besides one person's writing.

Every page gets the same print, stamp or pattern, as two people's pages on one office's form would,
so these conditions are put on known and questioned pages alike. Sizes follow the writing.
"""

import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import cv2
import numpy as np

from forensic.cleaning.binarize import binarize
from forensic.page import Page
from forensic.validation.conditions import Random, hand_size
from recognition.arrays import Array
from recognition.support.fonts import bundled_fonts, render

_HEADING = ("ജില്ലാ സഹകരണ ബാങ്ക്", "DISTRICT SAVINGS SOCIETY", "मुख्य शाखा, बाज़ार मार्ग")
_CLAUSES = (
    "I have read the rules of the scheme and will repay the loan in twelve equal parts.",
    "മുകളിൽ നൽകിയ വിവരങ്ങൾ എന്റെ അറിവിൽ ശരിയാണെന്ന് ഞാൻ ഉറപ്പു നൽകുന്നു",
    "Name of the guarantor, house number, ward and post office (in block letters):",
    "ऊपर दी गई सारी जानकारी मेरी समझ में सही और पूरी है और मैं नियम मानूँगा",
)
_STAMP = ("ATTESTED", "Village Office", "No. 2718 / B4")
_VIOLET = np.array([0.45, 0.25, 0.7], np.float32)

Change = Callable[[Array, float, Random], Array]


@lru_cache(64)
def _type(text: str, size: int, weight: int = 400) -> Array:
    """How much light each pixel lets through, 0 to 1."""
    font = next(font for font in bundled_fonts() if font.covers(max(text, key=ord)))
    return render(text, replace(font, weight=weight), size, size // 4) / np.float32(255)


def _block(lines: tuple[str, ...], size: float, width: int, weight: int = 400) -> Array:
    rows = [_type(line, round(size), weight)[:, :width] for line in lines]
    spare = [width - row.shape[1] for row in rows]
    sides = [((0, 0), (each // 2, each - each // 2)) for each in spare]
    return np.vstack([np.pad(r, s, constant_values=1) for r, s in zip(rows, sides, strict=True)])


def _printed(lines: tuple[str, ...], size: float, grey: Array, weight: int = 400) -> Array:
    return np.median(grey[::8, ::8]) * (0.1 + 0.9 * _block(lines, size, grey.shape[1], weight))


def _letterhead(grey: Array, size: float, random: Random) -> Array:
    return np.vstack([_printed(_HEADING, 3.6 * size, grey, 700), grey])


def _form(grey: Array, size: float, random: Random) -> Array:
    """Print above, between and below the two halves of the writing."""
    busy = np.convolve(binarize(grey).sum(axis=1), np.ones(9), "same")
    middle = int(np.searchsorted(busy.cumsum(), busy.sum() / 2))
    start = max(1, middle - round(3 * size))
    cut = start + int(busy[start : middle + round(3 * size) + 1].argmin())
    clauses = _printed(_CLAUSES, 2.1 * size, grey)
    return np.vstack([_letterhead(clauses, size, random), grey[:cut], clauses, grey[cut:], clauses])


def _footer(grey: Array, size: float, random: Random) -> Array:
    return np.vstack([grey, _printed(("Made with QuickPage for phones",), 2.6 * size, grey)])


def _over(mark: Array, grey: Array, random: Random, tiled: bool = False) -> Array:
    """The mark, turned, about the middle of the writing."""
    points = np.argwhere(binarize(grey)[::4, ::4])[:, ::-1] * 4
    spot = np.quantile(points, random.uniform(0.35, 0.65), axis=0) if len(points) else np.zeros(2)
    middle = mark.shape[1] / 2, len(mark) / 2
    turn = cv2.getRotationMatrix2D(middle, 35 if tiled else random.uniform(-20, 20), 1)
    turn[:, 2] += spot - middle
    border = cv2.BORDER_WRAP if tiled else cv2.BORDER_CONSTANT
    return cv2.warpAffine(mark, turn, grey.shape[::-1], borderMode=border, borderValue=1)


def _stamp(grey: Array, size: float, random: Random) -> Array:
    mark = np.pad(_block(_STAMP, 3.4 * size, round(30 * size), 600), round(size), constant_values=1)
    cv2.rectangle(mark, (0, 0), mark.shape[::-1], 0, max(2, round(0.8 * size)))
    return grey[..., None] * (1 - (1 - _over(mark, grey, random)[..., None]) * (1 - _VIOLET))


def _seal(grey: Array, size: float, random: Random) -> Array:
    radius = round(15 * size)
    legend = _type("OFFICE OF THE NOTARY * CIVIL STATION * KOLLAM *", round(3 * size), 600)
    ring = np.ones((legend.shape[1], radius), np.float32)
    ring[:, -len(legend) :] = np.rot90(legend, -1)
    flags = cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR | cv2.WARP_FILL_OUTLIERS
    mark = np.pad(
        1 - cv2.warpPolar(1 - ring, (2 * radius,) * 2, (radius,) * 2, radius, flags), 9, "maximum"
    )
    for reach in (radius, radius - len(legend)):
        cv2.circle(mark, (radius + 9,) * 2, reach, 0, max(1, round(0.3 * size)))
    return grey * (0.15 + 0.85 * _over(mark, grey, random))


def _watermark(grey: Array, size: float, random: Random) -> Array:
    tile = np.pad(_type("SPECIMEN ONLY", round(4.5 * size), 600), round(4 * size), "maximum")
    return grey * (0.6 + 0.4 * _over(tile, grey, random, tiled=True))


def _pattern(grey: Array, size: float, random: Random) -> Array:
    """A cheque's wavy lines."""
    rows, columns = np.indices(grey.shape, np.float32) / np.float32(size) + random.uniform(0, 9)
    offset = (rows + 1.5 * np.sin(columns / 2.5 + rows / 9)) % 1.3 - 0.65
    return grey * (1 - 0.35 * np.clip((0.07 - np.abs(offset)) * size + 0.5, 0, 1))


def _photocopy(grey: Array, size: float, random: Random) -> Array:
    soft = cv2.GaussianBlur(binarize(grey).astype(np.float32), (0, 0), 0.08 * size)
    grain = cv2.GaussianBlur(random.standard_normal(grey.shape, np.float32), (0, 0), 0.06 * size)
    dust = (random.random(grey.shape, np.float32) < 0.06 / size**2).view(np.uint8)
    tip = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (round(0.25 * size) | 1,) * 2)
    return 255 * ((soft + 0.07 * grain / grain.std() < 0.3) & (cv2.dilate(dust, tip) == 0))


def _screenshot(grey: Array, size: float, random: Random) -> Array:
    bars = [("9:15          LTE  64%", "Gallery"), ("Edit        Send        More",)]
    top, foot = (240 - 215 * _block(bar, grey.shape[1] / 26, grey.shape[1]) for bar in bars)
    gap = np.full((grey.shape[1] // 3, grey.shape[1]), 25)
    return np.vstack([top, gap, 0.9 * grey, gap, foot])


def _cloth(grey: Array, size: float, random: Random) -> Array:
    border = round(14 * size)
    shape = [side + 2 * border for side in grey.shape]
    rows, columns = np.indices(shape, np.float32) / np.float32(size)
    motif = np.abs(np.sin(rows / 1.3) + np.sin(columns / 1.7 + np.cos(rows / 2.6)) - 0.8) < 0.2
    picture = np.where(motif, 60.0, 185.0)
    picture[border:-border, border:-border] = 0.9 * grey
    return picture


def _show_through(grey: Array, size: float, random: Random) -> Array:
    back = np.roll(binarize(grey)[:, ::-1], round(2.5 * size), axis=0).astype(np.float32)
    return grey * (1 - 0.3 * cv2.GaussianBlur(back, (0, 0), 0.1 * size))


def _scribbled(grey: Array, size: float, random: Random) -> Array:
    points = np.argwhere(binarize(grey))[:, ::-1]
    page, pen = grey.copy(), int(np.quantile(grey, 0.003))
    for centre in points[random.integers(len(points), size=6)] if len(points) else ():
        swing = (-1) ** np.arange(26) * random.uniform(0.9, 1.4, 26)
        zigzag = centre + size * np.column_stack([np.linspace(-6, 6, 26) + swing / 4, swing])
        cv2.polylines(page, [zigzag.astype(np.int32)], False, pen, max(1, round(size / 5)), 16)
    return page


def _condition(change: Change) -> Callable[[Page], Page]:
    def condition(page: Page) -> Page:
        random = np.random.default_rng(zlib.crc32(page.grey[::16, ::16].tobytes()))
        made = change(page.grey, hand_size(page.grey), random).astype(np.uint8)
        if made.ndim == 2:
            return replace(page, grey=made, dpi=None, colour=None)
        return replace(page, grey=cv2.cvtColor(made, cv2.COLOR_RGB2GRAY), dpi=None, colour=made)

    return condition


_CHANGES: dict[str, Change] = {
    "letterhead": _letterhead,
    "form": _form,
    "footer": _footer,
    "stamp": _stamp,
    "seal": _seal,
    "watermark": _watermark,
    "pattern": _pattern,
    "photocopy": _photocopy,
    "screenshot": _screenshot,
    "cloth": _cloth,
    "show-through": _show_through,
    "scribbled": _scribbled,
}
CLUTTER = {name: _condition(change) for name, change in _CHANGES.items()}
