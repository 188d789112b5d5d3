"""A clean page as it might arrive. Each condition gives the same result every time.

`CONDITIONS` degrade a questioned page. `CLUTTER` adds what real exhibits carry besides one person's
writing. Every page gets the same print, stamp or pattern, as two people's pages on one office's
form would, so clutter is put on known and questioned pages alike. So is `DAMAGE` to the strokes.

Sizes follow the writing, not the page, so a condition is as hard at one resolution as at another.
"""

import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import cv2
import numpy as np

from forensic.cleaning.binarize import binarize
from forensic.cleaning.measures import spacing_of
from forensic.page import Page
from forensic.strokes.damage import DEVELOPED_ON, UNSEEN, damaged
from recognition.arrays import Array
from recognition.support.fonts import bundled_fonts, render

Random = np.random.Generator
Change = Callable[[Array, Random], Array]
Addition = Callable[[Array, float, Random], Array]  # It is given the size of the hand too.

_HEADING = ("ജില്ലാ സഹകരണ ബാങ്ക്", "DISTRICT SAVINGS SOCIETY", "मुख्य शाखा, बाज़ार मार्ग")
_CLAUSES = (
    "I have read the rules of the scheme and will repay the loan in twelve equal parts.",
    "മുകളിൽ നൽകിയ വിവരങ്ങൾ എന്റെ അറിവിൽ ശരിയാണെന്ന് ഞാൻ ഉറപ്പു നൽകുന്നു",
    "Name of the guarantor, house number, ward and post office (in block letters):",
    "ऊपर दी गई सारी जानकारी मेरी समझ में सही और पूरी है और मैं नियम मानूँगा",
)
_STAMP = ("ATTESTED", "Village Office", "No. 2718 / B4")
_VIOLET = np.array([0.45, 0.25, 0.7], np.float32)


def hand_size(grey: Array) -> float:
    spacing = spacing_of(binarize(grey))
    return spacing.size if spacing else 15.0


def _scaled(across: float, down: float) -> Change:
    def scaled(grey: Array, random: Random) -> Array:
        height, width = grey.shape
        size = max(1, round(width * across)), max(1, round(height * down))
        return cv2.resize(grey, size, interpolation=cv2.INTER_AREA if down < 1 else cv2.INTER_CUBIC)

    return scaled


def _fax(grey: Array, random: Random) -> Array:
    """From 300 dpi to a standard fax's 204 by 98, in black and white."""
    return np.uint8(255) * ~binarize(_scaled(204 / 300, 98 / 300)(grey, random))


def _ruling(grey: Array, random: Random, squared: bool = False, dotted: bool = False) -> Array:
    size = hand_size(grey)
    height, width = grey.shape
    rows, columns = np.arange(height, dtype=np.float32)[:, None], np.arange(width, dtype=np.float32)
    tilt, pitch = random.uniform(-0.02, 0.02), size * (3.5 if squared else 5.5)
    down, across = rows + tilt * columns + random.uniform(0, pitch), columns - tilt * rows

    def lines(offset: Array) -> Array:
        return np.clip(0.08 * size + 0.5 - np.abs(offset), 0, 1)

    cover = lines(down % pitch - pitch / 2)
    if dotted:
        cover *= across % (0.7 * size) < 0.25 * size
    cover = np.maximum(cover, lines(across % pitch - pitch / 2 if squared else across - 12 * size))
    return (grey * (1 - random.uniform(0.35, 0.8) * cover)).astype(np.uint8)


def _photographed(grey: Array, random: Random, desk: bool = False) -> Array:
    """Turned, in perspective, out of focus, half in shadow, noisy and compressed."""
    border = max(grey.shape) // 25
    sheet = 50 + 0.7 * np.pad(grey, border, mode="maximum").astype(np.float32)
    height, width = sheet.shape
    corners = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
    seen = corners + random.uniform(-1, 1, (4, 2)) * (0.06 if desk else 0.015) * min(sheet.shape)
    seen = seen @ cv2.getRotationMatrix2D((0, 0), random.uniform(-7, 7), 0.8)[:, :2].T
    seen += 2 * border - seen.min(axis=0)
    size = tuple((seen.max(axis=0) + 2 * border).astype(int))
    ground = np.full(size[::-1], sheet.max(), np.float32)
    if desk:
        ground = cv2.resize(random.uniform(25, 85, (size[1] // 6 + 2, 12)).astype(np.float32), size)
    view = cv2.getPerspectiveTransform(corners, seen.astype(np.float32))
    picture = cv2.warpPerspective(sheet, view, size, ground, borderMode=cv2.BORDER_TRANSPARENT)
    light = cv2.resize(random.uniform(0.45, 1, (2, 3)).astype(np.float32), size)
    picture = cv2.GaussianBlur(picture, (0, 0), 0.05 * hand_size(grey)) * light
    picture += 3 * random.standard_normal(picture.shape, np.float32)
    packed = cv2.imencode(
        ".jpg", picture.clip(0, 255).astype(np.uint8), [cv2.IMWRITE_JPEG_QUALITY, 70]
    )
    return cv2.imdecode(packed[1], cv2.IMREAD_GRAYSCALE)


def _broader_pen(grey: Array, random: Random) -> Array:
    tip = 2 * max(1, round(0.1 * hand_size(grey))) + 1
    return cv2.erode(grey, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (tip, tip)))


def _finer_pen(grey: Array, random: Random) -> Array:
    """Each stroke at about half its width, and as pale as pencil."""
    inward = cv2.distanceTransform(binarize(grey).view(np.uint8), cv2.DIST_L2, 3)
    deepest = cv2.dilate(inward, np.ones((5, 5), np.uint8))
    core = np.clip(inward - 0.55 * deepest, 0, 1) + (inward >= np.maximum(deepest, 0.5))
    return (245 - 100 * np.minimum(core, 1)).astype(np.uint8)


def _one_line(grey: Array, random: Random) -> Array:
    """The marks that sit on the line nearest the middle of the writing."""
    ink, size = binarize(grey), hand_size(grey)
    _, marks, _, centres = cv2.connectedComponentsWithStats(ink.view(np.uint8))
    rows = np.arange(len(grey))
    profile = cv2.GaussianBlur(ink.sum(axis=1, dtype=np.float32)[:, None], (1, 0), 0, sigmaY=size)[
        :, 0
    ]
    middle = np.average(rows, weights=profile + 1e-6)
    line = np.argmax(profile * np.exp(-(((rows - middle) / (12 * size)) ** 2)))
    on_line = np.abs(centres[:, 1] - line) < 2.2 * size
    on_line[0] = False
    kept = cv2.dilate(on_line[marks].view(np.uint8), None, iterations=2)
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones((round(2 * size),) * 2, np.uint8))
    return np.where(kept, grey, paper)[max(0, line - round(6 * size)) : line + round(6 * size)]


_CHANGES: dict[str, Change] = {
    "half": _scaled(0.5, 0.5),
    "third": _scaled(1 / 3, 1 / 3),
    "fax": _fax,
    "ruled": _ruling,
    "squared": lambda grey, random: _ruling(grey, random, squared=True),
    "dotted": lambda grey, random: _ruling(grey, random, dotted=True),
    "photo": _photographed,
    "desk": lambda grey, random: _photographed(grey, random, desk=True),
    "line": _one_line,
    "pen": _broader_pen,
    "pencil": _finer_pen,
    "sideways": lambda grey, random: np.rot90(grey, random.choice([1, 3])),
    "upside-down": lambda grey, random: np.rot90(grey, 2),
    "negative": lambda grey, random: 255 - grey,
}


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


_ADDITIONS: dict[str, Addition] = {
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


def _condition(change: Change) -> Callable[[Page], Page]:
    def condition(page: Page) -> Page:
        random = np.random.default_rng(zlib.crc32(page.grey[::16, ::16].tobytes()))
        made = np.ascontiguousarray(change(page.grey, random), np.uint8)
        if made.ndim == 2:
            return replace(page, grey=made, dpi=None, colour=None)
        return replace(page, grey=cv2.cvtColor(made, cv2.COLOR_RGB2GRAY), dpi=None, colour=made)

    return condition


def _sized(add: Addition) -> Change:
    return lambda grey, random: add(grey, hand_size(grey), random)


CONDITIONS = {name: _condition(change) for name, change in _CHANGES.items()}
CLUTTER = {name: _condition(_sized(add)) for name, add in _ADDITIONS.items()}
DAMAGE = {
    name: _condition(_sized(partial(damaged, how))) for name, how in (DEVELOPED_ON | UNSEEN).items()
}
