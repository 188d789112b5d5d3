"""Lines of a synthetic hand, inked onto paper."""

from collections.abc import Iterator

import cv2
import numpy as np

from forensic.synthetic.hand import Hand, model_font
from forensic.synthetic.text import words
from recognition.arrays import Array
from recognition.support.errors import UsageError

DPI = 300
_WIDTH = 1800
_MARGIN = 90
_PAPER = 247
_SUBPIXEL_BITS = 4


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
