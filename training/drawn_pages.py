"""Synthetic pages in scripts for which no open scans exist, from open ink and open fonts."""

from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from forensic.strokes.thinning import centre_lines
from forensic.synthetic import synthetic_page
from recognition.arrays import Array
from recognition.ink.drawing import bounds, draw_strokes
from recognition.ink.sample import Ink
from recognition.support.fonts import fonts_for, render
from training.open_ink import jayasree, omniglot, smc_hand

# Far from the writers that the demo and the tests use.
_SYNTHETIC_WRITERS = range(5000, 5020)
_ARABIC_LETTERS = list("ااااللللممننييووههررتتببعدفقكسحةجشصطخذزضثغى")
_ARABIC_FONTS = ("Naskh", "SansArabic", "Nastaliq")
_WIDTH, _PITCH = 1500, 130


def malayalam_pages(rng: np.random.Generator) -> Iterator[tuple[str, Array]]:
    """Each with a name for its writer."""
    for number in _SYNTHETIC_WRITERS:
        yield f"synthetic {number}", synthetic_page(number, seed=number, lines=6)
    for script in ("malayalam", "grantha"):
        samples = omniglot(script)
        for writer in sorted({ink.writer for ink in samples if ink.writer}):
            yield (
                f"{script} {writer}",
                _set([_drawn(i) for i in samples if i.writer == writer], rng),
            )
    for name, samples in (("smc-hand", smc_hand()), ("jayasree", jayasree())):
        for _ in range(8):
            yield name, _set([_drawn(samples[i]) for i in rng.choice(len(samples), 70)], rng)


def arabic_pages(rng: np.random.Generator) -> Iterator[tuple[str, Array]]:
    """Random letters, in type that is thinned to a pen's line."""
    fonts = [
        font
        for font in fonts_for("".join(_ARABIC_LETTERS))
        if font.path.name.startswith("Noto") and any(n in font.path.name for n in _ARABIC_FONTS)
    ]
    for number in range(24):
        font = fonts[number % len(fonts)]
        words = ("".join(rng.choice(_ARABIC_LETTERS, rng.integers(2, 7))) for _ in range(50))
        lines = (centre_lines(np.pad(render(word, font, 80) < 128, 3)) for word in words)
        penned = [255 - cv2.dilate(np.uint8(255) * line, None) for line in lines]
        yield f"arabic {number}", _set(penned, rng)


def _drawn(ink: Ink) -> Array:
    low, high = bounds(ink.strokes)
    scale = 62 / np.sqrt(np.prod(np.maximum(high - low, (high - low).max() / 3)))
    width, height = np.ceil((high - low) * scale).astype(int) + 8
    return draw_strokes([(s[:, :2] - low) * scale + 4 for s in ink.strokes], (height, width), 3)


def _set(pieces: Sequence[Array], rng: np.random.Generator) -> Array:
    """The pieces in rows, then slanted and bent as a hand would."""
    page = np.full((_PITCH * (len(pieces) + 4), _WIDTH + 600), 255, np.uint8)
    x, y = 100, 2 * _PITCH
    for piece in pieces:
        height, width = piece.shape
        place = page[y - height // 2 :, x:][:height, :width]
        np.minimum(place, piece[:, : place.shape[1]], out=place)
        x += width + int(rng.integers(4, 30))
        if x > _WIDTH:
            x, y = 100, y + _PITCH
    page = page[: y + _PITCH]
    rows, columns = np.indices(page.shape, np.float32)
    knots = rng.normal(0, 2.5, (len(page) // 40, page.shape[1] // 40, 2)).astype(np.float32)
    bend = cv2.resize(knots, page.shape[::-1], interpolation=cv2.INTER_CUBIC)
    slant = np.float32(rng.normal(0.05, 0.12)) * ((rows + _PITCH / 2) % _PITCH - _PITCH / 2)
    moved = columns + slant + bend[..., 0], rows + bend[..., 1]
    return cv2.remap(page, *moved, cv2.INTER_LINEAR, borderValue=255)
