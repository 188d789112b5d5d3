"""Sheets of handwriting: real Latin pages, real strokes, and type bent as a pen would trace it."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from forensic.cleaning.marks import FULL_INK
from forensic.cleaning.strokes import spacing_of
from forensic.cleaning.thinning import centre_lines
from recognition.arrays import Array
from training.exhibits.drawing import Random, between, paste, scaled, smooth_noise
from training.exhibits.typefaces import any_script, faces, typeset, word
from training.page_variants import sources

FITTED_ON = (
    "CSAFE Handwriting Database (Crawford, Ray and Carriquiry 2020), 186 pages by 168 writers; the "
    "Omniglot, smc-hand and Jayasree strokes; and renderings of open fonts in 22 scripts"
)
SOURCE_SIZE = 20  # The size of hand on a source sheet, in pixels.
_SHEET = 480, 900
_EM = 64
_HEAVY = ("Bold", "Black", "Kufi", "Uroob", "Keraleeyam", "Courier", "Slab", "Mono")


@dataclass(frozen=True, eq=False)
class HandSheet:
    """Upright, level darkness at `SOURCE_SIZE`. `real` if a person wrote the whole page."""

    darkness: Array
    script: str
    real: bool


def hand_sheets(rng: Random, traced: int = 700) -> Iterator[HandSheet]:
    for source in sources():
        yield HandSheet(source.darkness, source.script, source.script == "Latin")
    for _ in range(traced):
        script = any_script(rng, 0.6)
        if script == "Latin":  # There are real pages of it.
            script = any_script(rng, 0.3)
        yield HandSheet(_traced_sheet(script, rng), script, False)


def in_another_pen(darkness: Array, rng: Random, size: float) -> Array:
    """At `size` of hand, perhaps broader, grainy as a carbon copy, or black and white."""
    if rng.random() < 0.55:
        tip = int(rng.choice([2, 3, 3, 4, 5, 6, 7]))
        shape = cv2.MORPH_ELLIPSE if tip > 2 else cv2.MORPH_RECT
        darkness = cv2.dilate(darkness, cv2.getStructuringElement(shape, (tip, tip)))
    style = rng.random()
    if style < 0.4:
        soft = cv2.GaussianBlur(darkness, (0, 0), rng.uniform(0.4, 1.2))
        darkness = np.uint8(FULL_INK) * (soft > rng.integers(60, 140))
    elif style < 0.55:
        grain = smooth_noise(rng, darkness.shape, rng.uniform(1.2, 3))
        soft = cv2.GaussianBlur(darkness, (0, 0), rng.uniform(0.5, 1.8))
        darkness = (soft * (1 + rng.uniform(0.2, 0.6) * grain)).clip(0, 255).astype(np.uint8)
    return scaled(darkness, size / SOURCE_SIZE)


def _traced_sheet(script: str, rng: Random) -> Array:
    light = [face for face in faces(script) if not any(name in face.name for name in _HEAVY)]
    face = light[rng.integers(len(light))]
    lines = np.zeros(_SHEET, np.uint8)
    slant, width, wild = rng.normal(0.08, 0.17), between(rng, 0.75, 1.35), between(rng, 0.6, 1.6)
    pitch, gap = rng.uniform(1.2, 2.2) * _EM, between(rng, 0.1, 1.0) * _EM
    apart = rng.random() < 0.12  # Single letters, as in an alphabet or the boxes of a form.
    for top in np.arange(-0.3 * _EM, _SHEET[0] - _EM, pitch):
        x, climb = rng.uniform(-_EM, _EM), rng.normal(0, 0.015)
        while x < _SHEET[1]:
            text = word(script, rng)
            piece = _bent(typeset(text[:1] if apart else text, face, _EM), slant, width, wild, rng)
            paste(lines, piece, x, top + climb * x + rng.normal(0, 3))
            x += max(_EM / 3, piece.shape[1] - 1.3 * _EM + gap * rng.uniform(0.7, 1.3) * (1 + apart))
    spread = cv2.GaussianBlur(lines.astype(np.float32), (0, 0), rng.uniform(0.9, 1.6))
    pressure = 1 + rng.uniform(0.05, 0.25) * smooth_noise(rng, _SHEET, rng.uniform(8, 25))
    cover = (spread * pressure / np.quantile(spread[lines > 0], 0.4) * 1.5 - 0.3).clip(0, 1)
    darkness = (cover * FULL_INK * (0.5 + 0.5 * pressure)).clip(0, 255).astype(np.uint8)
    spacing = spacing_of(darkness > FULL_INK / 2)
    return scaled(darkness, float(np.clip(SOURCE_SIZE / spacing.size, 0.6, 1.7)) if spacing else 1)


def _bent(printed: Array, slant: float, width: float, wild: float, rng: Random) -> Array:
    """A word's centre lines, bent at the scales of a word, a letter and a stroke."""
    printed = np.pad(printed, ((0, 0), (_EM // 2, _EM // 2)))
    size = round(printed.shape[1] * width), len(printed)
    rows, columns = np.indices(size[::-1], np.float32)
    shifts = [
        sum(wild * by * smooth_noise(rng, rows.shape, cell) for by, cell in ((3.4, 44), (1.8, 19)))
        for _ in range(2)
    ]
    across = columns / width + slant * (rows - _EM) + shifts[0]
    down = _EM + (rows - _EM) * between(rng, 0.87, 1.15) + shifts[1]
    down += rng.normal(0, 0.03) * (columns - size[0] / 2)
    moved = cv2.remap(printed, np.float32(across), np.float32(down), cv2.INTER_LINEAR)
    lines = centre_lines(cv2.GaussianBlur(moved, (0, 0), 1.2) > 100)
    # A pen is lifted here and there, where type is joined.
    return np.uint8(255) * (lines & (smooth_noise(rng, rows.shape, 7) < 1.75))
