"""Lines of a synthetic hand: a font's centre lines, bent by one writer's habits and inked."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import count

import cv2
import numpy as np
from skimage.morphology import skeletonize

from recognition.arrays import Array
from recognition.curves import smooth
from recognition.support.errors import UsageError
from recognition.support.fonts import Font, bundled_fonts, fill

_SENTENCES = (
    "ഇന്നലെ രാത്രി മുഴുവൻ നല്ല മഴ പെയ്തു.",
    "പുഴയിലെ വെള്ളം പാലത്തിനടുത്തു വരെ ഉയർന്നു.",
    "കുട്ടികൾ രാവിലെ തന്നെ സ്കൂളിലേക്ക് പോയി.",
    "അമ്മ അടുക്കളയിൽ ചായ ഉണ്ടാക്കുകയാണ്.",
    "അടുത്ത ആഴ്ച ഞങ്ങൾ നാട്ടിലേക്ക് വരുന്നുണ്ട്.",
    "മുറ്റത്തെ മാവിൽ നിറയെ മാങ്ങയുണ്ട്.",
    "തീവണ്ടി അര മണിക്കൂർ വൈകിയാണ് എത്തിയത്.",
    "കത്ത് കിട്ടിയാൽ ഉടനെ മറുപടി എഴുതണം.",
    "ചന്തയിൽ പച്ചക്കറിക്ക് വില വളരെ കൂടുതലാണ്.",
    "വായനശാലയിൽ പുതിയ പുസ്തകങ്ങൾ വന്നിട്ടുണ്ട്.",
    "വൈകുന്നേരം എല്ലാവരും കടൽ കാണാൻ പോയി.",
    "പാടത്ത് കൊയ്ത്ത് നാളെ രാവിലെ തുടങ്ങും.",
    "മുത്തശ്ശി പഴയ കഥകൾ പറഞ്ഞു തന്നു.",
    "ഓണത്തിന് വീട്ടിൽ വലിയ സദ്യ ഒരുക്കി.",
    "കിണറ്റിലെ വെള്ളത്തിന് നല്ല തണുപ്പുണ്ട്.",
    "അച്ഛൻ പത്രം വായിച്ച് വരാന്തയിൽ ഇരുന്നു.",
    "മലയുടെ മുകളിൽ കോടമഞ്ഞ് നിറഞ്ഞു നിന്നു.",
    "പരീക്ഷയുടെ ഫലം തിങ്കളാഴ്ച അറിയാം.",
    "വഴിയരികിലെ കടയിൽ നിന്ന് പഴം വാങ്ങി.",
    "തോണി പതുക്കെ മറുകരയിലേക്ക് നീങ്ങി.",
    "ഇവിടെ എല്ലാവർക്കും സുഖം തന്നെയാണ്.",
    "വീടിന്റെ പണി അടുത്ത മാസം തീരും.",
    "ഉത്സവത്തിന് ധാരാളം ആളുകൾ വന്നിരുന്നു.",
    "തെങ്ങിന്റെ ചുവട്ടിൽ ഒരു പൂച്ച ഉറങ്ങുന്നു.",
    "ബസ് കാത്ത് ഏറെ നേരം കവലയിൽ നിന്നു.",
    "അധ്യാപിക പുതിയ പാഠം ഭംഗിയായി വിശദീകരിച്ചു.",
    "കാറ്റിൽ വാഴയുടെ ഇലകൾ കീറിപ്പോയി.",
    "ജനൽ തുറന്നപ്പോൾ വെയിൽ അകത്തേക്ക് വന്നു.",
    "കൂട്ടുകാർ മൈതാനത്ത് പന്ത് കളിക്കുന്നു.",
    "യാത്രയ്ക്ക് വേണ്ട സാധനങ്ങൾ എടുത്തു വച്ചു.",
    "പറമ്പിൽ കുറച്ച് പയറും ചീരയും നട്ടു.",
    "സന്ധ്യയായപ്പോൾ കിളികൾ കൂട്ടിലേക്ക് മടങ്ങി.",
    "താക്കോൽ മേശയുടെ മുകളിൽ വച്ചിട്ടുണ്ട്.",
    "ഗ്രാമത്തിൽ പുതിയ ആശുപത്രി തുറന്നു.",
    "മഴക്കാലത്ത് കുട എടുക്കാൻ മറക്കരുത്.",
    "കായലിന്റെ തീരത്ത് ചെറിയൊരു വീടുണ്ട്.",
    "ഉച്ചയ്ക്ക് ചോറും മീൻകറിയും കഴിച്ചു.",
    "ആകാശത്ത് നക്ഷത്രങ്ങൾ തെളിഞ്ഞു കാണാം.",
    "പണം നാളെ ബാങ്കിൽ അടയ്ക്കാമെന്ന് പറഞ്ഞു.",
    "പാട്ട് കേട്ടുകൊണ്ട് അവൾ ചിത്രം വരച്ചു.",
)
_TEXTS = 4

# Square roots of primes: stepping by them spreads any run of writers evenly over each habit.
_STRIDES = np.sqrt([2, 3, 7, 13, 19, 29, 43, 53, 61, 71, 83]) % 1
_TRACING_SIZE = 120
_DOT = 2.5 * np.column_stack([np.cos(np.arange(16) / 2.5), np.sin(np.arange(16) / 2.5)])
_BODY_MIDDLE = np.array([0, -0.27])

DPI = 300
_WIDTH = 1800
_MARGIN = 90
_PAPER = 247
_SUBPIXEL_BITS = 4


def words(seed: int) -> Iterator[str]:
    """Endless text. Seeds 0 to 3 open with ten sentences each that the other three do not use."""
    shuffle, part = divmod(seed, _TEXTS)
    for round_ in count():
        order = np.random.default_rng([shuffle, round_]).permutation(len(_SENTENCES))
        for index in np.roll(order, -part * len(order) // _TEXTS):
            yield from _SENTENCES[index].split()


@cache
def model_font() -> Font:
    """Always the bundled font, so that a page does not depend on the machine's fonts."""
    return next(font for font in bundled_fonts() if font.covers("ക"))


@cache
def _centre_lines(glyph: int) -> tuple[Array, ...]:
    """A glyph's skeleton as closed paths, which run along each stroke and back."""
    outline = [contour * _TRACING_SIZE for contour in model_font().outline(glyph)]
    if not outline:
        return ()
    corner = np.concatenate(outline).min(axis=0) - 6
    width, height = (np.concatenate(outline).max(axis=0) + 6 - corner).astype(int)
    solid = fill([contour - corner for contour in outline], (height, width))
    rounded = cv2.GaussianBlur(solid.astype(np.float32), (0, 0), 1.5) > 0.55
    skeleton = skeletonize(rounded).astype(np.uint8)
    paths, _ = cv2.findContours(skeleton, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    # A full stop thins to a point, which would leave too little ink.
    paths = [path[:, 0] if len(path) > 12 else path[0] + _DOT for path in paths]
    return tuple((smooth(path, 1.6, closed=True)[::2] + corner) / _TRACING_SIZE for path in paths)


@dataclass(frozen=True)
class Hand:
    """`size` (the em) and `pen_width` are in pixels, gaps and `pitch` in ems, `slant` a shear."""

    writer: int
    slant: float
    width: float
    size: float
    pen_width: float
    tilt: float
    reach: float
    letter_gap: float
    word_gap: float
    pitch: float
    darkness: float
    unevenness: float

    @classmethod
    def of(cls, writer: int) -> "Hand":
        low = np.array([-0.22, 0.66, 58, 3.0, -0.16, 0.85, 0.05, 0.42, 1.65, 0.72, 0.8])
        high = np.array([0.42, 1.08, 74, 4.8, 0.10, 1.45, 0.12, 0.75, 1.95, 0.90, 1.25])
        return cls(writer, *(low + (high - low) * ((writer + 1) * _STRIDES % 1)).tolist())

    def write(self, glyph: int, random: np.random.Generator) -> list[Array]:
        """One instance of a letter, in ems from its origin. No two are the same."""
        form = _letter_form(self, glyph)
        if not form:
            return []
        points = np.concatenate(form)
        middle = points.mean(axis=0)
        points = points + _waves(points, random, 0.013 * self.unevenness, 7)
        change = np.eye(2) * (1 + random.normal(0, 0.04 * self.unevenness))
        change += random.normal(0, 0.03 * self.unevenness, (2, 2))
        points = (points - middle) @ change + middle + random.normal(0, (0.008, 0.014))
        points[:, 0] = points[:, 0] * self.width - points[:, 1] * self.slant
        return np.split(points, np.cumsum([len(contour) for contour in form])[:-1])


@lru_cache(maxsize=4096)
def _letter_form(hand: Hand, glyph: int) -> tuple[Array, ...]:
    contours = _centre_lines(glyph)
    if not contours:
        return ()
    points = np.concatenate(contours)
    middle = _BODY_MIDDLE + np.array([(points[:, 0].min() + points[:, 0].max()) / 2, 0])
    points = points - middle
    # One bend is shared by all the writer's letters; the next ones belong to this letter alone.
    points = points + _waves(points, np.random.default_rng([1, hand.writer]), 0.030, 7)
    own = np.random.default_rng([2, hand.writer, glyph])
    points = points + _waves(points, own, 0.034, 5)
    points = points + _waves(points, own, 0.011, 13)
    beyond_body = points[:, 1] - np.clip(points[:, 1], -0.3, 0.3)
    points[:, 1] += beyond_body * (hand.reach - 1) + points[:, 0] * hand.tilt
    return tuple(np.split(points + middle, np.cumsum([len(c) for c in contours])[:-1]))


def _waves(points: Array, random: np.random.Generator, size: float, frequency: float) -> Array:
    """A smooth random displacement of about `size` at each point."""
    angles = random.uniform(0, 2 * np.pi, 6)
    numbers = np.array([np.cos(angles), np.sin(angles)]) * frequency * random.uniform(0.6, 1.3, 6)
    phases = points @ numbers + random.uniform(0, 2 * np.pi, 6)
    return np.sin(phases) @ random.normal(0, size / np.sqrt(3), (6, 2))


def synthetic_page(writer: int, seed: int = 0, lines: int = 6) -> Array:
    """An 8-bit grey page at 300 dpi. `writer` fixes the hand; `seed` the text and its accidents."""
    if min(writer, seed, lines) < 0:
        raise UsageError("A synthetic page's writer, seed and lines must be 0 or more.")
    hand = Hand.of(writer)
    random = np.random.default_rng([3, writer, seed])
    pitch = hand.pitch * hand.size
    trace = np.zeros((round(2 * _MARGIN + lines * pitch), _WIDTH), np.uint8)
    for number, line in zip(range(lines), _lines(hand, seed), strict=False):
        contours = _write_line(hand, line, _MARGIN + (number + 0.65) * pitch, random)
        fixed = [np.rint(contour * 2**_SUBPIXEL_BITS).astype(np.int32) for contour in contours]
        cv2.polylines(trace, fixed, True, 255, 1, cv2.LINE_AA, _SUBPIXEL_BITS)
    return _ink(trace, hand, random)


def _lines(hand: Hand, seed: int) -> Iterator[list[str]]:
    line: list[str] = []
    used = 0.0
    for word in words(seed):
        glyphs = model_font().shape(word)
        length = sum(glyph.advance * hand.width + hand.letter_gap for glyph in glyphs)
        if line and (used + length) * hand.size > _WIDTH - 2 * _MARGIN:
            yield line
            line, used = [], 0.0
        line.append(word)
        used += length + hand.word_gap


def _write_line(
    hand: Hand, line: list[str], baseline: float, random: np.random.Generator
) -> list[Array]:
    """The line's contours in page pixels."""
    start = _MARGIN / hand.size + random.normal(0, 0.1)
    rise, sway = random.normal(0, 0.004), random.uniform(0, 2 * np.pi)
    contours = []
    for word in line:
        glyphs = model_font().shape(word)
        lift, climb = random.normal(0, (0.025, 0.012))
        for number, glyph in enumerate(glyphs):
            along = glyph.x * hand.width + number * hand.letter_gap
            x = start + along
            y = lift + climb * along + rise * x + 0.04 * np.sin(sway + x / 3) - glyph.y
            origin = np.array([x, y + baseline / hand.size])
            contours += [(part + origin) * hand.size for part in hand.write(glyph.id, random)]
        start += sum(glyph.advance * hand.width + hand.letter_gap for glyph in glyphs)
        start += hand.word_gap * random.uniform(0.8, 1.2)
    return contours


def _ink(trace: Array, hand: Hand, random: np.random.Generator) -> Array:
    """Spread the hairline to the pen's width. Width and darkness follow a changing pressure."""
    height, width = trace.shape
    knots = random.standard_normal((height // 22 + 2, width // 22 + 2), np.float32)
    pressure = cv2.resize(knots, (width, height), interpolation=cv2.INTER_LINEAR)
    spread = cv2.GaussianBlur(trace.astype(np.float32) / 255, (0, 0), 0.36 * hand.pen_width)
    edge = 0.62 / hand.pen_width * (1 - 0.12 * np.clip(pressure, -2, 2))
    cover = np.clip((spread / edge - 1) * 0.9 + 0.5, 0, 1)
    grey = _PAPER * (1 - cover * (hand.darkness + 0.05 * pressure))
    grey += random.integers(-2, 3, trace.shape, np.int8)
    return np.clip(grey, 0, 255).astype(np.uint8)
